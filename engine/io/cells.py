"""Rows of cells out of delimited text and workbooks, for every reader of tables."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from engine.errors import quoted
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.text_file import TextFile
from engine.limits import MAX_LINE_BYTES
from engine.user_input import GROUPED

Row = tuple[int, list[str]]

_NUMBER = r"\d++(?:[.,]\d++)?+(?:[eE][+-]?\d++)?+"
PAIRS = re.compile(
    rf"(?<![\d.])(?:{_NUMBER}:{_NUMBER}(?:(?:[ ;]++|, ){_NUMBER}:{_NUMBER})++"
    rf"|(?:\({_NUMBER}\|{_NUMBER}\) ?){{2,}}+)"
)
"""A whole spectrum in one cell."""

_DELIMITERS = ("\t", ";", "|", ",")
_PARTS_PAIRS = re.compile(r"(:[\d.]++);(?= ?[\d.]++:\d)|(?<=\d)\|(?=[\d.]++\))")
_SAMPLE_LINES = 200
_WORD = r"(?:C?\d+(?:[.,]\d+)*|min|sec|s)"


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def cell_text(value: object) -> str:
    """A true number such as 1.234 gains a 0, so that its point cannot pass for thousands."""
    text = "" if value is None else str(value).strip()
    return f"{text}0" if isinstance(value, float) and GROUPED["."].fullmatch(text) else text


def check_width(row: Row, heading: list[str], delimiter: str | None) -> None:
    """Refuse cells under no heading, as when a number's comma has cut it in two.

    `delimiter` is None for spaces. Words may follow there, as they may under a blank heading.
    """
    line, cells = row
    headed = len(heading)
    while headed and not heading[headed - 1]:
        headed -= 1
    for at, cell in enumerate(cells[headed:], headed):
        if cell[:1].isdigit() or (cell and delimiter and at >= len(heading)):
            way_out = (
                f"put quotes round a cell that holds {delimiter!r}, or head every column"
                if delimiter
                else "write each number without spaces, or head every column"
            )
            raise LineError(
                line, f"the row has more cells than headings, from {quoted(cell)} on; {way_out}"
            )


def numbers_of_rows(rows: Callable[[], Iterable[Row]], decimal: str | None) -> NumberReader:
    return NumberReader(decimal, lambda: ((cell, None) for _, cells in rows() for cell in cells))


def delimiter_of(head: str) -> str | None:
    """None for spaces."""
    if declared := re.match(r'\s*"?sep=(.)', head, re.I):
        return declared[1]
    lines = head.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    lines = [re.sub(r'"[^"]*"', "0", line) for line in lines if line.strip()]
    lines = [_PARTS_PAIRS.sub(r"\1 ", line) for line in lines]

    if headed := re.fullmatch(
        r"[A-Za-z_]+([\t;|,])(?:[A-Za-z_]+\1){3,}[A-Za-z_]+", "".join(lines[:1])
    ):
        return headed[1]

    def agreeing(delimiter: str) -> int:
        """How many lines it cuts into the same number of cells."""
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    # Decimal commas can be on every line too, so a comma must do clearly better than the others.
    best = max(_DELIMITERS, key=lambda each: agreeing(each) * (0.7 if each == "," else 1))
    with_it = [line for line in lines if best in line]
    if 3 * len(with_it) < len(lines) or (best == "," and _commas_are_in_numbers(with_it)):
        return None
    return best


def _commas_are_in_numbers(lines: list[str]) -> bool:
    """As in `41 100,5` or `4.5 1,100`, where spaces part the cells."""

    def is_spaced(words: list[str]) -> bool:
        return len(words) > 1 and (
            all(re.fullmatch(r"\d+(,\d+)?", word) for word in words)
            or (
                all(re.fullmatch(_WORD, word) for word in words)
                and any("," not in word and word[-1].isdigit() for word in words)
            )
        )

    return 2 * sum(is_spaced(line.split()) for line in lines) >= len(lines)


def text_rows(file: TextFile) -> Iterator[Row]:
    """Blank rows are left out."""
    delimiter = delimiter_of(file.head)
    if delimiter is None:
        yield from ((number, line.split()) for number, line in file.lines() if line.strip())
        return
    csv.field_size_limit(max(csv.field_size_limit(), 4 * MAX_LINE_BYTES))
    reader = csv.reader(
        (f"{line}\n" for _, line in file.lines()), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and not cells[0].lower().startswith("sep="):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise LineError(line, f"a quotation mark is not closed ({error})") from None
