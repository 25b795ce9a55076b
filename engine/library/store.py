"""The library of reference spectra."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from engine.key import UserKey
from engine.library import history
from engine.library.environment import Environment, Transaction
from engine.library.history import FormerRecord
from engine.library.prepared import prepare
from engine.library.snapshot import Snapshot, read_record
from engine.library.writer import Writer
from engine.record import Entry, Record

T = TypeVar("T")


class Library:
    """A folder of LMDB files that many processes may read and write at once.

    Open it once in a process; threads may share it. Each write is whole or absent.
    """

    def __init__(
        self, path: str | os.PathLike[str], *, create: bool = False, read_only: bool = False
    ) -> None:
        self.path = Path(path)
        self.read_only = read_only
        self._environment = Environment(self.path, create=create, read_only=read_only)
        self._cache: tuple[int, dict[str, Any]] = (-1, {})

    def close(self) -> None:
        self._environment.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __len__(self) -> int:
        with self.snapshot() as snapshot:
            return len(snapshot)

    def __getitem__(self, key: UserKey) -> Record:
        with self.snapshot() as snapshot:
            return snapshot.record(key)

    @property
    def is_new(self) -> bool:
        """Whether it has never held a record."""
        with self.snapshot() as snapshot:
            return not snapshot.txn.count("serials")

    def add(self, entry: Entry) -> UserKey:
        prepared = prepare(entry)

        def add(writer: Writer) -> UserKey:
            key = writer.new_key(prepared.wanted_key)
            writer.put(key, prepared)
            return key

        return self.write(add)

    def change(self, record: Record, entry: Entry) -> UserKey:
        """Replace `record`, unless it has changed since it was read. A new formula moves it."""
        prepared = prepare(entry)

        def change(writer: Writer) -> UserKey:
            stays = prepared.wanted_key.with_serial(0) == record.key.with_serial(0)
            key = record.key if stays else writer.new_key(prepared.wanted_key)
            writer.retire(record, key)
            writer.put(key, prepared)
            return key

        return self.write(change)

    def delete(self, record: Record) -> None:
        """Remove `record`, unless it has changed since it was read."""
        self.write(lambda writer: writer.retire(record, None))

    def history(self) -> list[FormerRecord]:
        """What can be restored, newest first."""
        with self.snapshot() as snapshot:
            return list(history.former_records(snapshot.txn))[::-1]

    def restore(self, former: FormerRecord) -> UserKey:
        """Bring a record back under its own key. What it displaces joins the history."""
        prepared, key = prepare(former.record), former.record.key

        def restore(writer: Writer) -> UserKey:
            for place in sorted({history.present_key(writer.txn, former), key}):
                if present := read_record(writer.txn, place):
                    writer.retire(present, key)
            writer.put(key, prepared)
            return key

        return self.write(restore)

    @contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        """Internal. Do not write, or take a second snapshot, in a thread that holds one."""
        with self._environment.read() as txn:
            revision, cache = self._cache
            if revision != txn.revision:
                cache = {}
                self._cache = (txn.revision, cache)
            yield Snapshot(txn, cache)

    def write(self, steps: Callable[[Writer], T], expected_bytes: int = 0) -> T:
        """Internal. `steps` may be run more than once."""

        def change(txn: Transaction) -> T:
            writer = Writer(txn)
            result = steps(writer)
            writer.finish()
            return result

        return self._environment.write(change, expected_bytes)
