"""Columns of numbers, whose points and commas may mark decimals or thousands."""

import math
import re
from collections.abc import Sequence

from engine.errors import quoted
from engine.hints import Hint
from engine.io.lines import Line, LineError
from engine.user_input import plain

_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def to_number(line: int, text: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise LineError(line, f"{quoted(text)} is not a number")
    return value


def is_number(text: str) -> bool:
    """In any convention."""
    return bool(_NUMBER.fullmatch(_digits(text).replace(",", "").replace(".", "")))


def read_columns(
    mz: Sequence[Line], intensity: Sequence[Line], decimal: str | None
) -> tuple[list[float], list[float]]:
    """Numbers from cells, with the decimal mark that the cells themselves give away."""
    mz = [(line, _digits(cell)) for line, cell in mz]
    intensity = [(line, _digits(cell)) for line, cell in intensity]
    mark = {"point": ".", "comma": ","}[decimal] if decimal else _decimal_mark(mz, intensity)
    return [_read(*cell, mark) for cell in mz], [_read(*cell, mark) for cell in intensity]


def _digits(cell: str) -> str:
    return _SPACED_THOUSANDS.sub("", plain(cell).removesuffix("%").strip())


def _decimal_mark(mz: Sequence[Line], intensity: Sequence[Line]) -> str:
    for _, cell in (*mz, *intensity):
        marks = re.findall(r"[.,]", cell)
        if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(cell)):
            return str(marks[-1])
        if len(marks) > 1 and _GROUPED[marks[0]].fullmatch(cell):
            return "." if marks[0] == "," else ","
    for _, cell in mz:
        if found := re.match(r"\d{2,}([.,])", cell):  # as thousands, it would be past any m/z
            return found[1]
    unsure = [(line, cell) for line, cell in intensity if "," in cell]
    if unsure and len(unsure) < len(intensity):
        line, cell = unsure[0]
        raise LineError(
            line,
            f"the comma in {quoted(cell)} may mark decimals or thousands",
            Hint.DECIMAL,
        )
    return "," if unsure else "."


def _read(line: int, cell: str, mark: str) -> float:
    thousands = "," if mark == "." else "."
    whole, point, fraction = cell.partition(mark)
    if _GROUPED[thousands].fullmatch(whole):
        whole = whole.replace(thousands, "")
    if not is_number(cell):
        raise LineError(line, f"{quoted(cell)} is not a number" if cell else "a number is missing")
    if thousands in whole + fraction:
        raise LineError(line, f"{quoted(cell)} is not a number with '{mark}' as the decimal mark")
    return to_number(line, whole + "." * len(point) + fraction)
