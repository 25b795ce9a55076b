"""Whole GC/MS runs."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs import analysing, calibrating, comparing, screening
from engine.jobs.analysing import RunSettings
from engine.library.store import Library, require_library
from engine.problems import raised_or_warned
from engine.runs import ladder as ladders
from engine.runs.alignment.table import SampleTable
from engine.runs.deconvolution.chosen_scans import parse_scan_choice
from engine.runs.deconvolution.components import Extraction
from engine.runs.ladder import Ladder, parse_carbons
from engine.runs.ladder_table import MOST_CARBONS
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import runs_among
from engine.screening.grading import Criteria, GradedTarget
from engine.screening.target_list import targets_of_dicts, write_targets
from engine.screening.targets import Target
from msls._arguments import FilePath, Paths, listed

_AnyLadder = Ladder | FilePath | Mapping[float, float] | None


@checks_keywords
def read_ladder(
    path: FilePath,
    *,
    carbons: str | int | None = None,
    column: str | None = None,
    **options: Unpack[ReadKeywords],
) -> Ladder:
    """Read the times of the n-alkanes, from which retention indices follow.

    Args:
        path: An alkane run, an AMDIS .cal, or a table of times and indices or carbon numbers.
        carbons: Corrects a run's numbering: the first alkane's, as 10, or all, as "8-20,22".
        column: The GC column, such as "DB-5".
        **options: `time_unit`, `decimal` or `encoding`, where the file leaves them open.
    """
    numbers = None if carbons is None else parse_carbons(str(carbons))
    ladder = ladders.read_ladder(Path(*listed(path)), numbers, column, ReadOptions(**options))
    list(raised_or_warned(ladder.notes))
    return ladder


@checks_keywords
def analyse_runs(
    library: Library,
    paths: Paths,
    *,
    ladder: _AnyLadder = None,
    extraction: Extraction = "deconvolution",
    sensitivity: float = 1,
    scans: Iterable[int | tuple[int, int, int]] = (),
    blank: Paths | None = None,
    minutes: tuple[float, float] | None = None,
    least_area: float = 0,
    column: str = "",
    review: bool = True,
    jobs: int = 1,
    **options: Unpack[ReadKeywords],
) -> list[RunTable]:
    """Find and name the components of GC/MS runs, as `msls run` does.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or several.
        ladder: For retention indices: a ladder's file, what `read_ladder` gave, or minutes
            by carbon number, as in `{11: 4.5, 12: 5.3}`.
        extraction: "deconvolution", or "apex" for the way of 1986.
        sensitivity: 2 finds peaks of half the signal to noise; 0.5 only those of twice.
        scans: For one run by "apex", your own scans, counted from 1: a list of (apex, background
            before, background after), or of apexes alone.
        blank: A blank run, or several. What they hold gets the origin "blank".
        minutes: Only the peaks between these two times, as in `(2, 10)`.
        least_area: Only the peaks of at least this % of the sample's area.
        column: The GC column, such as "DB-5" or "DB-WAX", where no ladder names it.
        review: Whether the operator's saved decisions are applied.
        jobs: How many runs to work on at once. Above 1, a script needs the usual
            `if __name__ == "__main__":` around its work.
        **options: `time_unit`, `decimal` or `encoding`, where a file leaves them open.

    Returns:
        A table for each run: a sequence of findings, which `to_rows` turns into rows.
    """
    require_library(library)
    settings = _settings(
        _ladder(ladder, options),
        extraction,
        sensitivity,
        blank,
        minutes,
        least_area,
        column,
        review,
    )
    chosen = (parse_scan_choice(str(each).strip("()[]")) for each in scans)
    settings = replace(settings, scans=tuple(chosen))
    tables = analysing.analyse_runs(library, listed(paths), settings, ReadOptions(**options), jobs)
    return list(raised_or_warned(tables))


@checks_keywords
def by_samples(
    library: Library,
    paths: Paths,
    *,
    ladder: _AnyLadder = None,
    extraction: Extraction = "deconvolution",
    sensitivity: float = 1,
    blank: Paths | None = None,
    minutes: tuple[float, float] | None = None,
    least_area: float = 0,
    column: str = "",
    review: bool = True,
    jobs: int = 1,
    **options: Unpack[ReadKeywords],
) -> SampleTable:
    """Align GC/MS runs into one table of compounds by samples, as `msls run --by-samples` does.

    Args:
        library: The open library.
        paths: The runs, or a folder or archive of them.
        ladder: For retention indices, in any form that `analyse_runs` takes.
        extraction: "deconvolution", or "apex" for the way of 1986.
        sensitivity: 2 finds peaks of half the signal to noise; 0.5 only those of twice.
        blank: A blank run, or several. What they hold gets the origin "blank".
        minutes: Only the rows between these two times, as in `(2, 10)`.
        least_area: Only the rows that reach this % of some sample's area.
        column: The GC column, such as "DB-5" or "DB-WAX", where no ladder names it.
        review: Whether the operator's saved decisions are applied.
        jobs: How many runs to work on at once.
        **options: `time_unit`, `decimal` or `encoding`, where a file leaves them open.

    Returns:
        A sequence of rows, each with a `finding` and its `areas` by file. `to_rows` turns it into
        plain rows with a column for each sample.
    """
    require_library(library)
    settings = _settings(
        _ladder(ladder, options),
        extraction,
        sensitivity,
        blank,
        minutes,
        least_area,
        column,
        review,
    )
    items = comparing.compare_runs(library, listed(paths), settings, ReadOptions(**options), jobs)
    tables = list(raised_or_warned(items))
    return tables[0] if tables else SampleTable((), ())


def _settings(
    ladder: Ladder | None,
    extraction: Extraction,
    sensitivity: float,
    blank: Paths | None,
    minutes: tuple[float, float] | None,
    least_area: float,
    column: str,
    review: bool,
) -> RunSettings:
    if minutes is not None:
        try:
            first, last = minutes
            minutes = float(first), float(last)
        except (TypeError, ValueError):
            raise InputError(f"minutes is two times, as in (2, 10); not {minutes!r:.60}") from None
    return RunSettings(
        extraction=extraction,
        sensitivity=sensitivity,
        ladder=ladder,
        column=column,
        minutes=minutes,
        least_area=least_area,
        blanks=() if blank is None else tuple(listed(blank)),
        review=review,
    )


def analyse_run(library: Library, path: FilePath, **options: Any) -> RunTable:
    """Find and name the components of one GC/MS run.

    Args:
        library: The open library.
        path: The run.
        **options: Any keywords of `analyse_runs`, such as `ladder` and `sensitivity`.
    """
    if len(runs := runs_among(listed(path))) != 1:
        raise InputError(f"{path} holds {len(runs)} runs; analyse_runs takes them all")
    return analyse_runs(library, path, **options)[0]


@checks_keywords
def screen(
    library: Library,
    paths: Paths,
    targets: FilePath | Iterable[Target] | Iterable[Mapping[str, Any]],
    *,
    ladder: _AnyLadder = None,
    high_similarity: float = Criteria.high_similarity,
    low_similarity: float = Criteria.low_similarity,
    qt_tolerance: float = Criteria.qt_tolerance,
    window_seconds: float = Criteria.window_seconds,
    aligned_seconds: float = Criteria.aligned_seconds,
    calibration: FilePath | None = None,
    weighting: str = "none",
    through_origin: bool = False,
    blanks: Paths = (),
    subtract_blank: bool = False,
    jobs: int = 1,
    **options: Unpack[ReadKeywords],
) -> list[GradedTarget]:
    """Grade each target of a list in each run by AIQS-GC, as `msls screen` does.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or several.
        targets: A target list's file, its rows as dicts or as a DataFrame, or what
            `targets_from_standards` gave.
        ladder: Turns the targets' retention indices into times.
        high_similarity: The least similarity for grades IV and V.
        low_similarity: The least for grades II and III.
        qt_tolerance: How far the QT ratio may be from 1.
        window_seconds: How far a peak may be from its expected time.
        aligned_seconds: How far apart two ions' apexes may be to count as one compound's.
        calibration: A table of standards, from which curves are fitted as by `calibrate_targets`.
        weighting: Of those curves: "none", "1/x" or "1/x2".
        through_origin: Whether they are forced through zero.
        blanks: Blank runs. What is under 10 times one of them is flagged.
        subtract_blank: Whether their mean amount is also subtracted.
        review: Whether the operator's saved decisions are applied.
        jobs: How many runs to work on at once.
        **options: `time_unit`, `decimal` or `encoding`, where a file leaves them open.

    Returns:
        One item for each run and target, with `file`, `target`, `grade`, `rank`, `amount`
        and `flags`.
    """
    require_library(library)
    criteria = Criteria(
        high_similarity, low_similarity, qt_tolerance, window_seconds, aligned_seconds
    )
    alkanes, reading = _ladder(ladder, options), ReadOptions(**options)
    wanted = _targets(library, targets, alkanes, reading)
    if calibration is not None:
        fitted, problems = calibrating.calibrate_targets(
            library,
            wanted,
            Path(calibration),
            weighting,
            through_origin,
            criteria,
            alkanes,
            reading,
        )
        wanted = list(raised_or_warned([*problems, *fitted]))
    elif weighting != "none" or through_origin:
        raise InputError("weighting and through_origin go with a calibration")
    runs = screening.screen_runs(
        library,
        listed(paths),
        wanted,
        criteria,
        alkanes,
        reading,
        jobs,
        blanks=listed(blanks) if blanks else (),
        subtract_blank=subtract_blank,
    )
    return [each for run in raised_or_warned(runs) for each in run]


@checks_keywords
def calibrate_targets(
    library: Library,
    targets: FilePath | Iterable[Target] | Iterable[Mapping[str, Any]],
    calibration: FilePath,
    *,
    weighting: str = "none",
    through_origin: bool = False,
    ladder: _AnyLadder = None,
    low_similarity: float = Criteria.low_similarity,
    window_seconds: float = Criteria.window_seconds,
    **options: Unpack[ReadKeywords],
) -> list[Target]:
    """Fit a curve for each target from runs of standards.

    Args:
        library: The open library.
        targets: A target list, in any form that `screen` takes.
        calibration: A table with a `file` column, and a column of amounts for each target.
        weighting: "none", "1/x" or "1/x2".
        through_origin: Whether the curves are forced through zero.
        ladder: Turns the targets' retention indices into times.
        low_similarity: The least similarity at which a standard's peak is used.
        window_seconds: How far a peak may be from its expected time.
        **options: `time_unit`, `decimal` or `encoding`, where a file leaves them open.

    Returns:
        The targets, for `screen` or `save_targets`. Each `curve` has `slope`, `intercept`,
        `r_squared`, `low`, `high`, `points` and `residual(point)`.
    """
    require_library(library)
    alkanes, reading = _ladder(ladder, options), ReadOptions(**options)
    wanted = _targets(library, targets, alkanes, reading)
    criteria = Criteria(low_similarity=low_similarity, window_seconds=window_seconds)
    fitted, problems = calibrating.calibrate_targets(
        library, wanted, Path(calibration), weighting, through_origin, criteria, alkanes, reading
    )
    return list(raised_or_warned([*problems, *fitted]))


def save_targets(targets: Iterable[Target], path: FilePath) -> None:
    """Write a target list, with its curves, for later runs.

    Args:
        targets: What `targets_from_standards` or `calibrate_targets` gave.
        path: Ends in .csv, .tsv or .xlsx.
    """
    write_targets(targets, Path(path))


@checks_keywords
def targets_from_standards(
    library: Library,
    path: FilePath,
    *,
    names: Mapping[float | str, str] | None = None,
    internal_standard: str | None = None,
    amounts: Mapping[str, float] | None = None,
    ladder: _AnyLadder = None,
    **options: Unpack[ReadKeywords],
) -> list[Target]:
    """Make a target list from a run of standards.

    Args:
        library: The open library.
        path: The run.
        names: The right names, by time in minutes. The others are only the best hits.
        internal_standard: The name of the standard that the others are measured against.
        amounts: The amount of each standard, by name. One that is not given counts as 1.
        ladder: Gives the targets their retention indices.
        **options: `time_unit`, `decimal` or `encoding`, where a file leaves them open.
    """
    require_library(library)
    renames = [(str(which), name) for which, name in (names or {}).items()]
    known = screening.KnownStandards(renames, internal_standard, amounts or {})
    targets, problems = screening.targets_from_standards(
        library, listed(path)[0], lambda _: known, _ladder(ladder, options), ReadOptions(**options)
    )
    return list(raised_or_warned([*problems, *targets]))


def _ladder(given: _AnyLadder, options: ReadKeywords) -> Ladder | None:
    if given is None or isinstance(given, Ladder):
        return given
    if isinstance(given, str | os.PathLike):
        return read_ladder(given, **options)
    try:
        pairs = sorted((float(number), float(time)) for number, time in dict(given).items())
    except (TypeError, ValueError):
        raise InputError(
            "a ladder is a file, what read_ladder gave, or times by carbon number, "
            f"as in {{11: 4.5, 12: 5.3}}; not {given!r:.60}"
        ) from None
    scale = 100 if all(number <= MOST_CARBONS for number, _ in pairs) else 1
    per_minute = 60 if options.get("time_unit") == "s" else 1
    return Ladder(
        tuple(time / per_minute for _, time in pairs), tuple(number * scale for number, _ in pairs)
    )


def _targets(
    library: Library, given: Any, ladder: Ladder | None, options: ReadOptions
) -> FilePath | list[Target]:
    if isinstance(given, str | os.PathLike):
        return listed(given)[0]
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
        targets, problems = targets_of_dicts(items, snapshot, ladder, options)
    return list(raised_or_warned([*problems, *targets]))
