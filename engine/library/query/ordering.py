"""Putting records in order by one of their items."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.key import MW_SHIFT
from engine.library.index.snapshot import Snapshot
from engine.library.query.record_terms import qualities
from engine.library.query.text_columns import text_cells
from engine.library.query.unindexed import Shared, measurings, provenances

SortItem = Literal[
    "key", "mw", "formula", "name", "instrument", "energy", "quality", "date", "from"
]


class Order(NamedTuple):
    by: SortItem
    is_falling: bool = False


def in_order(snapshot: Snapshot, rows: Ints, order: Order) -> Ints:
    """Equal records keep to key order, and those that lack the item come last either way."""
    ranks = snapshot.remembered(f"ranks by {order.by}", lambda: _RANKS[order.by](snapshot))
    rows = np.sort(rows)
    return rows[np.argsort(-ranks[rows] if order.is_falling else ranks[rows], kind="stable")]


def _ranks_of[T](values: Sequence[T], key: Callable[[T], Any] | None = None) -> Floats:
    """Each value's place among the different ones. An empty one has NaN, which is sorted last."""
    different: set[Any] = set(filter(None, values))
    places = {value: place for place, value in enumerate(sorted(different, key=key))}
    return np.array([places.get(value, np.nan) for value in values], float)


def _shared_ranks[T](shared: Shared[T], item: Callable[[T], object]) -> Floats:
    return _ranks_of([item(each) for each in shared.values])[shared.place_of_row]


def _by_atoms(formula: bytes) -> list[tuple[bytes, int]]:
    """As in a formula index: C2H6 comes before C10H8."""
    return [(atom, int(count or 1)) for atom, count in re.findall(rb"([A-Z][a-z]?)(\d*)", formula)]


_RANKS: dict[SortItem, Callable[[Snapshot], Floats]] = {
    "key": lambda snapshot: np.arange(len(snapshot), dtype=float),
    "mw": lambda snapshot: (snapshot.keys >> MW_SHIFT).astype(float),
    "formula": lambda snapshot: _ranks_of(text_cells(snapshot, "formula"), _by_atoms),
    "name": lambda snapshot: _ranks_of(
        [x.partition(b"\t")[0] for x in text_cells(snapshot, "names")]
    ),
    "instrument": lambda snapshot: _shared_ranks(
        measurings(snapshot), lambda x: x.instrument.casefold()
    ),
    "energy": lambda snapshot: _shared_ranks(measurings(snapshot), lambda x: x.electron_volts),
    "quality": qualities,
    "date": lambda snapshot: _shared_ranks(provenances(snapshot), lambda x: x and x.added_at),
    "from": lambda snapshot: _shared_ranks(
        provenances(snapshot), lambda x: x and x.came_from.casefold()
    ),
}
