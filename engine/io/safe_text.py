"""Keeping users' text from acting as anything but text."""

import csv
import io
import re
from collections.abc import Iterable

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def printable(text: str) -> str:
    r"""With control characters spelt out, so that a terminal shows them and does not obey them.

    >>> print(printable("\x1b[2J"))
    \x1b[2J
    """
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def csv_line(cells: Iterable[object], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    line = io.StringIO()
    guarded = (_guarded(cell) if isinstance(cell, str) else cell for cell in cells)
    csv.writer(line, delimiter=delimiter, lineterminator="\n").writerow(guarded)
    return line.getvalue()


def _guarded(cell: str) -> str:
    return f"'{printable(cell)}" if _FORMULA.match(cell) else printable(cell)


def unguarded(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
