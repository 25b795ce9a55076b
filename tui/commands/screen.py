import sys
from pathlib import Path

import click

from engine.errors import InputError, quoted
from engine.io import ReadOptions, csv_line
from engine.jobs import KnownStandards, screen_runs, targets_from_standards
from engine.rows import SCREENING_COLUMNS, TARGET_COLUMNS, graded_data, graded_rows, target_data
from engine.runs import Ladder
from engine.screening import Criteria, GradedTarget
from engine.screening import write_targets as write_target_list
from engine.user_input import parse_number
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_either, use_utf8, warn
from tui.commands.report_option import Report, report_option
from tui.commands.run_options import jobs_option, ladder_options
from tui.commands.spectra_out import table_path
from tui.progress_bar import progress_bar
from tui.reports import screening as reports

_USUAL = Criteria()


def _pair(text: str) -> tuple[str, str]:
    which, equals, value = text.rpartition("=")
    if not equals:
        raise InputError(f"{quoted(text)} needs an = between the target and its value")
    return which, value


def _amount(text: str) -> tuple[str, float]:
    which, value = _pair(text)
    if (amount := parse_number(value, "an amount")) <= 0:
        raise InputError("an amount must be above 0")
    return which, amount


@click.command("screen")
@options.files_argument
@click.option("--targets", type=Path, metavar="FILE", help="The target list: CSV, TSV or xlsx.")
@click.option(
    "--write-targets",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(table_path, as_usage=False),
    help="Instead, make a list from one run of standards.",
)
@click.option(
    "--name",
    "names",
    metavar="TIME=NAME",
    multiple=True,
    callback=options.parsed_by(_pair),
    help="Name a standard.",
)
@click.option(
    "--internal-standard", metavar="NAME", help="The standard that the others are measured against."
)
@click.option(
    "--amount",
    "amounts",
    metavar="NAME=VALUE",
    multiple=True,
    callback=options.parsed_by(_amount),
    help="A standard's amount. Else 1.",
)
@click.option(
    "--high-similarity",
    type=click.FloatRange(0, 100),
    default=_USUAL.high_similarity,
    show_default=True,
)
@click.option(
    "--low-similarity",
    type=click.FloatRange(0, 100),
    default=_USUAL.low_similarity,
    show_default=True,
)
@click.option(
    "--qt-tolerance", type=click.FloatRange(0), default=_USUAL.qt_tolerance, show_default=True
)
@click.option(
    "--window",
    "window_seconds",
    metavar="SECONDS",
    type=click.FloatRange(0),
    default=_USUAL.window_seconds,
    show_default=True,
)
@click.option(
    "--aligned",
    "aligned_seconds",
    metavar="SECONDS",
    type=click.FloatRange(0),
    default=_USUAL.aligned_seconds,
    show_default=True,
    help="Two ions count as one compound's if their apexes are at most this far apart.",
)
@click.option(
    "--by-samples", is_flag=True, help="Only the table of targets by samples, also as CSV."
)
@options.all_reading_options
@ladder_options
@options.format_option
@jobs_option
@options.library_option
@report_option
def command(
    files: tuple[str, ...],
    targets: Path | None,
    write_targets: Path | None,
    names: tuple[tuple[str, str], ...],
    internal_standard: str | None,
    amounts: tuple[tuple[str, float], ...],
    by_samples: bool,
    ladder: Ladder | None,
    form: str,
    jobs: int | None,
    library: Path | None,
    reading: ReadOptions,
    report: Report,
    **criteria: float,
) -> int:
    """Grade each target of a list in each run, by AIQS-GC."""
    complaints = Complaints()
    if write_targets and report.path:
        raise click.UsageError("--report goes with --targets, not with --write-targets")
    if write_targets and not targets and len(files) == 1:
        known = KnownStandards(names, internal_standard, dict(amounts))
        with open_for_reading(library) as opened:
            made, problems = targets_from_standards(
                opened, files[0], lambda _: known, ladder, reading, progress_bar
            )
        complaints.add(*problems)
        write_target_list(made, write_targets)
        printout = reports.targets_printout(made)
        print_either(form, printout, map(target_data, made), TARGET_COLUMNS, lambda row: [row])
        warn(f"check the names in {write_targets}: they are only the best hits")
        return complaints.status
    if write_targets or not targets or names or amounts or internal_standard:
        raise click.UsageError(
            "give --targets FILE; or one run of standards with --write-targets FILE"
        )
    with open_for_reading(library) as opened, progress_bar("Runs") as progress:
        graded = screen_runs(
            opened, files, targets, Criteria(**criteria), ladder, reading, jobs, progress
        )
        runs = list(report.of(complaints.sifted(graded)))
    _print(runs, form, by_samples)
    return complaints.status


def _print(runs: list[list[GradedTarget]], form: str, by_samples: bool) -> None:
    if by_samples and form == "csv":
        use_utf8()
        sys.stdout.writelines(map(csv_line, reports.by_samples(runs)))
        return
    printouts = [] if by_samples else [reports.screening_printout(results) for results in runs]
    printouts += [reports.samples_printout(runs)] if by_samples or len(runs) > 1 else []
    lines = [line for printout in printouts for line in ("", *printout)][1:]
    data = (graded_data(each) for results in runs for each in results)
    print_either(form, lines, data, SCREENING_COLUMNS, graded_rows)
