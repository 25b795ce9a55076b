"""Writing rows of cells as CSV, TSV or a workbook."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.io.output_file import ending_of, whole_file, write_text
from engine.io.safe_text import csv_line, printable

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": ",", "": ","}
_LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576


class Worksheet(NamedTuple):
    title: str
    rows: Iterable[Sequence[object]]
    widths: Sequence[int] = ()
    """With these, the heading is bold, and it and the first column stay in view."""


def check_table_ending(path: Path) -> None:
    """For refusing before the work is done, rather than after it."""
    if (ending := ending_of(path)) not in (*_DELIMITERS, "xlsx"):
        raise InputError(f"cannot write {path}: a table is .csv, .tsv or .xlsx, not .{ending}")


def write_table(rows: Iterable[Sequence[object]], path: Path, widths: Sequence[int] = ()) -> None:
    """In the format that the ending names; .txt, or none, gives CSV. Text is never a formula."""
    check_table_ending(path)
    if delimiter := _DELIMITERS.get(ending_of(path)):
        # By the first mark Excel knows UTF-8.
        write_text(chain("\ufeff", (csv_line(row, delimiter) for row in rows)), path)
    else:
        write_workbook([Worksheet("msls", rows, widths)], path)


def write_workbook(worksheets: Iterable[Worksheet], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: object, row: int) -> object:
        if value is None or (isinstance(value, Real) and math.isfinite(value)):
            return value
        text = printable(str(value)).replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")
        if len(text) > _LONGEST_CELL:
            raise too_much(f"row {row} has a cell past the limit of {_LONGEST_CELL:,} characters")
        written = WriteOnlyCell(sheet, text)
        written.data_type = "s"
        if widths and row == 1:
            written.font = Font(bold=True)
        return written

    def too_much(cause: str) -> InputError:
        return InputError(f"cannot write {path} as a workbook: {cause}; CSV has no such limit")

    with whole_file(path) as file:
        book = Workbook(write_only=True)
        for title, rows, widths in worksheets:
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "B2" if widths else None
            for column, width in enumerate(widths, 1):
                sheet.column_dimensions[get_column_letter(column)].width = width
            try:
                for number, row in enumerate(rows, 1):
                    if number > _MOST_ROWS:
                        raise too_much(f"it is past the limit of {_MOST_ROWS:,} rows")
                    sheet.append([cell(value, number) for value in row])
            finally:
                sheet.close()
        packed = io.BytesIO()  # a zip is written with seeks, which gzip and pipes do not allow
        book.save(packed)
        file.write(packed.getbuffer())
