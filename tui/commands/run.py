from pathlib import Path
from typing import Any

import click

from engine.io import ReadOptions, write_table
from engine.jobs import RunSettings, analyse_runs, compare_runs
from engine.rows import (
    ION_COLUMNS,
    RUN_COLUMNS,
    finding_data,
    finding_entry,
    finding_rows,
    ion_rows,
    ion_sheet,
    run_sheet,
    sample_columns,
    sample_data,
    sample_rows,
    write_samples,
)
from engine.runs import Extraction, Ladder, RunTable, SampleTable, ScanChoice, parse_scan_choice
from engine.search import Mode
from tui.commands import options
from tui.commands.numbers import Number
from tui.commands.opening import advise_fetching, open_for_reading
from tui.commands.output import Complaints, print_data, print_lines
from tui.commands.overwriting import holds_a_run, sparing_inputs
from tui.commands.report_option import Report, report_option
from tui.commands.run_options import (
    jobs_option,
    ladder_options,
    no_review_option,
    sensitivity_option,
)
from tui.commands.spectra_out import put_spectra, spectra_path, table_path
from tui.page import page_width
from tui.progress_bar import progress_bar
from tui.reports.runs import run_printout
from tui.reports.samples import samples_printout


@click.command("run")
@sparing_inputs(
    writes=["output", "spectra", "report"],
    reads=["files", "blanks", "ladder"],
    from_folders=holds_a_run,
)
@options.files_argument
@click.option(
    "--extract",
    "extraction",
    type=click.Choice(["deconvolution", "apex"]),
    help="How each peak's spectrum is taken. deconvolution, the default, separates overlapping "
    "peaks. apex takes the top scan less the background before and after it, as in 1986.",
)
@click.option(
    "--scans",
    metavar="APEX[:BEFORE,AFTER]",
    multiple=True,
    callback=options.parsed_by(parse_scan_choice),
    help="Use the apex method, with your own scans for one peak: 120:110,131 takes scan 120 less "
    "the mean of scans 110 and 131. May be given more than once.",
)
@sensitivity_option
@options.time_option(
    "List only the peaks between these minutes, such as 2-10, or 2- for all after 2."
)
@click.option(
    "--min-area",
    "least_area",
    metavar="PERCENT",
    type=Number(0, 100, "%"),
    help="List just the peaks with at least this % of the area; 0 lists them all. Without it, the "
    "printout sums up the minor peaks in one line, while JSON, CSV and -o have them all.",
)
@click.option(
    "--by-samples", is_flag=True, help="Align the runs into one table of compounds by samples."
)
@click.option(
    "--blank",
    "blanks",
    metavar="RUN",
    multiple=True,
    help="A blank run. Compounds that come from it are marked, and left out of AREA%. May be given "
    "more than once.",
)
@no_review_option
@options.reading_options_of("encoding", "decimal", "time_unit", "scan_type", *options.TABLE_CHOICES)
@ladder_options
@click.option(
    "--mode",
    type=click.Choice(["S1", "S2"], case_sensitive=False),
    metavar="S1|S2",
    default="S1",
    help="Whether the 1986 methods take each spectrum as clean (S1, the default) or as impure "
    "(S2). This changes only their own hits and scores, not the names in the table.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["report", "json", "csv", "msp"], case_sensitive=False),
    default="report",
    show_default=True,
    help="report is for reading; json and csv have every row; msp has the spectra.",
)
@click.option(
    "--spectra",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(spectra_path, as_usage=False),
    help="Also write the components' spectra to this file, such as spectra.msp.",
)
@click.option(
    "-o",
    "--output",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(table_path, as_usage=False),
    help="Also write the whole table, as .csv, .tsv or .xlsx.",
)
@jobs_option
@options.library_option
@report_option
def command(
    files: tuple[str, ...],
    extraction: Extraction | None,
    scans: tuple[ScanChoice, ...],
    sensitivity: float,
    minutes: tuple[float, float] | None,
    least_area: float | None,
    by_samples: bool,
    blanks: tuple[str, ...],
    no_review: bool,
    column: str | None,
    output: Path | None,
    ladder: Ladder | None,
    mode: Mode,
    form: str,
    spectra: Path | None,
    jobs: int | None,
    reading: ReadOptions,
    library: Path | None,
    report: Report,
) -> int:
    """Find the peaks of GC/MS runs, and name their compounds.

    FILE is a run, such as an ANDI .cdf, an mzML file or an Agilent .D folder. It may also be a
    folder or an archive of runs. Each run gives a table with a row for each component: its time,
    its name, its share of the area and how sure the name is.
    """
    if scans and (by_samples or extraction == "deconvolution"):
        raise click.UsageError("--scans is for one run, by the apex method")
    complaints = Complaints()
    settings = RunSettings(
        extraction=extraction or ("apex" if scans else "deconvolution"),
        scans=scans,
        sensitivity=sensitivity,
        mode=mode,
        ladder=ladder,
        column=column or "",
        minutes=minutes,
        least_area=least_area or 0,
        blanks=blanks,
        review=not no_review,
        classic_hits=form == "json" and not by_samples,  # no other output lists them
    )
    every_row = least_area is not None
    with open_for_reading(library) as opened, progress_bar("Runs") as progress:
        job = compare_runs if by_samples else analyse_runs
        found = job(opened, files, settings, reading, jobs, progress)
        tables: list[Any] = list(report.of(complaints.sifted(found)))
        findings = (row.finding if by_samples else row for table in tables for row in table)
        if form == "report" and any(each.counts and not each.name for each in findings):
            advise_fetching(opened)
    if by_samples:
        _put_samples(tables[0] if tables else SampleTable((), ()), form, every_row, output, spectra)
    else:
        _put_runs(tables, form, every_row, output, spectra)
    return complaints.status


def _put_runs(
    tables: list[RunTable], form: str, every_row: bool, output: Path | None, spectra: Path | None
) -> None:
    findings = [finding for table in tables for finding in table]
    # Ions and components have different columns, so one table cannot hold both.
    only_sim = bool(tables) and all(table.selected_ions for table in tables)
    if form == "report":
        for number, table in enumerate(tables):
            print_lines([""] * bool(number) + run_printout(table, page_width(), every_row))
    elif form == "msp":
        put_spectra(map(finding_entry, findings), form, None)
    elif only_sim:
        print_data(ion_rows(tables), form, ION_COLUMNS)
    else:
        print_data(map(finding_data, findings), form, RUN_COLUMNS, finding_rows)
    if output:
        write_table(ion_sheet(tables) if only_sim else run_sheet(findings), output)
    if spectra:
        put_spectra(map(finding_entry, findings), None, spectra)


def _put_samples(
    table: SampleTable, form: str, every_row: bool, output: Path | None, spectra: Path | None
) -> None:
    entries = [finding_entry(row.finding) for row in table]
    if form == "msp":
        put_spectra(entries, form, None)
    elif form != "report":
        print_data(map(sample_data, table), form, sample_columns(table.files), sample_rows)
    elif table.files:
        print_lines(samples_printout(table, page_width(), every_row))
    if output and table.files:
        write_samples(table, output)
    if spectra and table.files:
        put_spectra(entries, None, spectra)
