import click

from tui.commands import options
from tui.commands.console import drive, wants_full_screen
from tui.commands.output import print_lines
from tui.dialogue.main_menu import converse
from tui.dialogue.tours import choose_and_play, find_tour, play, tours


@click.command("demo")
@click.argument("name", required=False)
@options.plain_option
@click.pass_context
def command(context: click.Context, name: str | None, plain: bool) -> None:
    """Play a walk-through, on a scratch library. Without NAME, offer them all."""
    theme = context.find_root().params["theme"]
    if name:
        tour = find_tour(name)
        drive(lambda terminal: play(tour, terminal, converse), plain, theme)
    elif wants_full_screen(plain):
        drive(lambda terminal: choose_and_play(terminal, converse), plain, theme)
    else:
        print_lines(f"{tour.name:14}{tour.title}" for tour in tours())
