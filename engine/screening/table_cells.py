"""What the target list and the table of standards have in common."""

from engine.errors import quoted
from engine.hints import Hint
from engine.io.numbers import NumberReader
from engine.io.spreadsheets import Sheet
from engine.problems import Kind, Problem

EMPTY = ("", "-", "na", "n/a", "none")
"""What people write, in lower case, in a cell that has no value."""


def guessed_decimals(path: str, sheet: Sheet, numbers: NumberReader) -> list[Problem]:
    """A file that is not parted by commas may be from where a point marks thousands."""
    if not (numbers.first_guess and sheet.is_text and sheet.delimiter != ","):
        return []
    cause = f"the point in {quoted(numbers.first_guess)} was taken for decimals, not thousands"
    return [Problem(path, cause, Kind.REMARK, Hint.DECIMAL)]
