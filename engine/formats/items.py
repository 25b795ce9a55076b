"""What readers take and yield."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PureWindowsPath

from engine.errors import InputError
from engine.io.lines import Line, LineError
from engine.key import UserKey
from engine.limits import MAX_PEAKS
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.retention import RetentionIndex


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


@dataclass(frozen=True, slots=True)
class IndexTable(Problem):
    """A problem for whoever wants spectra. An import takes its rows instead."""

    rows: tuple[ListedIndex, ...] = ()
    faults: tuple[Problem, ...] = ()


Item = Found | Problem
_LONGEST_PEAK = 100


class PeakLines(list[Line]):
    """One record's lines of peaks, which refuses to grow without end."""

    _size = 0

    def add(self, number: int, text: str) -> None:
        self._size += max(len(text), _LONGEST_PEAK)
        if self._size > 2 * MAX_PEAKS * _LONGEST_PEAK:  # short of that, the spectrum counts exactly
            raise LineError(number, f"it is past the limit of {MAX_PEAKS:,} peaks a spectrum")
        self.append((number, text))


def declared_count(text: str) -> int | None:
    return int(text) if re.fullmatch(r"\d{1,9}", text) else None


def one_record(
    file: str, line: int, name: str | None, build: Callable[[], Entry], declared: int | None = None
) -> list[Item]:
    """The record that `build` makes, or why it cannot; and a peak count that disagrees."""
    named = f" ({name[:60]})" if name else ""
    try:
        entry = build()
    except InputError as error:
        at = error.line if isinstance(error, LineError) else line
        return [Problem.of(f"{file}, line {at}{named}", error)]
    found = Found(entry, f"{file}, line {line}{named}")
    if declared in (None, len(entry.spectrum)):
        return [found]
    cause = f"it declares {declared} peaks but lists {len(entry.spectrum)}; those listed were read"
    return [Problem(found.place, cause, Kind.COUNT_DIFFERS), found]
