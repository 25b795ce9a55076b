from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

import click

from engine.library import Library, own_library, scratch_library
from tui.commands import options
from tui.commands.console import drive, wants_full_screen
from tui.commands.opening import open_for_reading
from tui.commands.output import print_lines
from tui.dialogue.main_menu import converse
from tui.dialogue.tours import Stage, choose_and_play, find_tour, play, tours


@click.command("demo")
@click.argument("name", required=False)
@click.option(
    "--write-examples",
    "folder",
    type=Path,
    metavar="FOLDER",
    help="Play nothing, but write the manual's examples: a simulated run and a measured spectrum.",
)
@options.plain_option
@options.classic_option
@options.library_option
@click.pass_context
def command(
    context: click.Context,
    name: str | None,
    folder: Path | None,
    plain: bool,
    classic: bool,
    library: Path | None,
) -> None:
    """Watch a walk-through, in which the console works an example by itself.

    Without NAME, you are shown which there are. They use a temporary library, but for
    'cases', which only reads yours.
    """
    theme = context.find_root().params["theme"]
    stage = Stage(converse, classic, partial(_to_read, library))
    if folder and name:
        raise click.UsageError("give NAME or --write-examples, not both")
    if folder:
        from engine.jobs import write_examples

        print_lines(f"WROTE {path}" for path in write_examples(folder))
    elif name:
        tour = find_tour(name)
        drive(lambda terminal: play(tour, terminal, stage), plain, theme)
    elif wants_full_screen(plain):
        drive(lambda terminal: choose_and_play(terminal, stage), plain, theme)
    else:
        print_lines(f"{tour.name:14}{tour.title}" for tour in tours())


def _to_read(path: Path | None) -> AbstractContextManager[Library]:
    """Watching a walk-through creates no library."""
    return open_for_reading(path) if path or own_library().exists() else scratch_library()
