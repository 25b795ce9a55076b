"""The library of reference spectra."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from engine.cas import parse_cas
from engine.errors import InputError, LibraryError, os_cause
from engine.formula import Formula
from engine.key import UserKey
from engine.library import history
from engine.library.environment import Environment, Transaction
from engine.library.files import DATA_FILE
from engine.library.history import FormerRecord
from engine.library.lookup import Lookup, find_rows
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

    def __iter__(self) -> Iterator[Record]:
        return iter(self.find())

    def find(
        self,
        *,
        name: str | None = None,
        formula: str | None = None,
        mw: tuple[int, int] | None = None,
        cas: str | None = None,
    ) -> list[Record]:
        """The records that meet every condition given, in key order. `name` is any part of one."""
        lookup = Lookup(
            name=name,
            formula=Formula.parse(formula) if formula else None,
            mw=mw,
            cas=parse_cas(cas) if cas else None,
        )
        with self.snapshot() as snapshot:
            return list(snapshot.records_at(find_rows(snapshot, lookup)))

    @property
    def is_new(self) -> bool:
        """Internal. Whether it has never held a record."""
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

    def backup(self, folder: str | os.PathLike[str]) -> int:
        """Copy it, in use or not, to a new folder. Returns how many records the copy holds."""
        target = Path(folder)
        if target.exists() and (target.is_file() or any(target.iterdir())):
            raise InputError(f"{target} is there already; a backup needs a new or empty folder")
        try:
            target.mkdir(parents=True, exist_ok=True)
            # The data file appears only once it is whole, and has been seen to open.
            with tempfile.TemporaryDirectory(dir=target, prefix=".part") as partial:
                self._environment.copy_to(Path(partial))
                with Library(partial, read_only=True) as copy:
                    count = len(copy)
                with Path(partial, DATA_FILE).open("r+b") as file:
                    os.fsync(file.fileno())
                Path(partial, DATA_FILE).rename(target / DATA_FILE)
        except (OSError, LibraryError) as error:
            cause = os_cause(error) if isinstance(error, OSError) else str(error).partition(": ")[2]
            raise LibraryError(f"cannot write the backup at {target}: {cause}") from None
        return count

    def history(self) -> list[FormerRecord]:
        """Internal. What can be restored, newest first."""
        with self.snapshot() as snapshot:
            return list(history.former_records(snapshot.txn))[::-1]

    def restore(self, former: FormerRecord) -> UserKey:
        """Internal. Bring a record back under its own key. What it displaces joins the history."""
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
