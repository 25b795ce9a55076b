"""JCAMP-DX's `(X++(Y..Y))` tables, plain or in the squeezed, difference and duplicate forms."""

import math
import re
from collections.abc import Iterable

from engine.errors import quoted
from engine.io.lines import Line, LineError
from engine.io.numbers import to_number
from engine.limits import MAX_PEAKS

# Each letter stands for a number's sign and first digit.
_SQUEEZED = dict(
    zip("@ABCDEFGHIabcdefghi", [*"0123456789", *(f"-{d}" for d in range(1, 10))], strict=True)
)
_DIFFERENCE = dict(zip("%JKLMNOPQRjklmnopqr", _SQUEEZED.values(), strict=True))
_DUPLICATE = dict(zip("STUVWXYZs", "123456789", strict=True))
_PLAIN = re.compile(r"[+-]?[\d.]+(?:[Ee][+-]\d+)?|\?")
_TOKEN = re.compile(r"[+-]?[\d.]+|[@%A-Za-s][\d.]*|\?")


def ordinates(lines: Iterable[Line], most: int) -> tuple[list[float], list[tuple[int, float]]]:
    """Every Y; and for each line the number of its first Y, with the X that it states."""
    values: list[float] = []
    anchors = []
    repeats_last = False  # a line that ends in a difference has its last Y again on the next
    for line, text in lines:
        pattern = _TOKEN if _PLAIN.sub("", text).strip(" \t,;") else _PLAIN
        if rest := pattern.sub("", text).strip(" \t,;"):
            raise LineError(line, f"{quoted(rest)} cannot be part of a JCAMP-DX table")
        tokens = pattern.findall(text)
        row, in_differences = _row(line, tokens[1:], most)
        if not row:
            continue
        anchors.append((len(values) - repeats_last, to_number(line, tokens[0])))
        if repeats_last and not math.isclose(row.pop(0), values[-1], abs_tol=1e-6):
            raise LineError(line, "its first value does not repeat the last one, as it must")
        values += row
        repeats_last = in_differences
        _check_count(line, len(values), most)
    return values, anchors


def _row(line: int, tokens: list[str], most: int) -> tuple[list[float], bool]:
    row: list[float] = []
    step: float | None = None
    for token in tokens:
        letter, rest = token[0], token[1:]
        if letter in _DIFFERENCE or letter in _DUPLICATE:
            if not row:
                raise LineError(
                    line, f"{quoted(token)} refers to a value before it, and there is none"
                )
            times = 1
            if letter in _DIFFERENCE:
                step = to_number(line, _DIFFERENCE[letter] + rest)
            else:
                times = int(to_number(line, _DUPLICATE[letter] + rest)) - 1
            _check_count(line, len(row) + times, most)
            last = row[-1]
            row += [last + (step or 0) * (n + 1) for n in range(times)]
        else:
            step = None
            row.append(0 if token == "?" else to_number(line, _SQUEEZED.get(letter, letter) + rest))
    return row, step is not None


def _check_count(line: int, count: int, most: int) -> None:
    if count > most:
        what = "peaks a spectrum" if most == MAX_PEAKS else "points a profile"
        raise LineError(line, f"the table is past the limit of {most:,} {what}")
