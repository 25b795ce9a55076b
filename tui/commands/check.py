from pathlib import Path

import click

from engine.library import check_folder, salvage
from engine.rows import (
    CHECK_COLUMNS,
    SALVAGE_COLUMNS,
    check_data,
    check_rows,
    salvage_data,
    salvage_rows,
)
from tui.commands import options
from tui.commands.opening import require_writing
from tui.commands.output import print_results
from tui.progress_bar import progress_bar
from tui.reports.checking import check_printout
from tui.reports.salvaging import salvage_printout


@click.command("check")
@click.option(
    "--rebuild",
    is_flag=True,
    help="Work out again all that follows from the records, such as the search index.",
)
@click.option(
    "--salvage",
    "folder",
    type=Path,
    metavar="FOLDER",
    help="Copy what can still be read to a new library in this folder, and list what is lost.",
)
@options.format_option
@options.library_option
def command(rebuild: bool, folder: Path | None, form: str, library: Path | None) -> int:
    """Check the library for damage, and repair it or rescue its records.

    Without an option, this only reports.
    """
    if folder and rebuild:
        raise click.UsageError("give --rebuild or --salvage, not both")
    if folder:
        with progress_bar("Salvaging") as progress:
            saved = salvage(library, folder, progress)
        print_results([saved], form, salvage_printout, salvage_data, SALVAGE_COLUMNS, salvage_rows)
        return int(not saved.is_whole)
    if rebuild:
        require_writing()
    with progress_bar("Checking") as progress:
        result = check_folder(library, progress, rebuilding=rebuild)
    print_results([result], form, check_printout, check_data, CHECK_COLUMNS, check_rows)
    return int(not result.is_sound)
