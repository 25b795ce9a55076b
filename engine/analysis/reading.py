"""Reading runs and working on each, several at once. One bad file does not stop the others."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from engine.analysis.analysis import Notes, RunSource, Work
from engine.analysis.sample import Sample
from engine.analysis.settings import Settings
from engine.declaring import Stage
from engine.errors import InputError
from engine.hints import Hint
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.runs.readers.reading import read_run, runs_among, unreadable_among
from engine.runs.run import Run
from engine.runs.workers import map_in_workers, workers_for

_KEPT_BYTES, _MOST_KEPT = 600 << 20, 10
"""The scans of all runs together, and the runs. Past either, a run is read again if needed."""

Given = Sample | RunSource
Outcome = tuple[Sample, tuple[Problem, ...]] | InputError
"""With the reader's notes."""


class Task(Protocol):
    """It must be something that another process can be sent."""

    def __call__(self, sample: Sample, run: Run, progress: Progress) -> Sample: ...


def each_run(sources: Iterable[RunSource], notes: Notes) -> list[RunSource]:
    """A folder or an archive gives way to its runs."""
    runs: list[RunSource] = []
    for source in sources:
        if isinstance(source, Run):
            runs.append(source)
        else:
            runs += map(str, runs_among([source]))
            notes.add(unreadable_among([source]), Stage.READ)
    return runs


def worked_on(
    given: Sequence[Given],
    task: Task,
    is_done: Callable[[Sample], bool],
    settings: Settings,
    work: Work,
    notes: Notes,
    label: str,
    *,
    keeps_runs: bool = False,
    all_or_none: bool = False,
) -> tuple[Sample, ...]:
    """A run that was read before must read again: its results and decisions would be lost."""
    done = {at: e for at, e in enumerate(given) if isinstance(e, Sample) and is_done(e)}
    wanted = [at for at in range(len(given)) if at not in done]
    if not wanted:
        return tuple(done.values())
    is_kept = len(given) == 1 or (keeps_runs and len(given) <= _MOST_KEPT)
    room = _KEPT_BYTES // len(given) if is_kept else 0
    one = partial(_outcome, task=task, reading=settings.up_to(Stage.READ), room=room)
    with work.stages(label) as progress:
        tasks = [given[at] for at in wanted]
        jobs = workers_for(len(tasks), work.jobs)
        shares = (
            part_of(progress, n / len(tasks), (n + 1) / len(tasks)) for n in range(len(tasks))
        )
        outcomes = (
            map_in_workers(one, tasks, jobs, lost_with_its_worker)
            if jobs > 1
            else map(one, tasks, shares, strict=True)
        )
        for number, (at, outcome) in enumerate(zip(wanted, outcomes, strict=True), 1):
            progress(number / len(tasks))
            if not isinstance(outcome, InputError):
                done[at] = outcome[0]
                notes.add(outcome[1], Stage.READ)
            elif all_or_none or not isinstance(given[at], str):
                raise outcome
            else:
                notes.add([Problem.of("", outcome)], Stage.READ)
    return tuple(done[at] for at in sorted(done))


def _name_of(given: Given) -> str:
    return given if isinstance(given, str) else given.name if isinstance(given, Run) else given.file


def lost_with_its_worker(given: Given) -> InputError:
    cause = f"{_name_of(given)}: its worker was stopped, perhaps for memory"
    return InputError(cause, Hint.FEWER_JOBS)


def _outcome(
    given: Given, progress: Progress = no_progress, *, task: Task, reading: Settings, room: int
) -> Outcome:
    name = _name_of(given)
    try:
        if isinstance(given, Sample):
            run = given.read_again(reading)
            sample = replace(
                Sample.of(name, run, given.path),
                decisions=given.decisions,
                in_review_file=given.in_review_file,
            )
        else:
            run = given if isinstance(given, Run) else read_run(Path(given), reading)
            sample = Sample.of(name, run, name)
        sample = task(sample, run, progress)
    except InputError as error:
        return error
    except MemoryError:
        return InputError(f"{name}: there is not enough memory for it")
    was_held = run is given or (isinstance(given, Sample) and run is given.run)
    is_kept = was_held or not sample.path or run.intensity.nbytes <= room
    return sample if is_kept else replace(sample, run=None), run.notes
