"""The filter's terms that ask about a record, and not about its compound."""

import operator
import re

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError, quoted
from engine.library.index.columns import searchable
from engine.library.index.snapshot import Snapshot
from engine.library.query.unindexed import measurings, provenances
from engine.provenance import NOT_RECORDED

LAST_IMPORT = "import:last"
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}


def that_came_from(snapshot: Snapshot, rows: Ints, text: str) -> Ints:
    wanted = _unquoted("from", text)
    return provenances(snapshot).rows_where(
        lambda each: wanted in searchable(each.came_from if each else NOT_RECORDED), rows
    )


def with_instrument(snapshot: Snapshot, rows: Ints, text: str) -> Ints:
    wanted = _unquoted("instrument", text)
    return measurings(snapshot).rows_where(
        lambda each: any(wanted in searchable(x) for x in (each.instrument, each.instrument_type)),
        rows,
    )


def _unquoted(field: str, text: str) -> bytes:
    if not (wanted := searchable(text.strip('"'))):
        raise InputError(f"{field}: needs a value after it")
    return wanted


def qualities(snapshot: Snapshot) -> Floats:
    """To two places, as they are shown."""
    if snapshot.txn.version == 1:
        raise InputError("a library of format 1 has no qualities until it is upgraded")
    shown: Floats = np.round(snapshot.column("standing")["quality"].astype(float), 2)
    return shown


def with_quality(snapshot: Snapshot, rows: Ints, text: str) -> Ints:
    for sign, limit in _limits(text):
        rows = rows[_COMPARISONS[sign](qualities(snapshot)[rows], limit)]
    return rows


def _limits(text: str) -> list[tuple[str, float]]:
    """
    >>> _limits("<0.5"), _limits("0.2 - 0,8")
    ([('<', 0.5)], [('>=', 0.2), ('<=', 0.8)])
    """
    packed = "".join(text.split())
    if found := re.fullmatch(rf"([<>]=?|=)?{_NUMBER}", packed):
        stated = [(found[1] or "=", found[2])]
    elif found := re.fullmatch(rf"{_NUMBER}(?:-|to){_NUMBER}", packed):
        stated = [(">=", found[1]), ("<=", found[2])]
    else:
        raise InputError(f"{quoted(text)} is not a quality: write it like <0.5, >=0.9 or 0.2-0.5")
    limits = [(sign, float(number.replace(",", "."))) for sign, number in stated]
    if any(limit > 1 for _, limit in limits):
        raise InputError(f"{quoted(text)} is not a quality, which runs from 0 to 1")
    if limits[0][1] > limits[-1][1]:
        raise InputError(f"the range {quoted(text)} runs backwards: put the lower quality first")
    return limits


def of_import(snapshot: Snapshot, rows: Ints, text: str) -> Ints:
    if text.lower() != "last":
        raise InputError(f"write {LAST_IMPORT} for the last import, or from:FILE for another")
    return rows[
        np.isin(snapshot.keys[rows], snapshot.remembered(LAST_IMPORT, lambda: _last(snapshot)))
    ]


def _last(snapshot: Snapshot) -> list[int]:
    """By the steps for undo, which also know what an earlier msls imported."""
    from engine.library.undo import actions

    action = next((each for each in actions(snapshot.txn) if each.added), None)
    return snapshot.present_keys(action.added, after=action.history[1]) if action else []
