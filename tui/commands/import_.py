from pathlib import Path

import click

from engine.formats.reading import read_files
from engine.io.read_options import ReadOptions
from engine.library.bulk import ImportSummary, Intake, preview, take_in
from engine.library.files import DATA_FILE
from engine.library.store import Library
from tui.commands import options
from tui.commands.output import print_results, warn
from tui.progress_bar import progress_bar
from tui.reports.hints import AT_THE_COMMAND_LINE
from tui.reports.imports import IMPORT_COLUMNS, import_data, import_printout

dry_run_option = click.option("--dry-run", is_flag=True, help="Report, but store nothing.")


@click.command("import")
@options.files_argument
@dry_run_option
@click.option("--keep-non-ei", is_flag=True, help="Also load spectra that say they are not EI.")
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
    """Load reference spectra into the library, which is created if it is missing."""
    with progress_bar("Reading") as progress:
        intake = take_in(read_files(files, reading, progress), keep_non_ei=keep_non_ei)
    return finish_import(intake, library, dry_run, form)


def finish_import(intake: Intake, library: Path | None, dry_run: bool, form: str) -> int:
    summary = _summary(intake, library, dry_run)
    for problem in summary.problems:
        warn(problem.worded(AT_THE_COMMAND_LINE))
    print_results([summary], form, import_printout, import_data, IMPORT_COLUMNS)
    return int(summary.refused > 0)


def _summary(intake: Intake, library: Path | None, dry_run: bool) -> ImportSummary:
    if not intake.ready:
        return ImportSummary(intake.problems, intake.not_ei, dry_run=dry_run)
    if dry_run and library and not (library / DATA_FILE).exists():
        return preview(None, intake)
    with Library(library, create=not dry_run, read_only=dry_run) as opened:
        if dry_run:
            return preview(opened, intake)
        with progress_bar("Storing") as progress:
            return opened.store(intake, progress)
