"""Text and numbers as people type them."""

import math
import re
import unicodedata
from collections.abc import Callable

from engine.errors import InputError, quoted

Possible = Callable[[float], bool]
"""Whether a quantity can have that value."""

GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def plain(text: str) -> str:
    """Full-width characters and subscripts as their ordinary forms, trimmed.

    >>> plain(" Ｃ₂Ｈ６O ")
    'C2H6O'
    """
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def readings(text: str) -> dict[str, float]:
    """Its finite value under each decimal mark with which it is a number.

    >>> readings("1,200"), readings("1.200,5")
    ({'.': 1200.0, ',': 1.2}, {',': 1200.5})
    """
    found = {}
    for mark, thousands in (".,", ",."):
        whole, point, fraction = text.partition(mark)
        if thousands in whole and GROUPED[thousands].fullmatch(whole):
            whole = whole.replace(thousands, "")
        if thousands not in whole + fraction:
            digits = f"{whole}.{fraction}" if point else whole
            if NUMBER.fullmatch(digits) and math.isfinite(value := float(digits)):
                found[mark] = value
    return found


def number_or_none(text: str, possible: Possible | None = None) -> float | None:
    """A typed number, with a decimal point or comma. `1,200` is none, unless `possible` settles it.

    >>> number_or_none("1,2"), number_or_none("1,200"), number_or_none("1,200", lambda x: x < 99)
    (1.2, None, 1.2)
    """
    text = plain(text)
    values = readings(text)
    if "," not in text and "." in values:
        return values["."]
    left = [each for each in values.values() if len(values) == 1 or not possible or possible(each)]
    return left[0] if len(left) == 1 else None


def parse_number(text: str, what: str, possible: Possible | None = None) -> float:
    value = number_or_none(text, possible)
    if value is None and (values := readings(plain(text))):
        either = " or ".join(map(number_text, values.values()))
        raise InputError(f"{what} {quoted(text)} may mean {either}; type it without the comma")
    if value is None:
        raise InputError(f"{what} must be a number, not {quoted(text)}")
    return value


def parse_whole(text: str, what: str, low: int, high: int) -> int:
    value = number_or_none(text, float.is_integer)
    if value is None or not value.is_integer() or not low <= value <= high:
        raise InputError(f"{what} must be a whole number from {low} to {high}, not {quoted(text)}")
    return int(value)


def parse_mw_range(text: str) -> tuple[int, int]:
    """One molecular weight, or a range.

    >>> parse_mw_range("100-300"), parse_mw_range("178")
    ((100, 300), (178, 178))
    """
    found = re.fullmatch(r"(\d{1,5})(?:\s*(?:[-–~:\s]|\.\.|to)\s*(\d{1,5}))?", plain(text), re.I)
    if not found:
        raise InputError(f"{quoted(text)} is not a molecular weight or a range such as 100-300")
    low, high = int(found[1]), int(found[2] or found[1])
    if low > high:
        raise InputError(f"the range {low}-{high} runs backwards: put the lower weight first")
    return low, high


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def possible_minutes(value: float) -> bool:
    """No run lasts as long as `5,278` would with a thousands comma."""
    return value < 1000


def parse_time_range(text: str) -> tuple[float, float]:
    """In minutes. Either end may be left open.

    >>> parse_time_range("2.5-10"), parse_time_range("2-")
    ((2.5, 10.0), (2.0, inf))
    """
    ends = re.split(r"\s*(?:[-–:]|to)\s*", plain(text).lower().removesuffix("min").strip())
    if len(ends) != 2:
        raise InputError(f"{quoted(text)} is not a range of minutes, such as 2-10 or 2-")
    first, last = (
        parse_number(each, "a time", possible_minutes) if each else None for each in ends
    )
    return first or 0.0, math.inf if last is None else last
