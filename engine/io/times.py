"""A time in a cell, which may carry its unit."""

import re

from engine.errors import InputError, quoted
from engine.io.numbers import NumberReader, Sample
from engine.user_input import plain

_A_MINUTE = {
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten", "分"), 1),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "秒"), 60),
}
_WITH_UNIT = re.compile(r"([\d.,]+)\s*([^\W\d_]+)\.?")
_LONGEST_MINUTES = 1000


def is_time_unit(text: str) -> bool:
    return text.lower().rstrip(".") in _A_MINUTE


def units_a_minute(unit: str) -> int:
    if not is_time_unit(unit):
        raise InputError(f"times are in min or s, not {quoted(unit)}")
    return _A_MINUTE[unit.lower().rstrip(".")]


def time_sample(cell: str, unit: str) -> Sample:
    """Its number as written, and what that can be. `unit` holds if the cell names none."""
    text, unit = _parts(cell, unit)
    longest = _LONGEST_MINUTES * (units_a_minute(unit) if is_time_unit(unit) else 1)
    return text, lambda time: time < longest


def read_minutes(cell: str, unit: str, what: str, numbers: NumberReader) -> float:
    """
    >>> read_minutes("90 s", "min", "the time", NumberReader())
    1.5
    """
    per_minute = units_a_minute(_parts(cell, unit)[1])
    text, possible = time_sample(cell, unit)
    return numbers.required(text, what, possible) / per_minute


def _parts(cell: str, unit: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(plain(cell))
    return (found[1], found[2]) if found else (cell, unit)
