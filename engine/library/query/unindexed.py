"""Items of the records that the index lacks, read from the records when they are first wanted.

An earlier msls may still write to the library, and would leave a new column of the index stale.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.library.index.snapshot import Snapshot
from engine.library.storage.codec import decode_measuring, decode_provenance
from engine.measuring import Measuring
from engine.provenance import Provenance


class Shared[T](NamedTuple):
    """A value for each row of the library. Many rows have the same, so each is kept once."""

    values: list[T]
    place_of_row: Ints

    def rows_where(self, fits: Callable[[T], bool], rows: Ints) -> Ints:
        fitting = np.array(list(map(fits, self.values)), bool)
        found: Ints = rows[fitting[self.place_of_row[rows]]]
        return found


def provenances(snapshot: Snapshot) -> Shared[Provenance | None]:
    return snapshot.remembered("provenances", lambda: _gathered(snapshot, decode_provenance))


def measurings(snapshot: Snapshot) -> Shared[Measuring]:
    return snapshot.remembered("measurings", lambda: _gathered(snapshot, decode_measuring))


def _gathered[T: Hashable](snapshot: Snapshot, decode: Callable[[bytes], T]) -> Shared[T]:
    places: dict[T, int] = {}
    names = (value for _, value in snapshot.txn.items("names"))
    of_row = np.fromiter((places.setdefault(decode(each), len(places)) for each in names), np.intp)
    return Shared(list(places), of_row)
