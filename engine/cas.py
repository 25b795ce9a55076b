"""CAS registry numbers."""

import re

from engine.errors import InputError, quoted
from engine.user_input import plain

_BETWEEN = r" *+[-‐‑–ー]? *+"
_CAS = re.compile(rf"0*([1-9]\d{{1,6}}){_BETWEEN}(\d\d){_BETWEEN}(\d)")


def cas_or_none(text: str) -> str | None:
    """The number with its hyphens, however it was written.

    >>> cas_or_none("64175"), cas_or_none("000064-17-5"), cas_or_none("NA")
    ('64-17-5', '64-17-5', None)
    """
    found = _CAS.fullmatch(plain(text))
    return "-".join(found.groups()) if found else None


def parse_cas(text: str) -> str:
    cas = cas_or_none(text)
    if cas is None:
        raise InputError(f"{quoted(text)} is not a CAS number: write it like 64-17-5 or 64175")
    return cas


def check_digit(cas: str) -> str:
    """The digit that the number should end in."""
    digits = reversed(cas.replace("-", "")[:-1])
    return str(sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 10)
