"""What the jobs on runs share: finding and reading the runs, and keeping their warnings."""

import os
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Protocol, TypeVar

from engine.errors import InputError
from engine.io.read_options import ReadOptions
from engine.problems import Problem
from engine.progress import Progress, part_of
from engine.runs.parallel import for_each_run
from engine.runs.readers.reading import read_run, runs_among, unreadable_among
from engine.runs.run import Run

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

RunSource = Run | str | os.PathLike[str]
"""A run in memory; or the path of a run, or of a folder or archive of runs."""


class Work(Protocol[T_co]):
    def __call__(self, run: Run, *, progress: Progress = ...) -> T_co: ...


def one_run(source: RunSource, reading: ReadOptions | None) -> tuple[Run, list[Problem]]:
    """With its warnings, unless it was read before and so has given them already."""
    if isinstance(source, Run):
        return source, []
    run = read_run(source, reading)
    return run, list(run.notes)


def worked_runs(
    sources: Sequence[RunSource],
    work: Work[T],
    reading: ReadOptions | None,
    jobs: int | None,
    progress: Progress,
) -> Iterator[tuple[str, T] | Problem]:
    """Each run's name with what `work` made of it. One bad file does not stop the others."""
    named = [each for each in sources if not isinstance(each, Run)]
    paths = runs_among(named)
    yield from unreadable_among(named)
    in_memory = [each for each in sources if isinstance(each, Run)]
    count = len(in_memory) + len(paths)
    for number, run in enumerate(in_memory):
        yield run.name, work(run, progress=part_of(progress, number / count, (number + 1) / count))
    outcomes = for_each_run(
        paths, partial(work, progress=progress) if count == 1 else work, jobs, reading
    )
    for number, (path, outcome) in enumerate(zip(paths, outcomes, strict=True), len(in_memory) + 1):
        progress(number / count)
        if isinstance(outcome, InputError):
            yield Problem.of("", outcome)
        else:
            yield from outcome[1]
            yield str(path), outcome[0]
