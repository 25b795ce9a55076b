from pathlib import Path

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
from engine.runs import Extraction, Ladder, SampleTable, ScanChoice, parse_scan_choice
from engine.search import Mode
from engine.user_input import parse_time_range
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_data, print_lines
from tui.commands.report_option import Report, report_option
from tui.commands.run_options import (
    jobs_option,
    ladder_options,
    sensitivity_option,
)
from tui.commands.spectra_out import put_spectra, spectra_path, table_path
from tui.page import page_width
from tui.progress_bar import progress_bar
from tui.reports.runs import run_printout
from tui.reports.samples import samples_printout


@click.command("run")
@options.files_argument
@click.option(
    "--extract",
    "extraction",
    type=click.Choice(["deconvolution", "apex"]),
    help="deconvolution is the default. apex is the 1986 way: the top scan less the background "
    "before and after.",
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
@click.option(
    "--time",
    "minutes",
    metavar="FROM-TO",
    callback=options.parsed_by(parse_time_range),
    help="Only the peaks between these minutes, such as 2-10 or 2-.",
)
@click.option(
    "--min-area",
    "least_area",
    metavar="PERCENT",
    type=click.FloatRange(0, 100),
    help="Only the peaks of at least this AREA%. Otherwise the report sums up the minor ones, and "
    "JSON and CSV have them all.",
)
@click.option(
    "--by-samples", is_flag=True, help="Align the runs into one table of compounds by samples."
)
@click.option(
    "--blank",
    "blanks",
    metavar="RUN",
    multiple=True,
    help="Mark what this blank run holds, and leave it out of AREA%. May be given more than once.",
)
@click.option("--no-review", is_flag=True, help="Ignore the operator's saved decisions.")
@options.reading_options_of("encoding", "decimal", "time_unit", "scan_type")
@ladder_options
@click.option(
    "--mode",
    type=click.Choice(["S1", "S2"], case_sensitive=False),
    default="S1",
    help="For the 1986 scores: S1 (the default) takes each spectrum as clean, S2 as impure.",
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
    help="Also write the components' spectra.",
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
    """Find and identify the components of GC/MS runs."""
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
    )
    if by_samples:
        with open_for_reading(library) as opened, progress_bar("Runs") as progress:
            aligned = list(
                complaints.sifted(compare_runs(opened, files, settings, reading, jobs, progress))
            )
        samples = next(report.of(aligned), SampleTable((), ()))
        _put_samples(samples, form, least_area is not None, output, spectra)
        return complaints.status
    with open_for_reading(library) as opened, progress_bar("Runs") as progress:
        tables = list(
            complaints.sifted(analyse_runs(opened, files, settings, reading, jobs, progress))
        )
    findings = [finding for table in report.of(tables) for finding in table]
    # Ions and components have different columns, so one table cannot hold both.
    only_sim = bool(tables) and all(table.selected_ions for table in tables)
    if form == "report":
        for number, table in enumerate(tables):
            print_lines(
                [""] * bool(number)
                + run_printout(table, page_width(), every_row=least_area is not None)
            )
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
    return complaints.status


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
