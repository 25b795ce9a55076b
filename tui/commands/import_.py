from pathlib import Path

import click

from engine.io import ReadOptions
from engine.jobs import import_files
from engine.library import ImportSummary
from engine.rows import IMPORT_COLUMNS, import_data
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.opening import require_writing
from tui.commands.output import Complaints, print_either, warn
from tui.progress_bar import progress_bar
from tui.reports.hints import AT_THE_COMMAND_LINE
from tui.reports.imports import doubts_printout, import_printout

dry_run_option = click.option(
    "--dry-run",
    is_flag=True,
    help="Say what would be added and what needs a look, but store nothing.",
)
list_all_option = click.option(
    "--list-all",
    is_flag=True,
    help="List all that needs a look, however much. With --dry-run, that includes the spectra "
    "which the library holds already.",
)
_WAY_TO_ALL = "For the whole list, give the same command with --dry-run --list-all."


@click.command("import")
@options.files_argument
@dry_run_option
@list_all_option
@click.option(
    "--keep-non-ei",
    is_flag=True,
    help="Also load spectra whose files say that they are not by electron ionisation (EI).",
)
@options.format_option
@options.library_option
@reading_options
def command(
    files: tuple[str, ...],
    dry_run: bool,
    list_all: bool,
    keep_non_ei: bool,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Add reference spectra from files to the library.

    FILE may also be a folder or an archive. Spectra that the library holds already are skipped, and
    a library that does not exist yet is created. 'msls undo' takes an import back.

    Spectra that look wrong, such as one with another compound's CAS number, are stored and listed.
    """
    if not dry_run:
        require_writing()
    summary = import_files(
        library,
        files,
        reading,
        dry_run=dry_run,
        keep_non_ei=keep_non_ei,
        doubts_held=list_all,
        stages=progress_bar,
    )
    return print_summary(summary, form, list_all)


def print_summary(summary: ImportSummary, form: str, list_all: bool) -> int:
    complaints = Complaints()
    complaints.add(*summary.other_problems)
    doubts = doubts_printout(summary.needs_a_look, None if list_all else _WAY_TO_ALL)
    if doubts and form == "csv":  # whose one row has no room for a list
        warn("\n".join(doubts))
    data = [] if form == "report" else [import_data(summary, AT_THE_COMMAND_LINE)]
    # The counts come last, so that a long list does not push them off the screen.
    lines = [*doubts, "", *import_printout(summary)] if doubts else import_printout(summary)
    print_either(form, lines, data, IMPORT_COLUMNS)
    return complaints.status
