"""Looking for a list of targets in runs, and measuring their amounts."""

from collections.abc import Iterable, Mapping
from typing import Any

from engine.analysis.analysis import Analysis
from engine.analysis.stages import worked_out
from engine.declaring import Stage
from engine.io.former_file import keeping_former
from engine.jobs import standards
from engine.library.store import Library
from engine.runs.run import Run
from engine.screening.grading import GradedTarget
from engine.screening.target_list import write_targets
from engine.screening.targets import Target
from msls._arguments import FilePath, one_path
from msls._settings import Runs, runs_for, takes_settings, understood

AnyTargets = FilePath | Iterable[Target] | Iterable[Mapping[str, Any]]


@takes_settings("screen", but=["by_samples"])
def screen(
    library: Library, paths: Runs | None = None, targets: AnyTargets | None = None, **options: Any
) -> list[GradedTarget]:
    """Look for each compound of a list in each run, as `msls screen` does.

    By the method AIQS-GC, each target that is found gets a grade for how well its peak fits, from
    I to V, the best. It also gets a rank from A to E. A means that no known look-alike fits the
    peak, and E that the peak is probably a look-alike's.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or a list of such. With the keyword
            `samples`, leave it out.
        targets: The file of a target list, its rows as dicts or as a DataFrame, or what
            `targets_from_standards` or `calibrate_targets` gave.

    Returns:
        One item for each run and target, with `file`, `target`, `grade`, `rank`, `amount`,
        `concentration`, `reported` and `flags`.
        If there is no peak the grade is None, and `result` tells "not detected" from
        "not recorded". `to_rows` gives rows for pandas.
    """
    work, settings = understood(
        library, options | ({} if targets is None else {"targets": targets})
    )
    analysis = worked_out(Analysis(job="screen"), work, settings, runs_for(paths, settings))
    return [each for results in analysis.sequence for each in results]


@takes_settings("screen", up_to=Stage.MEASURE, but=["by_samples", "samples"])
def calibrate_targets(
    library: Library, targets: AnyTargets, calibration: FilePath, **options: Any
) -> list[Target]:
    """Fit a calibration curve for each target, from runs of standards.

    Args:
        library: The open library.
        targets: A target list, in any form that `screen` takes.
        calibration: The file of a table with a row for each standard. Its column `file` names the
            standard's run, which lies in the same folder. Each other column is headed with a
            target's name, and holds its amounts.

    Returns:
        The targets, for `screen` or `save_targets`. The `curve` of each has its `slope`,
        `intercept` and `r_squared`, its range from `low` to `high`, and the standards' `points`.
        `curve.residual(point)` is how far a standard reads from its stated amount, in %.
    """
    given = options | {"targets": targets, "calibration": calibration}
    return list(worked_out(Analysis(job="screen"), *understood(library, given)).targets)


def save_targets(targets: Iterable[Target], path: FilePath) -> None:
    """Write a target list, with its curves, so that later runs need no standards.

    If the file is there already and differs, it is kept beside the new one, as NAME.old-1.csv.

    Args:
        targets: What `targets_from_standards` or `calibrate_targets` gave.
        path: The file to write. Its name ends in .csv, .tsv or .xlsx.
    """
    file = one_path(path)
    keeping_former(file, lambda: write_targets(targets, file))


@takes_settings("screen", up_to=Stage.LADDER, but=["samples"])
def targets_from_standards(
    library: Library,
    path: FilePath | Run,
    *,
    names: Mapping[float | str, str] | None = None,
    internal_standard: str | None = None,
    amounts: Mapping[str, float] | None = None,
    **options: Any,
) -> list[Target]:
    """Make a target list from a run of standards, with a target for each of its main peaks.

    Args:
        library: The open library.
        path: The run.
        names: The names that you know, by time in minutes, as in {2.89: "toluene-d8"}. Every
            other peak is named after its best hit in the library, so check those names.
        internal_standard: The name of the compound that the others are measured against.
        amounts: How much of each compound the run holds, by name. One that is not given counts
            as 1, so that its amounts in samples are multiples of that in this run.

    Returns:
        The targets, for `screen`, `calibrate_targets` or `save_targets`.
    """
    work, settings = understood(library, options)
    renames = [(str(which), name) for which, name in (names or {}).items()]
    known = standards.KnownStandards(renames, internal_standard, amounts or {})
    start = worked_out(Analysis(job="screen"), work, settings.up_to(Stage.LADDER))
    run = path if isinstance(path, Run) else str(one_path(path))
    return list(standards.targets_from_standards(start, work, run, lambda _: known))
