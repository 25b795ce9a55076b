"""Filtering the library by whatever has been typed so far."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError
from engine.formula import Formula
from engine.key import UserKey
from engine.library.columns import searchable
from engine.library.lookup import rows_holding
from engine.library.snapshot import Snapshot
from engine.user_input import parse_mw_range, plain

_NO_ROWS = np.zeros(0, np.intp)


class Filtered(NamedTuple):
    rows: Ints
    fields: tuple[str, ...]
    """Those in which the text was found."""


def filter_rows(snapshot: Snapshot, typed: str) -> Filtered:
    """The text's shape says which fields it may be meant for, unless it starts as `name:` does."""
    text = plain(typed)
    field, colon, rest = text.partition(":")
    if colon and field.lower() in _FINDERS:
        text, fields = rest.strip(), [field.lower()]
    else:
        fields = [field for field, shape in _SHAPES.items() if re.fullmatch(shape, text)]
    if not text:
        return Filtered(np.arange(len(snapshot)), ())
    found = {field: _FINDERS[field](snapshot, text) for field in fields}
    chosen = np.zeros(len(snapshot), bool)
    for rows in found.values():
        chosen[rows] = True
    return Filtered(np.flatnonzero(chosen), tuple(field for field in found if len(found[field])))


def _by_key(snapshot: Snapshot, text: str) -> Ints:
    with suppress(InputError):
        return snapshot.rows_between(*(UserKey.parse(text.ljust(12, end)) for end in "0F"))
    return _NO_ROWS


def _by_mw(snapshot: Snapshot, text: str) -> Ints:
    with suppress(InputError):
        return snapshot.rows_of_mw(*parse_mw_range(text.rstrip("-")))
    return _NO_ROWS


def _by_formula(snapshot: Snapshot, text: str) -> Ints:
    """The formula itself if the library has it, else those that start so."""
    with suppress(InputError):
        start = f"\n{Formula.parse(text)}".encode()
        exact = rows_holding(snapshot, "formula", start + b"\n")
        return exact if len(exact) else rows_holding(snapshot, "formula", start)
    return _NO_ROWS


_FINDERS: dict[str, Callable[[Snapshot, str], Ints]] = {
    "key": _by_key,
    "name": lambda snapshot, text: rows_holding(snapshot, "names", searchable(text)),
    "formula": _by_formula,
    "mw": _by_mw,
    "cas": lambda snapshot, text: rows_holding(
        snapshot, "cas", b"\n" + searchable(text.replace("-", "").lstrip("0") or "-")
    ),
}
_SHAPES = {
    "key": r"0\d*|(?!\d{1,4}$)[0-9A-Fa-f]{2,12}",
    "name": r"(?![\d\s-]+$).+|\d-",
    "formula": r"[A-Za-z(\[].*\d.*|[A-Z]{2}.{0,3}",
    "mw": r"[1-9]\d{0,3}(\s*-\s*\d{0,4})?",
    "cas": r"\d{5,}|\d{2,}-[\d-]*",
}
