from pathlib import Path

import click

from engine.io import ReadOptions
from engine.jobs import RunSettings, analyse_runs
from engine.rows import RUN_COLUMNS, finding_data, finding_entry, finding_rows
from engine.runs import Extraction, Ladder
from engine.search import Mode
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_data, print_lines
from tui.commands.run_options import (
    jobs_option,
    ladder_options,
    sensitivity_option,
)
from tui.commands.spectra_out import put_spectra, spectra_path
from tui.progress_bar import progress_bar
from tui.reports.runs import run_printout


@click.command("run")
@options.files_argument
@click.option(
    "--extract",
    "extraction",
    type=click.Choice(["deconvolution", "apex"]),
    default="deconvolution",
    show_default=True,
    help="apex is the 1986 way: the top scan less the background before and after.",
)
@sensitivity_option
@options.reading_options_of("encoding", "decimal", "time_unit")
@ladder_options
@click.option("--mode", type=click.Choice(["S1", "S2"], case_sensitive=False), default="S1")
@click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv", "msp"], case_sensitive=False),
    default="report",
    show_default=True,
)
@click.option(
    "--spectra",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(spectra_path, as_usage=False),
    help="Also write the components' spectra.",
)
@jobs_option
@options.library_option
def command(
    files: tuple[str, ...],
    extraction: Extraction,
    sensitivity: float,
    ladder: Ladder | None,
    mode: Mode,
    form: str,
    spectra: Path | None,
    jobs: int | None,
    reading: ReadOptions,
    library: Path | None,
) -> int:
    """Find and identify the components of GC/MS runs."""
    complaints = Complaints()
    settings = RunSettings(extraction=extraction, sensitivity=sensitivity, mode=mode, ladder=ladder)
    with open_for_reading(library) as opened, progress_bar("Runs") as progress:
        tables = list(
            complaints.sifted(analyse_runs(opened, files, settings, reading, jobs, progress))
        )
    findings = [finding for table in tables for finding in table]
    if form == "report":
        for number, table in enumerate(tables):
            print_lines([""] * bool(number) + run_printout(table))
    elif form == "msp":
        put_spectra(map(finding_entry, findings), form, None)
    else:
        print_data(map(finding_data, findings), form, RUN_COLUMNS, finding_rows)
    if spectra:
        put_spectra(map(finding_entry, findings), None, spectra)
    return complaints.status
