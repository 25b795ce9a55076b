"""`msls --guest`: the console, for someone who is not trusted with the computer."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from engine.library import Library
from tui.commands.opening import open_for_reading
from tui.commands.output import warn
from tui.guest.limits import FOLDER_VARIABLE, GuestLimits, Meter
from tui.guest.supervising import require_posix, supervise


@contextmanager
def confined(path: Path | None, limits: GuestLimits) -> Iterator[tuple[Library, Meter]]:
    """The host's library, for a process that from now on is a guest's."""
    from tui.guest.guard import confine

    with open_for_reading(path and path.resolve()) as library:
        library.hide_path()
        meter = Meter(limits)
        confine(Path(os.environ[FOLDER_VARIABLE]), library.path, limits)
        yield library, meter


def run_guest(
    path: Path | None, plain: bool, classic: bool, theme: str, limits: GuestLimits
) -> int:
    require_posix()
    if FOLDER_VARIABLE in os.environ:
        _converse(path, plain, classic, theme, limits)
        return 0
    switches = [flag for flag, is_on in (("--plain", plain), ("--classic", classic)) if is_on]
    named = [f"--library={path}"] if path else []
    status = supervise(["--guest", f"--theme={theme}", *switches, *named, *limits.flags()])
    if why := limits.why_ended(status):
        warn(why)
    return status if status >= 0 else 1


def _converse(
    path: Path | None, plain: bool, classic: bool, theme: str, limits: GuestLimits
) -> None:
    from tui.commands.console import drive
    from tui.dialogue.main_menu import converse
    from tui.dialogue.session import Session
    from tui.dialogue.terminal import Terminal
    from tui.dialogue.tour_script import copy_listings
    from tui.dialogue.visiting import Visit
    from tui.guest.terminal import MeteredTerminal

    def dialogue(terminal: Terminal) -> None:
        with ExitStack() as stack:
            session = Session(library, MeteredTerminal(terminal, meter), classic)
            session.visit = Visit(library, stack, listings)
            session.own_folder = f"{Path.cwd()}{os.sep}"
            converse(session)

    listings = copy_listings(Path(os.environ[FOLDER_VARIABLE]))
    with confined(path, limits) as (library, meter):
        drive(dialogue, plain, theme, meter.note_activity)
