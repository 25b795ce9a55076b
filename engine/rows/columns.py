"""The table model. JSON, CSV, workbooks, printouts and reports all draw these declarations."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from engine.rows.records import Data


@dataclass(frozen=True)
class Shown[R]:
    """How a column looks to people."""

    place: int
    """Columns stand in this order."""
    heading: str
    text: str | Callable[[R], str] = ""
    """A format for the column's value, or a function of the row."""
    width: int = 0
    """In a printout. With 0 it is only in reports."""
    least_page: int = 0
    """Narrower printouts have no room for it."""
    short_heading: str = ""
    is_words: bool = False
    is_in_reports: bool = True
    printed: Callable[[R], str] | None = None
    """If a printout has it otherwise than a report."""


@dataclass(frozen=True)
class Column[R]:
    name: str
    """In JSON, CSV and workbooks."""
    value: Callable[[R], Any]
    shown: Shown[R] | None = None
    only: Literal["json", "cells", "people"] | None = None
    cell: Callable[[R], Any] | None = None
    """For CSV and workbooks, if joining a list's items with semicolons will not do."""
    sheet_width: int = 0
    digits: int | None = None
    """To which files round it."""

    def data_of(self, row: R) -> Any:
        value = self.value(row)
        return value if value is None or self.digits is None else round(value, self.digits)

    def cell_of(self, row: R) -> Any:
        value = (self.cell or self.data_of)(row)
        return "; ".join(value) if isinstance(value, list) else value

    def text_of(self, row: R) -> str:
        text = self.shown.text if self.shown else ""
        if callable(text):
            return text(row)
        value = self.cell_of(row) if self.digits is None else self.value(row)
        return "" if value is None else format(value, text)

    def through[S](self, part: Callable[[S], R]) -> Column[S]:
        """The same column in a table whose rows hold this one's."""
        same: Any = self
        text = lambda row: self.text_of(part(row))  # noqa: E731
        shown = same.shown and replace(same.shown, text=text, printed=None)
        value, cell = (lambda row: self.data_of(part(row))), (lambda row: self.cell_of(part(row)))
        return Column(self.name, value, shown, self.only, cell, self.sheet_width)


@dataclass(frozen=True)
class Table[R]:
    columns: Sequence[Column[R]]
    rows: Iterable[R] = ()

    def of(self, rows: Iterable[R]) -> Table[R]:
        return replace(self, rows=list(rows))

    def column(self, name: str) -> Column[R]:
        return next(each for each in self.columns if each.name == name)

    @property
    def headings(self) -> list[str]:
        """Of CSV and workbooks."""
        return [each.name for each in self._in("cells")]

    @property
    def sheet_widths(self) -> list[int]:
        return [each.sheet_width or max(12, len(each.name) + 3) for each in self._in("cells")]

    def data(self) -> Iterator[Data]:
        columns = self._in("json")
        return ({each.name: each.data_of(row) for each in columns} for row in self.rows)

    def cells(self) -> Iterator[Data]:
        columns = self._in("cells")
        return ({each.name: each.cell_of(row) for each in columns} for row in self.rows)

    def sheet(self) -> Iterator[Sequence[object]]:
        """The headings, and then each row's cells."""
        columns = self._in("cells")
        yield self.headings
        yield from ([each.cell_of(row) for each in columns] for row in self.rows)

    def for_people(self) -> list[tuple[Column[R], Shown[R]]]:
        shown = [(each, each.shown) for each in self.columns if each.shown]
        return sorted(shown, key=lambda each: each[1].place)

    def _in(self, form: str) -> list[Column[R]]:
        return [each for each in self.columns if each.only in (None, form)]


class Mark[R](NamedTuple):
    """Something that a reader should know of a row, in the one wording that every form has."""

    holds: Callable[[R], object]
    words: str
    sign: str = ""


def marks_of[R](row: R, marks: Iterable[Mark[R]]) -> list[Mark[R]]:
    return [each for each in marks if each.holds(row)]


def key_to[R](rows: Sequence[R], marks: Iterable[Mark[R]]) -> list[str]:
    """A sentence for each mark that any of the rows has."""
    return [sentence(f"{e.sign} {e.words}".strip()) for e in marks if any(map(e.holds, rows))]


def sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."


def percent(probability: float) -> str:
    """Never 100 %, which no library search can promise."""
    return "<1%" if probability < 0.005 else f"{min(probability, 0.99):.0%}"
