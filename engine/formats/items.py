"""What readers take and yield."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Literal

from engine.errors import InputError
from engine.key import UserKey
from engine.limits import MAX_PEAKS
from engine.record import Entry
from engine.retention import Scale
from engine.search.settings import SearchSettings


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user may state where a file is ambiguous."""

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    columns: tuple[int, int] | None = None
    """A table's m/z and intensity columns, counted from 1."""
    ri_scale: Scale | None = None


@dataclass(frozen=True, slots=True)
class Task:
    """What a batch file asks of one sample's search."""

    mw: tuple[int, int] | None = None
    first: UserKey | None = None
    beta: float | None = None
    trace: UserKey | None = None

    def applied_to(self, settings: SearchSettings) -> SearchSettings:
        return replace(
            settings,
            mode="M1" if self.first else settings.mode,
            mw=self.mw or settings.mw,
            first=self.first or settings.first,
            beta=self.beta or settings.beta,
            trace=self.trace or settings.trace,
        )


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
class Problem:
    place: str
    cause: str
    refused: bool = True
    """False for a remark on something that was read all the same."""
    whole_file: bool = False
    """The file broke off here, so what was read from it is only a part."""

    @property
    def suggests_cut(self) -> bool:
        """Whether a file that is still being written could give it."""
        return self.refused or "declares" in self.cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


Item = Found | Problem
Line = tuple[int, str]
_LONGEST_PEAK = 100


class LineError(InputError):
    """A fault on one line of a text."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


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
        return [Problem(f"{file}, line {at}{named}", str(error))]
    found = Found(entry, f"{file}, line {line}{named}")
    if declared in (None, len(entry.spectrum)):
        return [found]
    cause = f"it declares {declared} peaks but lists {len(entry.spectrum)}; those listed were read"
    return [Problem(found.place, cause, refused=False), found]
