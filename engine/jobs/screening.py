"""Grading a list of targets in runs, and making such a list from a run of standards."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from pathlib import Path

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.read_options import ReadOptions
from engine.jobs.cautions import unknown_column
from engine.jobs.each_run import RunSource, one_run, worked_runs
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.progress import Progress, Stages, no_progress, no_stages
from engine.runs.ladder import Ladder
from engine.runs.run import NO_SEARCH
from engine.screening.amounts import areas_of, blank_areas, usual_areas, with_flags
from engine.screening.grading import Criteria, GradedTarget
from engine.screening.look_alikes import with_look_alikes
from engine.screening.selected_ions import screen_run
from engine.screening.standards import renamed, targets_from, with_response_factors
from engine.screening.target_list import read_targets
from engine.screening.targets import Target

TargetSource = Sequence[Target] | str | os.PathLike[str]
_MOST_NAMED = 5


@dataclass(frozen=True)
class KnownStandards:
    """What the chemist knows of a run of standards. Each is given by its name or its time."""

    names: Sequence[tuple[str, str]] = ()
    internal_standard: str | None = None
    amounts: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for which, amount in self.amounts.items():
            if not (isinstance(amount, Real) and float(amount) > 0):
                raise InputError(f"the amount of {which} must be above 0, not {amount!r:.30}")


def load_targets(
    library: Library, source: TargetSource, ladder: Ladder | None, reading: ReadOptions | None
) -> tuple[list[Target], list[Problem]]:
    if not isinstance(source, str | os.PathLike):
        counts = Counter(each.name.casefold() for each in source)
        if twice := [each.name for each in source if counts[each.name.casefold()] > 1]:
            raise InputError(f"the list has two targets called {quoted(twice[0])}")
        return list(source), []
    with library.snapshot() as snapshot:
        return read_targets(Path(source), snapshot, ladder, reading)


def screen_runs(
    library: Library,
    sources: Sequence[RunSource],
    targets: TargetSource,
    criteria: Criteria,
    ladder: Ladder | None = None,
    reading: ReadOptions | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
    *,
    blanks: Sequence[RunSource] = (),
    subtract_blank: bool = False,
    earlier: Sequence[Sequence[GradedTarget]] = (),
    column: str = "",
) -> Iterator[list[GradedTarget] | Problem]:
    """Yield the graded targets of each run.

    An internal standard whose usual area is not in the list is compared with its median in these
    runs, and in `earlier` ones, which were screened for the same list.
    """
    if subtract_blank and not blanks:
        raise InputError("there is no blank run to subtract")
    listed, problems = load_targets(library, targets, ladder, reading)
    yield from problems
    if not listed:
        raise InputError(f"{targets or 'the list'}: it has no target that can be screened")
    column = column or (ladder.column if ladder else "")
    yield from unknown_column(column)
    with library.snapshot() as snapshot:
        listed = with_look_alikes(snapshot, listed, ladder, column)
    work = partial(screen_run, targets=listed, criteria=criteria, ladder=ladder)
    in_blanks, runs = [], []
    for item in worked_runs(blanks, work, reading, jobs, no_progress) if blanks else ():
        if not isinstance(item, Problem):
            in_blanks.append(blank_areas(item[1], listed, criteria))
            yield from _not_recorded(item[1], "this blank says nothing of")
        elif item.refused:
            raise item.as_error()
        else:
            yield item
    for item in worked_runs(sources, work, reading, jobs, progress):
        if isinstance(item, Problem):
            yield item
        else:
            runs.append(item[1])
    batch = [areas_of(each, listed, criteria) for each in (*runs, *earlier)]
    usual = usual_areas(listed, batch)
    for graded, areas in zip(runs, batch, strict=False):
        results = with_flags(graded, areas, usual, in_blanks, subtract_blank)
        yield from _not_recorded(results, "this run can neither show nor rule out")
        for each in results:
            for flag in each.flags:
                if flag.name == "quantifier missing":
                    yield Problem(f"{each.file} ({each.target.name})", str(flag), Kind.REMARK)
                elif each.target.name.casefold() in usual:
                    yield Problem(each.file, str(flag), Kind.REMARK)
        yield results


def _not_recorded(results: Sequence[GradedTarget], consequence: str) -> Iterator[Problem]:
    if names := [quoted(each.target.name) for each in results if not each.judged]:
        listed = ", ".join(names[:_MOST_NAMED])
        if len(names) > _MOST_NAMED:
            listed += f" and {len(names) - _MOST_NAMED:,} more"
        cause = f"{consequence} {listed}, whose time or ions were not recorded"
        yield Problem(results[0].file, cause, Kind.REMARK)


def targets_from_standards(
    library: Library,
    source: RunSource,
    review: Callable[[list[Target]], KnownStandards],
    ladder: Ladder | None = None,
    reading: ReadOptions | None = None,
    stages: Stages = no_stages,
    column: str = "",
) -> tuple[list[Target], list[Problem]]:
    """Make a target of each main peak of a run.

    `review` is called with those targets, named after their best hits. It returns what the
    chemist knows: the right names, the internal standard and the amounts.
    """
    run, problems = one_run(source, reading)
    if run.is_sim:
        raise InputError(
            f"{run.name}: {NO_SEARCH}, so make the list from full scans, or in a spreadsheet",
            Hint.FULL_SCANS,
        )
    problems += unknown_column(column or (ladder.column if ladder else ""))
    with stages("Finding components") as progress:
        targets = targets_from(library, run, ladder, progress, column)
    known = review(targets)
    for which, name in known.names:
        targets = renamed(targets, which, name)
    return with_response_factors(run, targets, known.internal_standard, known.amounts), problems
