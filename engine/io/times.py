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
_OTHER_UNITS = ("h", "hr", "hrs", "hours", "ms", "msec", "scan", "scans")
_TIME = re.compile(
    r"time|zeit|temps|tiempo|時間|时间|"
    r"(?<![a-z])(r\.? ?t|t\.?r)(min|sec|s)?(?![a-z])"
)
_NOT_THE_APEX = re.compile(
    r"start|begin|stop|left|right|range|width|window|toler|delta|diff|dev|shift|dead|dwell|date|"
    r"stamp|relative|[±δ]|\b(end|from|to|sd|rsd|rel|max)\b|rtmax"
)


def names_time(heading: str) -> bool:
    """Whether a column under it holds the times of peaks' tops.

    >>> [names_time(each) for each in ("R.T.", "row retention time", "min", "RT window")]
    [True, True, True, False]
    """
    words = plain(heading[:80]).lower().replace("_", " ")
    is_bare_unit = is_time_unit(re.sub(r"^(t|ret|retention|apex)\W+", "", words).strip("#()[] "))
    return bool(_TIME.search(words) or is_bare_unit) and not _NOT_THE_APEX.search(words)


def unit_in_heading(heading: str) -> str | None:
    words = re.findall(r"[^\W\d_]+", plain(heading[:80]).lower())
    units = (re.sub(r"^(rt|time)", "", each) for each in reversed(words))
    return next((each for each in units if each in (*_A_MINUTE, *_OTHER_UNITS)), None)


def unit_in_cell(cell: str) -> str:
    return _parts(cell, "")[1]


def without_unit(cell: str) -> str:
    text, unit = _parts(cell, "")
    return text if is_time_unit(unit) else cell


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
