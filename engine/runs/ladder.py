"""Retention index from the times of the n-alkanes."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.archives import faults_named
from engine.io.read_options import ReadOptions
from engine.problems import Kind, Problem
from engine.retention import METHYL_SILICONES, phase_of
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.components import find_components
from engine.runs.homologues import ALKANES, FAMES, members_of, number_members
from engine.runs.ladder_columns import MOST_CARBONS
from engine.runs.ladder_table import ListedLadder, read_ladder_table
from engine.runs.readers.reading import is_run, read_run
from engine.runs.run import Run
from engine.user_input import plain

_EXTRAPOLATED = 100
_SUDDEN = 2
_LEAST_SHARE = 0.5
_OF_FAMES = "FAMEs, taken at their usual indices on a non-polar column"


@dataclass(frozen=True)
class Ladder:
    minutes: tuple[float, ...]
    indices: tuple[float, ...]
    column: str = ""
    notes: tuple[Problem, ...] = ()
    """How its numbers were arrived at, where the user should know."""

    def __post_init__(self) -> None:
        if len(self.minutes) < 2:
            raise InputError("a ladder needs at least two alkanes, each with its time")
        for (early, low), (late, high) in pairwise(zip(self.minutes, self.indices, strict=True)):
            if not (early < late and 0 < low < high):
                raise InputError(
                    f"times and indices must rise together, but index {low:g} is at {early:g} min "
                    f"and {high:g} at {late:g} min"
                )

    def index_at(self, minutes: float) -> float | None:
        """Van den Dool and Kratz's linear index; None more than one carbon outside the ladder."""
        times, indices = self._extended
        inside = times[0] <= minutes <= times[-1]
        return float(np.interp(minutes, times, indices)) if inside else None

    def side_of(self, minutes: float) -> str | None:
        """For a time outside the ladder, "before" or "after"."""
        if self.minutes[0] <= minutes <= self.minutes[-1]:
            return None
        return "before" if minutes < self.minutes[0] else "after"

    def time_of(self, index: float) -> float | None:
        times, indices = self._extended
        inside = indices[0] <= index <= indices[-1]
        return float(np.interp(index, indices, times)) if inside else None

    @cached_property
    def _extended(self) -> tuple[list[float], list[float]]:
        """A step further at each end. Where the steps shrink or grow, they go on doing so."""
        times, indices = np.array(self.minutes), np.array(self.indices)
        steps = np.diff(times) / np.diff(indices) * _EXTRAPOLATED
        first, last = (
            end * np.clip(end / inner, 0.5, 1.5)
            for end, inner in ((steps[0], steps[:2][-1]), (steps[-1], steps[-2:][0]))
        )
        lowest = max(indices[0] - _EXTRAPOLATED, indices[0] / 2)
        return [times[0] - first, *times, times[-1] + last], [
            lowest,
            *indices,
            indices[-1] + _EXTRAPOLATED,
        ]


def parse_carbons(text: str) -> tuple[int, ...]:
    """
    >>> parse_carbons("C8-C10, 12")
    (8, 9, 10, 12)
    """
    carbons: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", plain(text))):
        found = re.fullmatch(r"C?(\d{1,3})(?:-C?(\d{1,3}))?", part, re.I)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]) <= MOST_CARBONS:
            raise InputError(
                f"{quoted(text)} is not carbon numbers, such as 10 or 10-34 or 8,10,12"
            )
        carbons += range(int(found[1]), int(found[2] or found[1]) + 1)
    return tuple(carbons)


def read_ladder(
    path: Path,
    carbons: tuple[int, ...] | None = None,
    column: str | None = None,
    options: ReadOptions | None = None,
) -> Ladder:
    """From an alkane run, an AMDIS .cal, or a table.

    For a run or a peak table, `carbons` corrects the numbering: the first number, or all.
    """
    options = options or ReadOptions()
    run = read_run(path, options) if is_run(path) else None
    with faults_named(path):
        if run is None:
            ladder = _of_table(read_ladder_table(path, carbons, options), column or "")
        else:
            try:
                ladder = _of_run(run, carbons, column or "")
            except InputError as error:  # how the run was read may be the reason
                cause = "; ".join([error.cause, *(note.cause for note in run.notes)])
                hints = [error.hint, *(note.hint for note in run.notes)]
                raise InputError(cause, next(filter(None, hints), None)) from None
    return replace(ladder, column=column) if column else ladder


def _of_table(listed: ListedLadder, column: str) -> Ladder:
    notes = listed.notes
    if listed.is_of_fames:
        _require_non_polar(column or listed.column)
        notes = [*notes, Problem("", f"the ladder's rungs are {_OF_FAMES}", Kind.REMARK)]
    minutes, indices = (tuple(rung[at] for rung in listed.rungs) for at in (0, 1))
    return Ladder(minutes, indices, listed.column, tuple(notes))


def _require_non_polar(column: str) -> None:
    if phase_of(column) not in (None, *METHYL_SILICONES):
        raise InputError("its FAMEs give indices only on a non-polar column; use an alkane run")


def _of_run(run: Run, carbons: tuple[int, ...] | None, column: str) -> Ladder:
    components = find_components(run)
    series = max(ALKANES, FAMES, key=lambda each: len(members_of(each, components)))
    if series is FAMES:
        _require_non_polar(column)
    members, confirmed = number_members(series, components, carbons)
    if not carbons and 2 * confirmed <= len(members) and not _is_evenly_spaced(members):
        raise InputError(
            f"it seems to be a sample, and not a ladder: its {len(members)} peaks like n-alkanes "
            f"or FAMEs are unevenly spaced, and molecular ions confirm only {confirmed}",
            Hint.CARBONS,
        )
    listed = ", ".join(f"C{number} {minutes:.3f}" for number, minutes in members.items())
    note = f"ladder: {listed} min; molecular ions confirm {confirmed} of {len(members)}"
    if series is FAMES:
        note += f". These are {_OF_FAMES}"
    if _share_of(members, components) < _LEAST_SHARE:
        note += ". Other compounds outweigh them, so check that this run is a ladder, not a sample"
    indices = tuple(map(series.index_of, members))
    return Ladder(
        tuple(members.values()), indices, notes=(*run.notes, Problem("", note, Kind.REMARK))
    )


def _share_of(members: dict[int, float], components: list[Component]) -> float:
    """Of the area from the first member on, which leaves a solvent out."""
    times = set(members.values())
    later = [each for each in components if each.minutes >= min(times)]
    return sum(each.area for each in later if each.minutes in times) / sum(x.area for x in later)


def _is_evenly_spaced(members: dict[int, float]) -> bool:
    """The time for a carbon changes suddenly only at the few turns of the oven's programme."""
    steps = np.diff(list(members.values())) / np.diff(list(members))
    sudden = (steps[1:] > _SUDDEN * steps[:-1]) | (steps[:-1] > _SUDDEN * steps[1:])
    return bool(4 * sudden.sum() <= max(len(sudden), 4))
