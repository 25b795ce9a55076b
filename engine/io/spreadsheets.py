"""Any small table that a user keeps in a spreadsheet, as rows of cells."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from engine.errors import InputError, quoted
from engine.io.archives import DAMAGE, Member, Unpacker, explain, open_rewindable
from engine.io.cells import Row, check_width, delimiter_of, text_rows, workbook_sheets
from engine.io.lines import LineError
from engine.io.read_options import ReadOptions
from engine.io.signatures import is_workbook
from engine.io.text_file import TextFile
from engine.problems import Problem

_MOST_ROWS = 1_000_000


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    is_text: bool = False
    delimiter: str | None = None
    """None for spaces, and where it is not text."""

    def check_width(self, row: Row, heading: list[str]) -> None:
        """Only in text can a cell be cut in two."""
        if self.is_text:
            check_width(row, heading, self.delimiter)


@contextmanager
def faults_named(name: object) -> Iterator[None]:
    """Puts the file's name, and the line if there is one, before any fault's message."""
    try:
        yield
    except LineError as error:
        raise Problem.of(f"{name}, line {error.line}", error).as_error() from None
    except (OSError, InputError, *DAMAGE) as error:
        raise explain(str(name), error).as_error() from None


def read_table(
    path: str | os.PathLike[str],
    options: ReadOptions | None = None,
    remarks: list[Problem] | None = None,
) -> list[Row]:
    return read_sheet(path, options, remarks).rows


def read_sheet(
    path: str | os.PathLike[str],
    options: ReadOptions | None = None,
    remarks: list[Problem] | None = None,
) -> Sheet:
    """CSV, TSV, spaced text, or a workbook's first sheet that is not empty."""
    with (
        open_rewindable(Path(path)) as stream,
        closing(Unpacker().members(Member(str(path), stream, True))) as members,
    ):
        member = next(members, None)
        if member and is_workbook(member.start()):
            sheets = (_bounded(rows) for _, rows in workbook_sheets(member.stream))
            sheet = Sheet(next(filter(None, sheets), []))
        elif member:
            file = TextFile(member.name, member.stream, options or ReadOptions())
            if file.is_binary:
                raise InputError("it is not a table; save it as CSV or xlsx")
            file.survey()
            sheet = Sheet(_bounded(text_rows(file)), True, delimiter_of(file.head))
            if remarks is not None and file.encoding_remark:
                remarks.append(file.encoding_remark)
    if not member or not sheet.rows:
        raise InputError("the file is empty")
    return sheet


def from_first_numbers(rows: list[Row], is_number: Callable[[str], bool], least: int) -> list[Row]:
    """The rows from the first that has at least so many numbers."""
    counts = (sum(map(is_number, cells)) for _, cells in rows)
    start = next((at for at, count in enumerate(counts) if count >= least), len(rows))
    if not 0 < start < len(rows):
        return rows[start:]
    line, heading = rows[start - 1]
    if any(map(is_number, heading)) and len(heading) <= len(rows[start][1]):
        raise LineError(line, f"{quoted(' '.join(heading))} is not a heading, and lacks a number")
    return rows[start:]


def _bounded(rows: Iterator[Row]) -> list[Row]:
    kept = list(islice(rows, _MOST_ROWS + 1))
    if len(kept) > _MOST_ROWS:
        raise InputError(f"it is past the limit of {_MOST_ROWS:,} rows a table")
    return kept
