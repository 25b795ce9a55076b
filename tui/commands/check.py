from pathlib import Path

import click

from engine.library import Library
from engine.library import check as check_library
from engine.library import rebuild as rebuild_library
from tui.commands import options
from tui.commands.opening import require_writing
from tui.commands.output import print_results
from tui.progress_bar import progress_bar
from tui.reports.checking import CHECK_COLUMNS, check_data, check_printout, check_rows


@click.command("check")
@click.option("--rebuild", is_flag=True, help="Derive the stored peaks and the index anew.")
@options.format_option
@options.library_option
def command(rebuild: bool, form: str, library: Path | None) -> int:
    """Verify the records, their derived items and the index."""
    if rebuild:
        require_writing()
    with (
        Library(library, read_only=not rebuild) as opened,
        progress_bar("Checking") as progress,
    ):
        result = (rebuild_library if rebuild else check_library)(opened, progress)
    print_results([result], form, check_printout, check_data, CHECK_COLUMNS, check_rows)
    return int(not result.is_sound)
