"""Work on many runs at once, where one bad file does not stop the others."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from engine.errors import InputError
from engine.hints import Hint
from engine.io.read_options import ReadOptions
from engine.problems import Problem
from engine.runs.readers.reading import read_run
from engine.runs.run import Run
from engine.runs.workers import map_in_workers, workers_for

T = TypeVar("T")

Outcome = tuple[T, tuple[Problem, ...]] | InputError
"""The work's result with the reader's notes, or why there is none."""


def for_each_run(
    files: Sequence[Path],
    work: Callable[[Run], T],
    jobs: int | None = None,
    options: ReadOptions | None = None,
) -> Iterator[Outcome[T]]:
    """In the order of the files. `work` must be something that another process can be sent."""
    one = partial(_outcome, work=work, options=options)
    jobs = workers_for(len(files), jobs)
    if jobs <= 1:
        yield from map(one, files)
    else:
        yield from map_in_workers(one, files, jobs, _lost)


def _lost(file: Path) -> InputError:
    return InputError(f"{file}: its worker was stopped, perhaps for memory", Hint.FEWER_JOBS)


def _outcome(file: Path, work: Callable[[Run], T], options: ReadOptions | None) -> Outcome[T]:
    try:
        run = read_run(file, options)
        return work(run), run.notes
    except InputError as error:
        return error
    except MemoryError:
        return InputError(f"{file}: there is not enough memory for it")
