from functools import partial
from pathlib import Path

import click

from engine.library.store import Library
from engine.runs.deconvolution.components import Extraction, find_components
from engine.runs.ladder import Ladder
from engine.runs.naming import identify_components
from engine.search.settings import Mode, SearchSettings
from tui.commands import options
from tui.commands.output import Complaints, print_data, print_lines
from tui.commands.run_options import (
    ladder_options,
    many_runs_options,
    sensitivity_option,
    worked_runs,
)
from tui.commands.spectra_out import put_spectra
from tui.reports.runs import RUN_COLUMNS, finding_data, finding_entry, finding_rows, run_printout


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
@ladder_options
@click.option("--mode", type=click.Choice(["S1", "S2"], case_sensitive=False), default="S1")
@click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv", "msp"], case_sensitive=False),
    default="report",
    show_default=True,
)
@click.option("--spectra", type=Path, metavar="FILE", help="Also write the components' spectra.")
@many_runs_options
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
    time_unit: str | None,
    library: Path | None,
) -> int:
    """Find and identify the components of GC/MS runs."""
    complaints, settings = Complaints(), SearchSettings(mode=mode)
    with Library(library, read_only=True) as opened:
        work = partial(find_components, extraction=extraction, sensitivity=sensitivity)
        tables = [
            (file, identify_components(opened, file, components, ladder, settings))
            for file, components in worked_runs(files, work, jobs, time_unit, complaints)
        ]
    findings = [finding for _, table in tables for finding in table]
    if form == "report":
        for number, table in enumerate(tables):
            print_lines([""] * bool(number) + run_printout(*table))
    elif form == "msp":
        put_spectra(map(finding_entry, findings), form, None)
    else:
        print_data(map(finding_data, findings), form, RUN_COLUMNS, finding_rows)
    if spectra:
        put_spectra(map(finding_entry, findings), None, spectra)
    return complaints.status
