"""The library as it stood at one moment, whatever is written meanwhile."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ints
from engine.errors import InputError, damaged
from engine.key import KEY_BYTES, MAX_MW, MW_SHIFT, SERIALS, UserKey
from engine.library.index.across_keys import joined
from engine.library.index.blocks import read_column
from engine.library.index.columns import ARRAY_COLUMNS
from engine.library.index.lent_identity import lacks_identity, with_identity_of
from engine.library.storage.codec import StoredRecord, decode_record
from engine.library.storage.transaction import Transaction
from engine.record import Record
from engine.scanned import Scanned

_RECORDS_AT_ONCE = 64
_MOST_KEPT = 20_000
_NO_ROWS = np.zeros(0, np.intp)
_EVERY_MZ = Scanned()


@dataclass(frozen=True, slots=True)
class PeakLists:
    """The peaks of several records, end to end."""

    mz: Ints
    intensity: Ints
    counts: Ints

    @property
    def starts(self) -> Ints:
        starts: Ints = self.counts.cumsum() - self.counts
        return starts

    @property
    def owner(self) -> Ints:
        """For each peak, which of the records it belongs to."""
        return np.arange(len(self.counts)).repeat(self.counts)


class Snapshot:
    """A record's *row* is its place in key order, and holds for this snapshot only."""

    def __init__(
        self,
        txn: Transaction,
        cache: dict[str, Any],
        hidden: Ints = _NO_ROWS,
        scanned: Scanned = _EVERY_MZ,
        folder: Path | None = None,
    ) -> None:
        self.txn, self.hidden, self.scanned, self.folder = txn, hidden, scanned, folder
        self._cache = cache
        self.scratch: dict[str, Any] = {}
        """Unlike what is `remembered`, this goes when the snapshot does."""

    def without(self, rows: Ints) -> Snapshot:
        """As a search would see the library if these rows were not in it."""
        return Snapshot(self.txn, self._cache, rows, self.scanned, self.folder)

    def within(self, scanned: Scanned) -> Snapshot:
        """As `best` would see the library if its spectra had been scanned so."""
        return Snapshot(self.txn, self._cache, self.hidden, scanned, self.folder)

    def __len__(self) -> int:
        return self.txn.count("names")

    def remembered[T](self, name: str, make: Callable[[], T]) -> T:
        """A value that is kept until the library is next written to."""
        if name not in self._cache:
            self._cache[name] = make()
        value: T = self._cache[name]
        return value

    def column(self, name: str) -> NDArray[Any]:
        return self.remembered(name, lambda: self._load(name))

    def _load(self, name: str) -> NDArray[Any]:
        data = read_column(self.txn, name)
        if len(data) != len(self) * ARRAY_COLUMNS[name].itemsize:
            raise damaged(f"the index's {name} column does not fit its records")
        stored = np.frombuffer(data, ARRAY_COLUMNS[name])
        return joined(self, stored) if name == "compound" else stored

    @property
    def keys(self) -> Ints:
        return self.column("key")

    def rows_between(self, low: UserKey, high: UserKey) -> Ints:
        return np.arange(*self.keys.searchsorted([low.value, high.value + 1]))

    def span_of_mw(self, low: int, high: int) -> tuple[int, int]:
        ends = (min(max(mw, 0), MAX_MW + 1) << MW_SHIFT for mw in (low, high + 1))
        first, end = self.keys.searchsorted(list(ends)).tolist()
        return first, end

    def rows_of_mw(self, low: int, high: int) -> Ints:
        rows = np.arange(*self.span_of_mw(low, high))
        return rows[~np.isin(rows, self.hidden)] if len(self.hidden) else rows

    def row_of(self, key: UserKey) -> int:
        rows = self.rows_between(key, key)
        if not len(rows):
            raise _no_record(key)
        return int(rows[0])

    @property
    def history_length(self) -> int:
        return self.txn.count("history")

    def present_keys(self, keys: Iterable[int], after: int) -> list[int]:
        """What these keys have become since the history had that length."""
        from engine.library.storage.history import present_keys

        return present_keys(self.txn, keys, after)

    def peaks(self, table: str, rows: Ints) -> PeakLists:
        values = self._by_row(table, rows, lambda new: self._values(table, new))
        mz, intensity = np.frombuffer(b"".join(values), "<u2").reshape(-1, 2).T
        counts = np.fromiter(map(len, values), np.intp, len(values)) // 4
        return PeakLists(mz.astype(np.intp), intensity.astype(np.intp), counts)

    def get(self, key: UserKey) -> Record | None:
        return next(self.records_at(self.rows_between(key, key)), None)

    def record(self, key: UserKey) -> Record:
        record = self.get(key)
        if record is None:
            raise _no_record(key)
        return record

    def record_at(self, row: int) -> Record:
        return self.stored_at(np.array([row]))[0].record

    def records_at(self, rows: Ints) -> Iterator[Record]:
        for start in range(0, len(rows), _RECORDS_AT_ONCE):
            for stored in self._read(rows[start : start + _RECORDS_AT_ONCE].tolist()):
                yield stored.record

    def stored_at(self, rows: Ints) -> list[StoredRecord]:
        """As hits, which may owe their structures to their compounds' other records."""
        return self._by_row("records", rows, self._read_as_hits)

    def _read_as_hits(self, rows: list[int]) -> list[StoredRecord]:
        found = self._read(rows)
        for at, (row, stored) in enumerate(zip(rows, found, strict=True)):
            if self.txn.version > 1 and lacks_identity(stored):
                first = (stored.key & -SERIALS) + int(self.column("compound")[row, 0])
                if first != stored.key:
                    (lender,) = self._read([int(self.keys.searchsorted(first))])
                    found[at] = with_identity_of(lender, stored)
        return found

    def _by_row[T](self, name: str, rows: Ints, read: Callable[[list[int]], list[T]]) -> list[T]:
        """Searches keep meeting the same references, so each is read and checked only once."""
        kept: dict[int, T] = self.remembered(f"{name} by row", dict)
        if len(kept) > _MOST_KEPT:  # replaced, not emptied: another thread may be reading it
            kept = self._cache[f"{name} by row"] = {}
        wanted = rows.tolist()
        if new := list(set(wanted).difference(kept)):
            kept.update(zip(new, read(new), strict=True))
        return list(map(kept.__getitem__, wanted))

    def _values(self, table: str, rows: list[int]) -> list[bytes]:
        keys = [key.to_bytes(KEY_BYTES) for key in self.keys[rows].tolist()]
        return self.txn.get_many(table, keys)

    def _read(self, rows: list[int]) -> list[StoredRecord]:
        names, spectra = self._values("names", rows), self._values("spectra", rows)
        known = self.column("standing")[rows].tolist() if self.txn.version > 1 else repeat(None)
        return list(
            map(StoredRecord, self.keys[rows].tolist(), names, spectra, known, strict=False)
        )


def read_record(txn: Transaction, key: UserKey) -> Record | None:
    address = bytes(key)
    names = txn.get("names", address)
    return None if names is None else decode_record(key, names, txn.get("spectra", address) or b"")


def _no_record(key: UserKey) -> InputError:
    return InputError(f"the library has no record with the key {key}")
