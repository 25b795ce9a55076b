import sys
from pathlib import Path

import click

from engine.errors import InputError, quoted
from engine.io import ReadOptions, csv_line, keeping_former, write_table
from engine.jobs import (
    KnownStandards,
    calibrate_targets,
    load_targets,
    screen_runs,
    targets_from_standards,
)
from engine.library import Library
from engine.rows import (
    SCREENING_COLUMNS,
    TARGET_COLUMNS,
    graded_data,
    graded_rows,
    screening_sheet,
    target_data,
)
from engine.runs import Ladder
from engine.screening import WEIGHTINGS, Criteria, GradedTarget, Target, parse_weighting
from engine.screening import write_targets as write_target_list
from engine.user_input import parse_number
from tui.commands import options
from tui.commands.numbers import Number
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_either, use_utf8, warn
from tui.commands.overwriting import holds_a_run, sparing_inputs
from tui.commands.report_option import Report, report_option
from tui.commands.run_options import jobs_option, ladder_options
from tui.commands.spectra_out import table_path
from tui.page import page_width
from tui.progress_bar import progress_bar
from tui.reports import screening as reports
from tui.reports.amounts import curves_printout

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
@sparing_inputs(
    writes=["write_targets", "output", "report"],
    reads=["files", "targets", "calibration", "blanks", "ladder"],
    from_folders=holds_a_run,
)
@click.argument("files", metavar="FILE...", nargs=-1)
@click.option(
    "--targets",
    type=Path,
    metavar="FILE",
    help="The target list, as CSV, TSV or xlsx. It needs the columns name, and rt_min or ri.",
)
@click.option(
    "--write-targets",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(table_path, as_usage=False),
    help="Make a target list from one run of standards, and write it to this file. With --targets "
    "and --calibration, write that list with its curves instead. A file that is there already "
    "is kept beside it, as NAME.old-1.csv.",
)
@click.option(
    "--calibration",
    type=Path,
    metavar="LEVELS.csv",
    help="Fit calibration curves, and read the amounts from them. The table has a row for each "
    "standard. Its column 'file' names the standard's run, which lies in the same folder, and "
    "each other column is headed with a target's name and holds its amounts.",
)
@click.option(
    "--weighting",
    metavar="|".join(WEIGHTINGS),
    callback=options.parsed_by(parse_weighting),
    help="How the curves are fitted. 1/x and 1/x2 give the low standards more weight.  "
    "[default: none]",
)
@click.option("--through-origin", is_flag=True, help="Force the curves through zero.")
@click.option("--curves", is_flag=True, help="Print the curves that were saved with the list.")
@click.option(
    "--blank",
    "blanks",
    metavar="RUN",
    multiple=True,
    help="Flag a target whose response is under 10 times that in this blank run. May be given "
    "more than once.",
)
@click.option("--subtract-blank", is_flag=True, help="Also subtract the blanks' mean amount.")
@click.option(
    "--name",
    "names",
    metavar="TIME=NAME",
    multiple=True,
    callback=options.parsed_by(_pair),
    help="With --write-targets, name the peak at this time in minutes, as in 2.89=toluene-d8.",
)
@click.option(
    "--internal-standard",
    metavar="NAME",
    help="With --write-targets, the compound that the others are measured against.",
)
@click.option(
    "--amount",
    "amounts",
    metavar="NAME=VALUE",
    multiple=True,
    callback=options.parsed_by(_amount),
    help="With --write-targets, a standard's amount, as in toluene=50. The default is 1.",
)
@click.option(
    "--high-similarity",
    type=Number(0, 100),
    default=_USUAL.high_similarity,
    show_default=True,
    help="The least similarity to the reference spectrum, out of 100, for grades IV and V.",
)
@click.option(
    "--low-similarity",
    type=Number(0, 100),
    default=_USUAL.low_similarity,
    show_default=True,
    help="The least similarity for grades II and III. A peak below it gets grade I.",
)
@click.option(
    "--qt-tolerance",
    type=Number(0),
    default=_USUAL.qt_tolerance,
    show_default=True,
    help="How far the ratio of the qualifier ion to the quantifier may differ from the "
    "reference's for grades III and V. 0.2 is 20 %.",
)
@click.option(
    "--window",
    "window_seconds",
    metavar="SECONDS",
    type=Number(0),
    default=_USUAL.window_seconds,
    show_default=True,
    help="How far from its expected time a target is looked for, either way. After 20 minutes "
    "it grows in proportion to the time.",
)
@click.option(
    "--aligned",
    "aligned_seconds",
    metavar="SECONDS",
    type=Number(0),
    default=_USUAL.aligned_seconds,
    show_default=True,
    help="Two ions count as one compound's if they peak at most this far apart.",
)
@click.option(
    "--by-samples",
    is_flag=True,
    help="Print only the table of targets by samples. With --format csv or -o, that table also "
    "has the amounts as plain numbers.",
)
@click.option(
    "-o",
    "--output",
    type=Path,
    metavar="FILE",
    callback=options.parsed_by(table_path, as_usage=False),
    help="Also write the results as a table, in .csv, .tsv or .xlsx.",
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
    calibration: Path | None,
    weighting: str | None,
    through_origin: bool,
    curves: bool,
    blanks: tuple[str, ...],
    subtract_blank: bool,
    by_samples: bool,
    output: Path | None,
    ladder: Ladder | None,
    column: str | None,
    form: str,
    jobs: int | None,
    library: Path | None,
    reading: ReadOptions,
    report: Report,
    **limits: float,
) -> int:
    """Look for the compounds of a target list in GC/MS runs, and measure their amounts.

    First make a list from a run of standards with --write-targets, or write one in a spreadsheet.
    Then give it as --targets with the samples' runs.

    By the method AIQS-GC, each target that is found gets a grade for how well its peak fits, from I
    to V, the best. It also gets a rank from A to E. A means that no known look-alike fits the peak,
    and E that the peak is probably a look-alike's.
    """
    makes_a_list = write_targets and not targets
    if not files and not (targets and (calibration or curves)):
        raise click.UsageError("Missing argument 'FILE...'.")
    for flag, given in {"--report": report.path, "-o": output}.items():
        if given and not files:
            raise click.UsageError(f"{flag} needs a run; one of the standards will do")
    for flag, value in {"--report": report.path, "-o": output, "--blank": blanks}.items():
        if value and makes_a_list:
            raise click.UsageError(f"{flag} goes with --targets, not with --write-targets")
    if (weighting or through_origin) and not calibration:
        raise click.UsageError("--weighting and --through-origin go with --calibration")
    if subtract_blank and not blanks:
        raise click.UsageError("--subtract-blank needs --blank RUN")
    if targets and (names or amounts or internal_standard):
        raise click.UsageError(
            "--name, --amount and --internal-standard are for making a list with --write-targets; "
            "to change a list that you have, edit its file"
        )
    if not (len(files) == 1 if makes_a_list else targets and (calibration or not write_targets)):
        raise click.UsageError(
            "give --targets FILE; or one run of standards with --write-targets FILE"
        )
    # The standards' runs are inputs too, though only their table names them.
    for path in filter(None, (output, write_targets, report.path)) if calibration else ():
        if path.is_file() and holds_a_run(path):
            raise InputError(f"cannot write {path}: it is a GC/MS run; give another name")
    complaints, criteria = Complaints(), Criteria(**limits)

    def calibrated(opened: Library, listed: Path | list[Target], table: Path) -> list[Target]:
        fit = weighting or "none", through_origin
        with progress_bar("Standards") as progress:
            fitted, problems = calibrate_targets(
                opened, listed, table, *fit, criteria, ladder, reading, progress
            )
        complaints.add(*problems)
        return fitted

    with open_for_reading(library) as opened:
        if not targets:
            assert write_targets
            known = KnownStandards(names, internal_standard, dict(amounts))
            made, problems = targets_from_standards(
                opened, files[0], lambda _: known, ladder, reading, progress_bar, column or ""
            )
            complaints.add(*problems)
            made = calibrated(opened, made, calibration) if calibration else made
            _put_new_list(made, write_targets, form)
            if {each.name for each in made} - {name for _, name in names}:
                warn(
                    f"check the names in {write_targets} that you did not give: they are best hits"
                )
            return complaints.status
        if calibration:
            fitted = calibrated(opened, targets, calibration)
        else:
            fitted, problems = load_targets(opened, targets, ladder, reading)
            complaints.add(*problems)
        if not fitted:
            raise InputError(f"{targets}: it has no target that can be screened")
        if curves and not any(each.curve for each in fitted):
            warn(f"{targets} has no curves; --calibration fits them")
        if write_targets:
            _write_list(fitted, write_targets)
        if not files:
            print_either(form, curves_printout(fitted), map(target_data, fitted), TARGET_COLUMNS)
            return complaints.status
        with progress_bar("Runs") as progress:
            graded = screen_runs(
                opened,
                files,
                fitted,
                criteria,
                ladder,
                reading,
                jobs,
                progress,
                blanks=blanks,
                subtract_blank=subtract_blank,
                column=column or "",
            )
            runs = list(report.of(complaints.sifted(graded)))
    in_full = curves or bool(calibration and not by_samples)
    _print(runs, form, by_samples, curves_printout(fitted), in_full)
    if output and runs:
        write_table(reports.samples_sheet(runs) if by_samples else screening_sheet(runs), output)
    elif output:
        warn(f"there is nothing to write, so {output} was not written")
    return complaints.status


def _write_list(targets: list[Target], path: Path) -> None:
    """A list holds hours of work, and --write-targets is easily typed for --targets."""
    if former := keeping_former(path, lambda: write_target_list(targets, path)):
        warn(f"{path} was there already; what it held is now in {former}")


def _put_new_list(targets: list[Target], path: Path, form: str) -> None:
    _write_list(targets, path)
    printout = reports.targets_printout(targets)
    if curves := curves_printout(targets):
        printout += ["", *curves]
    print_either(form, printout, map(target_data, targets), TARGET_COLUMNS)


def _print(
    runs: list[list[GradedTarget]], form: str, by_samples: bool, curves: list[str], in_full: bool
) -> None:
    if by_samples and form == "csv":
        use_utf8()
        sys.stdout.writelines(map(csv_line, reports.by_samples(runs)))
        return
    printouts = (
        []
        if by_samples
        else [reports.screening_printout(results, page_width()) for results in runs]
    )
    printouts += [reports.samples_printout(runs)] if by_samples or len(runs) > 1 else []
    if curves and in_full:
        printouts.insert(0, curves)
    elif curves and runs and not by_samples:
        printouts.append(["The curves are those saved with the list; --curves prints them."])
    lines = [line for printout in printouts for line in ("", *printout)][1:]
    data = (graded_data(each) for results in runs for each in results)
    print_either(form, lines, data, SCREENING_COLUMNS, graded_rows)
