"""Text and numbers as people type them."""

import math
import re
import unicodedata

from engine.errors import InputError, quoted


def plain(text: str) -> str:
    """Full-width characters and subscripts as their ordinary forms, trimmed.

    >>> plain(" Ｃ₂Ｈ６O ")
    'C2H6O'
    """
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def number_or_none(text: str) -> float | None:
    """A finite number, written with a decimal point or a decimal comma."""
    text = plain(text).replace(",", ".")
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in text else None


def parse_number(text: str, what: str) -> float:
    value = number_or_none(text)
    if value is None:
        raise InputError(f"{what} must be a number, not {quoted(text)}")
    return value


def parse_whole(text: str, what: str, low: int, high: int) -> int:
    value = number_or_none(text)
    if value is None or value != int(value) or not low <= value <= high:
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
