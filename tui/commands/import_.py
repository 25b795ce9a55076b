from pathlib import Path

import click

from engine.io import ReadOptions
from engine.jobs import import_files
from engine.library import ImportSummary
from engine.rows import IMPORT_COLUMNS, import_data
from tui.commands import options
from tui.commands.opening import require_writing
from tui.commands.output import Complaints, print_either
from tui.progress_bar import progress_bar
from tui.reports.hints import AT_THE_COMMAND_LINE
from tui.reports.imports import import_printout

dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Say what would be added, but store nothing."
)


@click.command("import")
@options.files_argument
@dry_run_option
@click.option(
    "--keep-non-ei",
    is_flag=True,
    help="Also load spectra whose files say that they are not by electron ionisation (EI).",
)
@options.format_option
@options.library_option
@options.reading_options
def command(
    files: tuple[str, ...],
    dry_run: bool,
    keep_non_ei: bool,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Add reference spectra from files to the library.

    FILE may also be a folder or an archive. Spectra that the library holds already are skipped, and
    a library that does not exist yet is created. 'msls undo' takes an import back.
    """
    if not dry_run:
        require_writing()
    summary = import_files(
        library, files, reading, dry_run=dry_run, keep_non_ei=keep_non_ei, stages=progress_bar
    )
    return print_summary(summary, form)


def print_summary(summary: ImportSummary, form: str) -> int:
    complaints = Complaints()
    complaints.add(*summary.problems)
    data = import_data(summary, AT_THE_COMMAND_LINE)
    print_either(form, import_printout(summary), [data], IMPORT_COLUMNS)
    return complaints.status
