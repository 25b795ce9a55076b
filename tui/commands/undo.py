from pathlib import Path

import click

from engine.errors import InputError
from engine.rows import undone_data
from tui.commands import options
from tui.commands.opening import open_for_writing
from tui.commands.output import confirmed, print_either
from tui.progress_bar import progress_bar
from tui.reports.undoing import NOTHING_TO_UNDO, action_printout, undone_printout


@click.command("undo")
@options.yes_option
@options.format_option
@options.library_option
def command(yes: bool, form: str, library: Path | None) -> None:
    """Take back the last import, fetch or delete.

    Given again, it takes back the one before.
    """
    with open_for_writing(library) as opened:
        if not (action := opened.last_action()):
            raise InputError(NOTHING_TO_UNDO)
        if not (yes or confirmed(action_printout(action), "TAKE IT BACK?")):
            print_either(form, ["NOTHING WAS CHANGED."], [], ())
            return
        with progress_bar("Undoing") as progress:
            undone = opened.take_back(action, progress)
    data = undone_data(undone)
    print_either(form, undone_printout(undone), [data], list(data))
