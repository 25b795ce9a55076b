"""A table of compounds by samples."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple, overload

from engine.errors import counted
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

    @property
    def areas(self) -> dict[str, float | None]:
        return {file: cell.area if cell else None for file, cell in self.cells.items()}


@dataclass(frozen=True, repr=False)
class SampleTable(Sequence[SampleRow]):
    """In order of time."""

    files: tuple[str, ...]
    rows: tuple[SampleRow, ...]
    retention_used: bool = False
    retention_note: str = ""
    own_times: str = ""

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
