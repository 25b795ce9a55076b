"""The library of reference spectra."""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar

from engine.cas import parse_cas
from engine.errors import InputError, LibraryError, counted, os_cause
from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.formula import Formula
from engine.key import UserKey
from engine.library import bulk, history
from engine.library.bulk import ImportSummary, Intake, take_in
from engine.library.environment import Environment, Transaction
from engine.library.files import DATA_FILE
from engine.library.history import FormerRecord
from engine.library.lookup import Lookup, find_rows
from engine.library.mw_and_elements import mw_range_of
from engine.library.prepared import prepare
from engine.library.snapshot import Snapshot, read_record
from engine.library.starter import STARTER_FILE, named_library, own_library
from engine.library.writer import Writer
from engine.problems import MslsWarning
from engine.progress import Progress, Stages, no_progress, no_stages
from engine.record import Entry, Record, as_entry

T = TypeVar("T")
_WAITING = "waiting for another program to finish writing to the library"


class Library:
    """Reference spectra, in a folder that many programs and threads may use at once.

    Each write is whole or absent.

    Args:
        path: The folder. Without it, the library that the command line uses: the one that
            MSLS_LIBRARY names, or else your own.
        create: Make the library if it is not there.
        read_only: Allow no change.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        create: bool = False,
        read_only: bool = False,
    ) -> None:
        self.path = Path(os.path.expanduser(path)) if path else named_library() or _own_library()
        self.read_only = read_only
        self.while_waiting: Stages = _warn_of_waiting
        """Internal. Shows that a write is waiting for another program's."""
        self._environment = Environment(self.path, create=create, read_only=read_only)
        self._cache: tuple[int, dict[str, Any]] = (-1, {})

    def __repr__(self) -> str:
        try:
            return f"<Library of {counted(len(self), 'record')} at {self.path}>"
        except LibraryError:
            return f"<Library at {self.path}, closed>"

    def close(self) -> None:
        self._environment.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __len__(self) -> int:
        with self.snapshot() as snapshot:
            return len(snapshot)

    def __getitem__(self, key: UserKey | str) -> Record:
        """The record with this user key, which may be given as its 12 hex digits."""
        with self.snapshot() as snapshot:
            return snapshot.record(UserKey.of(key))

    def __contains__(self, given: object) -> bool:
        """Whether it holds that user key, that very record, or a record of that entry."""
        with self.snapshot() as snapshot:
            if isinstance(given, Record):
                return snapshot.get(given.key) == given
            if isinstance(given, Entry):
                return bulk.holds(snapshot, given)
            return snapshot.get(UserKey.of(given)) is not None

    def __iter__(self) -> Iterator[Record]:
        return iter(self.find())

    def find(
        self,
        *,
        name: str | None = None,
        formula: str | None = None,
        mw: int | tuple[int, int] | None = None,
        cas: str | None = None,
    ) -> list[Record]:
        """The records that meet every condition given, in key order.

        Args:
            name: Any part of any of a record's names, in any letter case.
            formula: The whole formula.
            mw: A nominal molecular weight, or a (low, high) range.
            cas: A CAS number, with or without its hyphens.
        """
        lookup = Lookup(
            name=name,
            formula=Formula.parse(formula) if formula else None,
            mw=None if mw is None else mw_range_of(mw),
            cas=parse_cas(cas) if cas else None,
        )
        with self.snapshot() as snapshot:
            return list(snapshot.records_at(find_rows(snapshot, lookup)))

    @property
    def is_new(self) -> bool:
        """Internal. Whether it has never held a record."""
        with self.snapshot() as snapshot:
            return not snapshot.txn.count("serials")

    def add_all(self, entries: Iterable[Entry]) -> ImportSummary:
        """Store many entries in one transaction, leaving out those that the library holds already.

        Args:
            entries: The entries. If one is faulty, it raises and none is stored.

        Returns:
            How many were `added` and `already_held`, and the new records' `keys`.
        """
        found = (Found(as_entry(each), f"entry {n}") for n, each in enumerate(entries, 1))
        intake = take_in(found, keep_non_ei=True)
        for problem in intake.problems:
            raise problem.as_error()
        return self.store(intake)

    def store(self, intake: Intake, progress: Progress = no_progress) -> ImportSummary:
        """Internal. Add all that the library does not hold yet."""
        size = sum(prepared.size for _, prepared in intake.ready)
        return self.write(lambda writer: bulk.add_new(writer, intake, progress), size)

    def add(self, entry: Entry) -> UserKey:
        """Store `entry` as a new record, even if the library has its like, and return its key."""
        prepared = prepare(as_entry(entry))

        def add(writer: Writer) -> UserKey:
            key = writer.new_key(prepared.wanted_key)
            writer.put(key, prepared)
            return key

        return self.write(add)

    def change(self, record: Record, entry: Entry) -> UserKey:
        """Replace a record, and return its key, which a new formula changes.

        Args:
            record: The record as it was read. If it has changed since, `ConflictError` is raised.
            entry: What takes its place; `dataclasses.replace(record, ...)` makes one.
        """
        prepared = prepare(entry)

        def change(writer: Writer) -> UserKey:
            stays = prepared.wanted_key.with_serial(0) == record.key.with_serial(0)
            key = record.key if stays else writer.new_key(prepared.wanted_key)
            writer.retire(record, key)
            writer.put(key, prepared)
            return key

        return self.write(change)

    def delete(self, record: Record | UserKey | str) -> None:
        """Remove `record`, or the record of a key. One that has changed since it was read stays."""
        present = record if isinstance(record, Record) else self[record]
        self.write(lambda writer: writer.retire(present, None))

    def backup(self, folder: str | os.PathLike[str]) -> int:
        """Copy it, in use or not, to the new `folder`. Returns how many records the copy holds."""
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
        shown = ExitStack()
        report_waiting = cache(lambda: shown.enter_context(self.while_waiting(_WAITING)))

        def change(txn: Transaction) -> T:
            shown.close()
            writer = Writer(txn)
            result = steps(writer)
            writer.finish()
            return result

        with shown:
            return self._environment.write(change, expected_bytes, lambda: report_waiting()(0))

    def require_writing(self) -> None:
        """Internal. For refusing a job before its long work begins."""
        if self.read_only:
            raise LibraryError("the library is open read-only, so it cannot be changed")


def require_library(given: object) -> None:
    if not isinstance(given, Library):
        raise InputError(f"the first argument is an open Library, not {given!r:.60}")


@contextmanager
def scratch_library() -> Iterator[Library]:
    """The starter records, in a library that is thrown away afterwards."""
    with (
        tempfile.TemporaryDirectory(prefix="msls-") as folder,
        Library(folder, create=True) as library,
    ):
        library.store(take_in(read_files([STARTER_FILE])))
        yield library


def _own_library() -> Path:
    """Its path. It starts out with the starter records, also if a first start was cut short."""
    path = own_library()
    with suppress(LibraryError), Library(path, read_only=True) as library:
        if not library.is_new:
            return path
    with Library(path, create=True) as library:
        library.store(take_in(read_files([STARTER_FILE])))
    return path


def _warn_of_waiting(name: str) -> AbstractContextManager[Progress]:
    warnings.warn(name, MslsWarning, stacklevel=2)
    return no_stages(name)
