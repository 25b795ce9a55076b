"""Finding records by key, name, formula, molecular weight and CAS number."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints
from engine.formula import Formula
from engine.key import UserKey
from engine.library.columns import searchable
from engine.library.index import read_column
from engine.library.snapshot import Snapshot


@dataclass(frozen=True, kw_only=True)
class Lookup:
    """A record must meet every condition that is given."""

    keys: tuple[UserKey, UserKey] | None = None
    name: str | None = None
    """Any part of any of its names, in any letter case."""
    formula: Formula | None = None
    mw: tuple[int, int] | None = None
    cas: str | None = None


def find_rows(snapshot: Snapshot, lookup: Lookup) -> Ints:
    found = []
    if lookup.keys:
        found.append(snapshot.rows_between(*lookup.keys))
    if lookup.mw:
        found.append(snapshot.rows_of_mw(*lookup.mw))
    if lookup.name:
        found.append(rows_holding(snapshot, "names", searchable(lookup.name)))
    if lookup.formula:
        found.append(rows_holding(snapshot, "formula", f"\n{lookup.formula}\n".encode()))
    if lookup.cas:
        found.append(rows_holding(snapshot, "cas", f"\n{lookup.cas.replace('-', '')}\n".encode()))
    rows = found.pop() if found else np.arange(len(snapshot))
    for others in found:
        rows = np.intersect1d(rows, others, assume_unique=True)
    return rows


def rows_holding(snapshot: Snapshot, column: str, wanted: bytes) -> Ints:
    """Rows of a text column that hold these bytes. A line feed stands for either end of a cell."""

    def load() -> tuple[Ints, Ints]:
        text = np.frombuffer(b"\n" + read_column(snapshot.txn, column), np.uint8)
        return text, np.flatnonzero(text == ord("\n"))

    text, line_starts = snapshot.remembered(column, load)
    if not wanted:
        return np.arange(len(snapshot))
    places = np.flatnonzero(text[: max(0, len(text) - len(wanted) + 1)] == wanted[0])
    for offset, byte in enumerate(wanted[1:], 1):
        places = places[text[places + offset] == byte]
    rows = line_starts.searchsorted(places, side="right") - 1
    distinct: Ints = rows[np.diff(rows, prepend=-1) > 0]
    return distinct
