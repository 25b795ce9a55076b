"""A table of compounds by samples."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple, overload

from engine.errors import counted
from engine.runs.alignment.blanks import is_from_blank
from engine.runs.injection import Injection
from engine.runs.manual.steps import Manual
from engine.runs.naming.finding import Finding
from engine.runs.run import Span


class Cell(NamedTuple):
    area: float
    minutes: float
    """In that run; for a filled cell, where the peak was expected."""
    is_filled: bool = False
    """Whether it was measured in the raw data, because no component was found there."""
    is_cut_off: bool = False
    manual: Manual | None = None
    limits: Span | None = None


@dataclass(frozen=True)
class SampleRow:
    finding: Finding
    """What all the samples say of the compound."""
    cells: dict[str, Cell | None]
    """By file; None where the compound was not found, or was not recorded."""
    not_recorded: tuple[str, ...] = ()
    """The files that did not record all of its time."""
    is_overlapped: bool = False
    """Whether it elutes with another compound, so that its areas are less sure."""
    rejected: tuple[str, ...] = ()
    """The files in which the operator rejected its peak. Their cells are None."""
    unread: tuple[str, ...] = ()
    """The files that could not be read. Their cells are None too."""
    standard_areas: dict[str, float | None] | None = None
    """Those of the internal standard, if the table is normalised."""
    is_standard: bool = False

    @property
    def areas(self) -> dict[str, float | None]:
        return {file: cell.area if cell else None for file, cell in self.cells.items()}

    @property
    def relative(self) -> dict[str, float | None] | None:
        """Each area over the internal standard's, if the table is normalised."""
        if (over := self.standard_areas) is None:
            return None
        return {
            file: area / its if area is not None and (its := over[file]) else None
            for file, area in self.areas.items()
        }

    @property
    def values(self) -> dict[str, float | None]:
        """The relative areas if there are any, and otherwise the areas."""
        return self.relative or self.areas

    @property
    def is_in_the_blank(self) -> bool:
        """Whether no sample has over three times as much."""
        return is_from_blank(self.finding.component.area, self.finding.blank_area or 0)


@dataclass(frozen=True, repr=False)
class SampleTable(Sequence[SampleRow]):
    """In order of time."""

    files: tuple[str, ...]
    rows: tuple[SampleRow, ...]
    retention_used: bool = False
    retention_note: str = ""
    own_times: str = ""
    injections: tuple[Injection, ...] = ()
    """For each of the files, if they come from a sample sheet."""
    unread: tuple[str, ...] = ()
    standard: Finding | None = None
    """The internal standard, if the table is normalised."""
    is_less_the_blank: bool = False
    left_out: tuple[tuple[str, int], ...] = ()
    """Why rows were left out, with how many."""

    @property
    def headings(self) -> list[str]:
        """The samples' names, or else their files'."""
        return [each.name for each in self.injections] or sample_headings(self.files)

    def without_unread(self) -> SampleTable:
        read = tuple(each for each in self.injections if each.file not in self.unread)
        files = tuple(each for each in self.files if each not in self.unread)
        rows = tuple(
            replace(row, cells={file: row.cells[file] for file in files}, unread=())
            for row in self.rows
        )
        return replace(self, files=files, rows=rows, injections=read, unread=())

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, at: int) -> SampleRow: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[SampleRow]: ...
    def __getitem__(self, at: int | slice) -> SampleRow | Sequence[SampleRow]:
        return self.rows[at]

    def within(self, minutes: tuple[float, float] | None, least_percent: float) -> SampleTable:
        """The rows of that time which reach that share of at least one sample."""
        first, last = minutes or (-math.inf, math.inf)
        inside = (row for row in self.rows if first <= row.finding.component.minutes <= last)
        table = replace(self, rows=tuple(inside))
        shares = zip(table.rows, table.greatest_shares(), strict=True)
        return replace(self, rows=tuple(row for row, its in shares if 100 * its >= least_percent))

    def greatest_shares(self) -> list[float]:
        """Each row's area over that of all the sample's rows, in the sample where that is most."""
        own = [row.areas for row in self.rows if row.finding.origin == "sample"]
        totals = {file: sum(areas[file] or 0 for areas in own) for file in self.files}
        return [
            max((area or 0) / (totals[file] or math.inf) for file, area in row.areas.items())
            for row in self.rows
        ]

    def __repr__(self) -> str:
        return f"<SampleTable: {counted(len(self), 'row')} by {counted(len(self.files), 'sample')}>"


def sample_headings(files: Sequence[str]) -> list[str]:
    """The files' names, with endings and folders only where those tell them apart.

    >>> sample_headings(["runs/a.cdf", "runs/b.d"]), sample_headings(["x/1/a.d", "x/2/a.d"])
    (['a', 'b'], ['1/a.d', '2/a.d'])
    """
    paths = [PurePath(each) for each in files]
    levels = zip(*(each.parent.parts for each in paths), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    for headings in (
        [each.stem for each in paths],
        [each.name for each in paths],
        ["/".join(each.parts[shared:]) for each in paths],
    ):
        if max(Counter(headings).values(), default=1) == 1:
            return headings
    return list(files)
