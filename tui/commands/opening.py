"""Opening the library for a command."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import click

from engine.errors import LibraryError
from engine.library import STARTER_RECORDS, Library, are_the_starters
from tui.commands.output import warn
from tui.progress_bar import progress_bar


def require_writing() -> None:
    if click.get_current_context().find_root().params.get("read_only"):
        raise LibraryError("--read-only allows no change to the library")


def open_for_writing(path: Path | None) -> Library:
    require_writing()
    return Library(path, stages=progress_bar)


def open_for_reading(path: Path | None) -> Library:
    """One of an earlier format is upgraded first, if it may be."""
    library = Library(path, read_only=True)
    if library.is_outdated:
        library.close()
        try:
            open_for_writing(path).close()
        except LibraryError as error:
            warn(
                "the library is of an earlier format and is read as it is, without looked-up "
                f"names, expected indices or qualities ({error.cause})"
            )
        library = Library(path, read_only=True)
    return library


def lent_or_opened(path: Path | None) -> AbstractContextManager[Library]:
    """A process that serves searches keeps one library open, and lends it to each."""
    lent = click.get_current_context().find_object(Library)
    return open_for_reading(path) if lent is None else nullcontext(lent)


def advise_fetching(library: Library) -> None:
    """For when something could not be named."""
    if not len(library):
        warn("the library is empty; 'msls fetch' adds MassBank's spectra, and 'msls import' yours")
    elif len(library) == STARTER_RECORDS and are_the_starters(library):
        warn(
            f"the library holds only its {STARTER_RECORDS} starter spectra, so it can name very "
            "little; 'msls fetch' adds MassBank's, and 'msls import' your own"
        )
