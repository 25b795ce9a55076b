from pathlib import Path

import click

from tui.commands import options
from tui.commands.console import drive, wants_full_screen
from tui.commands.output import print_lines
from tui.dialogue.main_menu import converse
from tui.dialogue.tours import choose_and_play, find_tour, play, tours


@click.command("demo")
@click.argument("name", required=False)
@click.option(
    "--write-examples",
    "folder",
    type=Path,
    metavar="FOLDER",
    help="Play nothing, but write the tutorial's files: a simulated run and one measured spectrum.",
)
@options.plain_option
@click.pass_context
def command(context: click.Context, name: str | None, folder: Path | None, plain: bool) -> None:
    """Watch a walk-through, in which the console works an example by itself.

    Without NAME, you are shown which there are. They use a temporary library, and leave yours
    alone.
    """
    theme = context.find_root().params["theme"]
    if folder and name:
        raise click.UsageError("give NAME or --write-examples, not both")
    if folder:
        from engine.jobs import write_examples

        print_lines(f"WROTE {path}" for path in write_examples(folder))
    elif name:
        tour = find_tour(name)
        drive(lambda terminal: play(tour, terminal, converse), plain, theme)
    elif wants_full_screen(plain):
        drive(lambda terminal: choose_and_play(terminal, converse), plain, theme)
    else:
        print_lines(f"{tour.name:14}{tour.title}" for tour in tours())
