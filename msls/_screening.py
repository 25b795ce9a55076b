"""Looking for a list of targets in runs, and measuring their amounts."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.io.former_file import keeping_former
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs import calibrating, screening
from engine.library.store import Library, require_library
from engine.problems import raised_or_warned
from engine.runs.ladder import Ladder
from engine.screening.grading import Criteria, GradedTarget
from engine.screening.target_list import targets_of_dicts, write_targets
from engine.screening.targets import Target
from msls._arguments import FilePath, Paths, all_paths, one_path
from msls._ladders import AnyLadder, as_ladder

AnyTargets = FilePath | Iterable[Target] | Iterable[Mapping[str, Any]]


@checks_keywords
def screen(
    library: Library,
    paths: Paths,
    targets: AnyTargets,
    *,
    ladder: AnyLadder = None,
    high_similarity: float = Criteria.high_similarity,
    low_similarity: float = Criteria.low_similarity,
    qt_tolerance: float = Criteria.qt_tolerance,
    window_seconds: float = Criteria.window_seconds,
    aligned_seconds: float = Criteria.aligned_seconds,
    calibration: FilePath | None = None,
    weighting: str = "none",
    through_origin: bool = False,
    blanks: Paths = (),
    blank: Paths | None = None,
    subtract_blank: bool = False,
    jobs: int = 1,
    **options: Unpack[ReadKeywords],
) -> list[GradedTarget]:
    """Look for each compound of a list in each run, as `msls screen` does.

    By the method AIQS-GC, each target that is found gets a grade for how well its peak fits, from
    I to V, the best. It also gets a rank from A to E. A means that no known look-alike fits the
    peak, and E that the peak is probably a look-alike's.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or a list of such.
        targets: The file of a target list, its rows as dicts or as a DataFrame, or what
            `targets_from_standards` or `calibrate_targets` gave.
        ladder: Turns the targets' retention indices into times. See `analyse_run` for its forms.
        high_similarity: The least similarity to the reference, out of 100, for grades IV and V.
        low_similarity: The least similarity for grades II and III. A peak below it gets grade I.
        qt_tolerance: For grades III and V, how far the ratio of the qualifier ion to the
            quantifier may differ from the reference's. 0.2 is 20 %.
        window_seconds: How far from its expected time a target is looked for, either way.
        aligned_seconds: Two ions count as one compound's if they peak at most this far apart.
        calibration: A table of standards, as `calibrate_targets` takes it. Amounts are then read
            from the curves that are fitted to them.
        weighting: How those curves are fitted: "none", or "1/x" or "1/x2", which give the low
            standards more weight.
        through_origin: Force those curves through zero.
        blanks: A blank run, or several. A target is flagged if its response is under 10 times
            that in a blank.
        blank: The same as `blanks`.
        subtract_blank: Also subtract the blanks' mean amount.
        jobs: How many runs to work on at once, as in `analyse_runs`.
        **options: `time_unit`, `scan_type`, `decimal` or `encoding`, if msls misreads a file
            without them.

    Returns:
        One item for each run and target, with `file`, `target`, `grade`, `rank`, `amount` and
        `flags`. If there is no peak the grade is None, and `result` tells "not detected" from
        "not recorded". `to_rows` gives rows for pandas.
    """
    require_library(library)
    if calibration is None and (weighting != "none" or through_origin):
        raise InputError("weighting and through_origin go with a calibration")
    criteria = Criteria(
        high_similarity, low_similarity, qt_tolerance, window_seconds, aligned_seconds
    )
    reading = ReadOptions(**options)
    alkanes = as_ladder(ladder, reading)
    wanted = _as_targets(library, targets, alkanes, reading)
    if calibration is not None:
        table = one_path(calibration)
        fitted, problems = calibrating.calibrate_targets(
            library, wanted, table, weighting, through_origin, criteria, alkanes, reading
        )
        wanted = list(raised_or_warned([*problems, *fitted]))
    runs = screening.screen_runs(
        library,
        all_paths(paths),
        wanted,
        criteria,
        alkanes,
        reading,
        jobs,
        blanks=all_paths(blanks or None) + all_paths(blank),
        subtract_blank=subtract_blank,
    )
    return [each for run in raised_or_warned(runs) for each in run]


@checks_keywords
def calibrate_targets(
    library: Library,
    targets: AnyTargets,
    calibration: FilePath,
    *,
    weighting: str = "none",
    through_origin: bool = False,
    ladder: AnyLadder = None,
    low_similarity: float = Criteria.low_similarity,
    window_seconds: float = Criteria.window_seconds,
    **options: Unpack[ReadKeywords],
) -> list[Target]:
    """Fit a calibration curve for each target, from runs of standards.

    Args:
        library: The open library.
        targets: A target list, in any form that `screen` takes.
        calibration: The file of a table with a row for each standard. Its column `file` names the
            standard's run, which lies in the same folder. Each other column is headed with a
            target's name, and holds its amounts.
        weighting: "none", or "1/x" or "1/x2", which give the low standards more weight.
        through_origin: Force the curves through zero.
        ladder: Turns the targets' retention indices into times. See `analyse_run` for its forms.
        low_similarity: A standard's peak is used only if its similarity to the target's
            reference is at least this, out of 100.
        window_seconds: How far from its expected time a target is looked for, either way.
        **options: `time_unit`, `scan_type`, `decimal` or `encoding`, if msls misreads a file
            without them.

    Returns:
        The targets, for `screen` or `save_targets`. The `curve` of each has its `slope`,
        `intercept` and `r_squared`, its range from `low` to `high`, and the standards' `points`.
        `curve.residual(point)` is how far a standard reads from its stated amount, in %.
    """
    require_library(library)
    reading = ReadOptions(**options)
    alkanes, table = as_ladder(ladder, reading), one_path(calibration)
    wanted = _as_targets(library, targets, alkanes, reading)
    criteria = Criteria(low_similarity=low_similarity, window_seconds=window_seconds)
    fitted, problems = calibrating.calibrate_targets(
        library, wanted, table, weighting, through_origin, criteria, alkanes, reading
    )
    return list(raised_or_warned([*problems, *fitted]))


def save_targets(targets: Iterable[Target], path: FilePath) -> None:
    """Write a target list, with its curves, so that later runs need no standards.

    If the file is there already and differs, it is kept beside the new one, as NAME.old-1.csv.

    Args:
        targets: What `targets_from_standards` or `calibrate_targets` gave.
        path: The file to write. Its name ends in .csv, .tsv or .xlsx.
    """
    file = one_path(path)
    keeping_former(file, lambda: write_targets(targets, file))


@checks_keywords
def targets_from_standards(
    library: Library,
    path: FilePath,
    *,
    names: Mapping[float | str, str] | None = None,
    internal_standard: str | None = None,
    amounts: Mapping[str, float] | None = None,
    ladder: AnyLadder = None,
    **options: Unpack[ReadKeywords],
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
        ladder: Gives the targets retention indices. See `analyse_run` for its forms.
        **options: `time_unit`, `scan_type`, `decimal` or `encoding`, if msls misreads a file
            without them.

    Returns:
        The targets, for `screen`, `calibrate_targets` or `save_targets`.
    """
    require_library(library)
    renames = [(str(which), name) for which, name in (names or {}).items()]
    known = screening.KnownStandards(renames, internal_standard, amounts or {})
    reading = ReadOptions(**options)
    targets, problems = screening.targets_from_standards(
        library, one_path(path), lambda _: known, as_ladder(ladder, reading), reading
    )
    return list(raised_or_warned([*problems, *targets]))


def _as_targets(
    library: Library, given: Any, ladder: Ladder | None, reading: ReadOptions
) -> screening.TargetSource:
    if isinstance(given, str | os.PathLike):
        return one_path(given)
    if hasattr(given, "columns") and hasattr(given, "to_dict"):  # a DataFrame
        given = given.astype(object).where(given.notna(), None).to_dict("records")
    several = isinstance(given, Iterable) and not isinstance(given, Mapping)
    items = list(given) if several else [given]
    if all(isinstance(each, Target) for each in items):
        return items
    if not all(isinstance(each, Mapping) for each in items):
        raise InputError(
            "targets are a file, what targets_from_standards gave, a DataFrame, or dicts such as "
            f"{{'name': 'dodecane', 'rt_min': 5.278}}; not {given!r:.60}"
        )
    with library.snapshot() as snapshot:
        targets, problems = targets_of_dicts(items, snapshot, ladder, reading)
    return list(raised_or_warned([*problems, *targets]))
