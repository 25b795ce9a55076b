from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from engine.analysis import SETTINGS, Analysis, Settings, Work, settings_for, worked_out
from engine.errors import InputError, quoted
from engine.jobs import KnownStandards, targets_from_standards
from engine.rows import TARGETS
from engine.screening import write_targets as write_target_list
from engine.user_input import parse_number
from tui.commands import options
from tui.commands.analysis_output import (
    Outputs,
    file_option,
    first_sheet,
    output_options,
    require_runs_once,
    start_options,
    write_keeping_former,
)
from tui.commands.declared_options import settings_options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_lines, print_table, warn
from tui.commands.spectra_out import table_path
from tui.progress_bar import progress_bar
from tui.reports.amounts import curves_printout
from tui.reports.screening import targets_printout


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
@click.argument("files", metavar="FILE...", nargs=-1)
@file_option(
    "--write-targets",
    check=table_path,
    help_text="Make a target list from one run of standards, and write it to this file. With "
    "--targets and --calibration, write that list with its curves instead. A file that is there "
    "already is kept beside it, as NAME.old-1.csv.",
)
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
@settings_options([*settings_for("screen"), SETTINGS["columns"], SETTINGS["ri_scale"]])
@start_options
@output_options("screen")
@options.library_option
def command(
    files: tuple[str, ...],
    write_targets: Path | None,
    names: tuple[tuple[str, str], ...],
    internal_standard: str | None,
    amounts: tuple[tuple[str, float], ...],
    settings: Settings,
    write_samples: Path | None,
    jobs: int | None,
    outputs: Outputs,
    library: Path | None,
) -> int:
    """Look for the compounds of a target list in GC/MS runs, and measure their amounts.

    First make a list from a run of standards with --write-targets, or write one in a spreadsheet.
    Then give it as --targets with the samples' runs.

    By the method AIQS-GC, each target that is found gets a grade for how well its peak fits, from I
    to V, the best. It also gets a rank from A to E. A means that no known look-alike fits the peak,
    and E that the peak is probably a look-alike's.
    """
    require_runs_once(files)
    if write_samples:
        with open_for_reading(library) as opened:
            only_the_list = replace(settings, samples=None, calibration=None)
            listed = worked_out(Analysis(job="screen"), Work(opened), only_the_list).targets
        return first_sheet(files, write_samples, [each.name for each in listed], settings)
    if files and settings.samples:
        warn(f"{settings.samples}: this sample sheet is not used, since runs were given")
        settings = replace(settings, samples=None)
    known = KnownStandards(names, internal_standard, dict(amounts))
    is_wanted = (
        files
        or settings.samples
        or write_targets
        or outputs.of_results
        or not outputs.write_settings
    )
    if is_wanted:
        _check_usage(files, write_targets, known, settings, outputs)
    outputs.prepare(settings, "screen", files, write_targets)
    if not is_wanted:
        return 0
    complaints, form = Complaints(), outputs.form or "report"
    with open_for_reading(library) as opened:
        work = Work(opened, complaints.add, progress_bar, jobs)
        analysis = worked_out(Analysis(job="screen"), work, settings)
        if not settings.targets:
            made = targets_from_standards(analysis, work, files[0], lambda _: known)
            analysis = worked_out(analysis, work, replace(settings, targets=made))
        if write_targets:
            listed = analysis.targets
            write_keeping_former(write_targets, lambda: write_target_list(listed, write_targets))
        if outputs.curves and not any(each.curve for each in analysis.targets):
            warn(f"{settings.targets or write_targets} has no curves; --calibration fits them")
        if settings.targets:
            outputs.put(worked_out(analysis, work, runs=files))
            return complaints.status
    if form == "report":
        curves = curves_printout(analysis.targets)
        print_lines([*targets_printout(analysis.targets), *(["", *curves] if curves else [])])
    else:
        print_table(TARGETS.of(analysis.targets), form)
    if {each.name for each in analysis.targets} - {name for _, name in names}:
        warn(f"check the names in {write_targets} that you did not give: they are best hits")
    return complaints.status


def _check_usage(
    files: Sequence[str],
    new_list: Path | None,
    known: KnownStandards,
    settings: Settings,
    outputs: Outputs,
) -> None:
    targets, makes_a_list = settings.targets, new_list and not settings.targets
    if settings.samples and not targets:
        raise click.UsageError("--samples goes with --targets FILE")
    has_runs, has_standards = files or settings.samples, settings.calibration or settings.samples
    if not has_runs and not (targets and (settings.calibration or outputs.curves)):
        raise click.UsageError("Missing argument 'FILE...'.")
    for flag, given in {"--report": outputs.report, "-o": outputs.output}.items():
        if given and not has_runs:
            raise click.UsageError(f"{flag} needs a run; one of the standards will do")
    of_results = {"--report": outputs.report, "-o": outputs.output, "--save": outputs.save}
    for flag, value in {**of_results, "--blank": settings.blanks}.items():
        if value and makes_a_list:
            raise click.UsageError(f"{flag} goes with --targets, not with --write-targets")
    if targets and (known.names or known.amounts or known.internal_standard):
        raise click.UsageError(
            "--name, --amount and --internal-standard are for making a list with --write-targets; "
            "to change a list that you have, edit its file"
        )
    if not (len(files) == 1 if makes_a_list else targets and (has_standards or not new_list)):
        raise click.UsageError(
            "give --targets FILE; or one run of standards with --write-targets FILE"
        )
