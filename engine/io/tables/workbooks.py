"""A workbook's sheets, as they look on the screen."""

import re
import warnings
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import IO, Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell

# Its public reader of large files tells neither what is hidden, nor an uncalculated formula.
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from engine.errors import InputError, counted
from engine.io.cells import Row, cell_text
from engine.io.tables.sheet import NO_VALUE, CellLimit, Sheet
from engine.problems import Kind, Problem

_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*]|[_*].')
_AFTER_THE_NUMBER = re.compile(r'[0#?]((?:"[^"]*"|\\.| )+)(?:[_*].)*$')
_TRUE = ("1", "true")


def workbook_sheets(name: str, stream: IO[bytes], wanted: Collection[str]) -> list[Sheet]:
    """Those that hold anything. A hidden one comes without its rows, unless it is `wanted`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not concern us
            book, limit = openpyxl.load_workbook(stream, read_only=True), CellLimit()
            sheets = [_sheet(name, each, wanted, limit) for each in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None
    return [each for each in sheets if each.rows or each.is_hidden]


def _sheet(name: str, source: Any, wanted: Collection[str], limit: CellLimit) -> Sheet:
    if source.sheet_state != "visible" and source.title.casefold() not in wanted:
        return Sheet([], source.title, is_hidden=True)
    with source._get_source() as xml:
        parser = _Parser(xml, source)
        rows = limit.kept(parser.rows())
    hidden = [line for line, _ in rows if line in parser.hidden_rows]
    parser.fill_merged(rows)
    notes = []
    if hidden:
        cause = f"passed over {counted(len(hidden), 'hidden row')}, from line {hidden[0]} on"
        notes.append(Problem(f"{name}, sheet {source.title}", cause, Kind.REMARK))
    shown = [row for row in rows if row[0] not in parser.hidden_rows]
    return Sheet(
        shown,
        source.title,
        hidden_columns=parser.hidden_columns(),
        units=parser.units,
        notes=tuple(notes),
    )


@lru_cache(maxsize=256)
def _unit_in(number_format: str) -> str:
    found = _AFTER_THE_NUMBER.search(number_format.replace("General", "0"))
    return re.sub(r'["\\]', "", found[1]).strip() if found else ""


class _Parser(WorkSheetParser):
    def __init__(self, xml: IO[bytes], sheet: Any) -> None:
        book = sheet.parent
        super().__init__(
            xml,
            sheet._shared_strings,
            True,
            book.epoch,
            book._date_formats,
            book._timedelta_formats,
        )
        self.hidden_rows: set[int] = set()
        self.units: dict[tuple[int, int], str] = {}
        self._sheet, self._formats = sheet, {0: "General"}
        # Programs that cannot calculate store 0 for each formula, and ask Excel to put that right.
        parts = (each for each in book._archive.namelist() if each.endswith("/workbook.xml"))
        self._has_false_zeros = any(b'fullCalcOnLoad="1"' in book._archive.read(e) for e in parts)

    def rows(self) -> Iterator[Row]:
        for line, found in self.parse():
            if self.row_dimensions.pop(str(line), {}).get("hidden") in _TRUE:
                self.hidden_rows.add(line)
            texts = {each["column"]: text for each in found if (text := self._text(each))}
            yield line, [texts.get(at, "") for at in range(1, max(texts, default=0) + 1)]

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        is_missing = cell["value"] is None and element.get("t") != "str"
        is_doubtful = cell["value"] == 0 and self._has_false_zeros
        if (is_missing or is_doubtful) and element.find(FORMULA_TAG) is not None:
            cell["value"] = NO_VALUE
        return cell

    def hidden_columns(self) -> frozenset[int]:
        spans = (each for each in self.column_dimensions.values() if each.get("hidden") in _TRUE)
        return frozenset(at for e in spans for at in range(int(e["min"]) - 1, int(e["max"]))[:999])

    def fill_merged(self, rows: list[Row]) -> None:
        """A cell that is merged over several rows speaks for each of them."""
        by_line = dict(rows)
        for span in self.merged_cells.mergeCell if self.merged_cells else ():
            at, first = span.min_col - 1, by_line.get(span.min_row, [])
            for line in range(span.min_row + 1, min(span.max_row, max(by_line, default=0)) + 1):
                if at < len(first) and (cells := by_line.get(line)):
                    cells += [""] * (at + 1 - len(cells))
                    cells[at] = first[at]

    def _text(self, cell: dict[str, Any]) -> str:
        value, style = cell["value"], cell["style_id"]
        if cell["data_type"] != "n" or not isinstance(value, int | float):
            return cell_text(value)
        if style not in self._formats:
            whole = ReadOnlyCell(self._sheet, **cell).number_format or ""
            self._formats[style] = whole.partition(";")[0]
        if unit := _unit_in(self._formats[style]):
            self.units[cell["row"], cell["column"] - 1] = unit
        if "%" in _LITERAL.sub("", self._formats[style]):
            return cell_text(float(f"{100 * value:.15g}")).removesuffix(".0") + "%"
        return cell_text(value)
