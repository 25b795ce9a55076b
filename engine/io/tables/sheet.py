"""A sheet of a workbook, or a text file, as rows of cells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from engine.io.cells import Row
from engine.io.lines import LineError
from engine.limits import MAX_TABLE_CELLS
from engine.problems import Problem

NO_VALUE = "a formula without a value"
"""Stands in such a cell, so that no reader can take it for an empty one."""
_LETTERS_A_CELL = 64


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    title: str = ""
    """Empty for a text file."""
    is_text: bool = False
    delimiter: str | None = None
    """None for spaces, and where it is not text."""
    is_hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    units: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By line and column, what a cell's format shows after its number, as `0.0" mg/L"` does."""
    notes: tuple[Problem, ...] = ()


class CellLimit:
    """Counts the cells of one file. A long text counts as several."""

    def __init__(self) -> None:
        self._count = 0

    def kept(self, rows: Iterable[Row]) -> list[Row]:
        kept = []
        for line, cells in rows:
            self._count += 1 + len(cells) + sum(map(len, cells)) // _LETTERS_A_CELL
            if self._count > MAX_TABLE_CELLS:
                raise LineError(line, f"it is past the limit of {MAX_TABLE_CELLS:,} cells a table")
            if any(cells):
                kept.append((line, cells))
        return kept
