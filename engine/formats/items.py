"""What readers take and yield."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

import numpy as np
from numpy.typing import ArrayLike

from engine.errors import InputError
from engine.io.centroids import is_profile
from engine.io.lines import Line, LineError
from engine.key import UserKey
from engine.limits import MAX_PEAKS
from engine.problems import Kind, Problem
from engine.record import Entry, with_items
from engine.retention import RetentionIndex
from engine.spectrum import LOWEST_MZ, Spectrum


@dataclass(frozen=True, slots=True)
class Task:
    """What a batch file asks of one sample's search."""

    mw: tuple[int, int] | None = None
    first: UserKey | None = None
    beta: float | None = None
    trace: UserKey | None = None


@dataclass(frozen=True, slots=True)
class Found:
    entry: Entry
    place: str
    task: Task | None = None
    came_from: str = field(default="", compare=False)
    """What a record made of it is to remember, such as its file. Else that is the `short_place`."""

    def coming_from(self, came_from: str) -> Found:
        return Found(self.entry, self.place, self.task, came_from)

    @property
    def has_options(self) -> bool:
        return self.task not in (None, Task())

    @property
    def short_place(self) -> str:
        """Without the folders."""
        return PureWindowsPath(self.place).name


@dataclass(frozen=True, slots=True)
class ListedIndex:
    """One row of a table of retention indices."""

    place: str
    indices: tuple[RetentionIndex, ...]
    """On the alkane scale, and on a non-polar phase or one that is not known."""
    inchikey: str | None
    cas: str | None
    name: str | None
    derivative: str | None
    table: str
    """Its file's name."""


@dataclass(frozen=True, slots=True)
class IndexTable(Problem):
    """A problem for whoever wants spectra. An import takes its rows instead."""

    rows: tuple[ListedIndex, ...] = ()
    faults: tuple[Problem, ...] = ()


Item = Found | Problem
_LONGEST_PEAK = 100
_FEWEST_PROFILE_POINTS = 100


class PeakLines(list[Line]):
    """One record's lines of peaks, which refuses to grow without end."""

    most = MAX_PEAKS
    _size = 0

    def add(self, number: int, text: str) -> None:
        self._size += max(len(text), _LONGEST_PEAK)
        if self._size > 2 * self.most * _LONGEST_PEAK:  # short of that, the spectrum counts exactly
            raise LineError(number, f"it is past the limit of {self.most:,} peaks a spectrum")
        self.append((number, text))


class _Trimmed(Spectrum):
    """A spectrum that has lost `count` impossible peaks, the first of them at m/z `dropped`."""

    dropped: float
    count: int


def possible_peaks(mz: ArrayLike, intensity: ArrayLike) -> Spectrum:
    """Without stray peaks below m/z 1. Only for `one_record`, which says what was dropped."""
    try:
        return Spectrum(mz, intensity)
    except InputError:
        masses = np.asarray(mz, float)
        low = (masses >= 0) & (masses < LOWEST_MZ)
        if not 0 < 2 * low.sum() < len(masses):  # so many are a sign of the wrong column
            raise
    trimmed = _Trimmed(masses[~low], np.asarray(intensity)[~low])
    trimmed.dropped, trimmed.count = masses[low][0], int(low.sum())
    return trimmed


def declared_count(text: str) -> int | None:
    return int(text) if re.fullmatch(r"\d{1,9}", text) else None


def place_of(file: str, line: int, name: str | None) -> str:
    return f"{file}, line {line} ({name[:60]})" if name else f"{file}, line {line}"


def refusal(file: str, line: int, name: str | None, error: InputError) -> Problem:
    at = error.line if isinstance(error, LineError) else line
    return Problem.of(place_of(file, at, name), error)


def one_record(
    file: str, line: int, name: str | None, build: Callable[[], Entry], declared: int | None = None
) -> list[Item]:
    """The record that `build` makes, or why it cannot; and a peak count that disagrees."""
    try:
        entry = build()
    except InputError as error:
        return [refusal(file, line, name, error)]
    place, listed = place_of(file, line, name), len(entry.spectrum)
    remarks: list[Item] = []
    if isinstance(peaks := entry.spectrum, _Trimmed):
        more = f" and {peaks.count - 1} more" if peaks.count > 1 else ""
        cause = f"dropped m/z {peaks.dropped:g}{more}, since m/z starts at 1"
        remarks.append(Problem(place, cause, Kind.REMARK))
        entry = with_items(entry, spectrum=Spectrum(peaks.mz, peaks.intensity))
        listed += peaks.count
    if listed >= _FEWEST_PROFILE_POINTS and is_profile(peaks.mz, peaks.intensity):
        cause = "its peaks look like the points of a profile; export it centroided"
        remarks.append(Problem(place, cause, Kind.REMARK))
    if declared not in (None, listed):
        cause = f"it declares {declared} peaks but lists {listed}; those listed were read"
        remarks.append(Problem(place, cause, Kind.COUNT_DIFFERS))
    return [*remarks, Found(entry, place)]
