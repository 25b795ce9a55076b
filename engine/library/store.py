"""The library of reference spectra."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from engine.arguments import checks_keywords
from engine.cas import parse_cas
from engine.errors import InputError, LibraryError, counted
from engine.formula import Formula
from engine.io.library_files import DATA_FILE
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot, read_record
from engine.library.query.choosing import best_record, only_record, rows_meant
from engine.library.query.identities import parse_inchikey
from engine.library.query.mw_and_elements import mw_range_of, parse_elements
from engine.library.query.wanted_peaks import PeaksGiven, parse_wanted_peaks
from engine.library.starter import named_library, own_library, starter_intake
from engine.library.storage.environment import Environment
from engine.library.storage.files import has_unsafe_locks
from engine.library.storage.layout import FORMAT_VERSION
from engine.library.storage.transaction import Transaction
from engine.problems import MslsWarning
from engine.progress import Progress, Stages, no_progress, no_stages
from engine.provenance import BY_SCRIPT, arriving
from engine.record import Entry, Record, as_entries, as_entry

# All that writes is imported where it is used, so that a search starts without it.
if TYPE_CHECKING:
    from engine.library.bulk import ImportSummary, Intake
    from engine.library.storage.history import FormerRecord
    from engine.library.undo import Action, Undone
    from engine.library.writer import Writer

_WAITING = "waiting for another program to finish writing to the library"
_ON_NETWORK = (
    "the library at {} is on a network disk, where two computers that use it at once can lose "
    "records or damage it; keep it on a local disk, and share a backup"
)


@dataclass(frozen=True)
class LibraryStamp:
    """Which library gave a result, and what it then held."""

    path: str
    records: int
    digest: str

    def has_same_records(self, other: LibraryStamp) -> bool:
        return self.digest == other.digest

    def __str__(self) -> str:
        return f"{self.path} ({counted(self.records, 'record')})"


class Library:
    """Reference spectra, in a folder that many programs and threads may use at once.

    Each write is whole or absent.

    Args:
        path: The folder. Without it, the library that the command line uses: the one that
            MSLS_LIBRARY names, or else your own.
        create: Make the library if it is not there.
        read_only: Allow no change. A library of an earlier format is then read as it is, where
            otherwise it is upgraded.
        stages: Internal. Shows the progress of an upgrade.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        create: bool = False,
        read_only: bool = False,
        stages: Stages = no_stages,
    ) -> None:
        self.path = Path(os.path.expanduser(path)) if path else named_library() or _own_library()
        self.read_only = read_only
        self.label = ""
        """Internal. What results call it, if its path is hidden."""
        self.while_waiting: Stages = _warn_of_waiting
        """Internal. Shows that a write is waiting for another program's."""
        self._environment = Environment(self.path, create=create, read_only=read_only)
        self._cache: tuple[int, dict[str, Any]] = (-1, {})
        if has_unsafe_locks(self.path):
            warnings.warn(_ON_NETWORK.format(self.path), MslsWarning, stacklevel=2)
        if not read_only and self.is_outdated:
            try:
                self._upgrade(stages)
            except BaseException:
                self.close()
                raise

    def __repr__(self) -> str:
        try:
            return f"<Library of {counted(len(self), 'record')} at {self.path}>"
        except LibraryError:
            return f"<Library at {self.path}, closed>"

    def __reduce__(self) -> tuple[Callable[[], Library], tuple[()]]:
        """Sent to another process, such as a worker of a pool, it is opened there anew."""
        return partial(Library, self.path.resolve(), read_only=self.read_only), ()

    def hide_path(self) -> None:
        """Internal. From a guest, in results and in messages."""
        self.label, self._environment.path = "the host's library", Path("the host")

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
        """The record with this user key; or the best one with this whole name or CAS number."""
        with self.snapshot() as snapshot:
            record, remark = best_record(snapshot, key)
        if remark:
            warnings.warn(remark, MslsWarning, stacklevel=2)
        return record

    def __contains__(self, given: object) -> bool:
        """Whether the library has that key, name, CAS number, record or entry."""
        with self.snapshot() as snapshot:
            if isinstance(given, Record):
                return snapshot.get(given.key) == given
            if isinstance(given, Entry):
                from engine.library.bulk import holds

                return holds(snapshot, given)
            return len(rows_meant(snapshot, given)) > 0

    def __iter__(self) -> Iterator[Record]:
        return iter(self.find())

    @checks_keywords
    def find(
        self,
        text: str | None = None,
        *,
        name: str | None = None,
        formula: str | None = None,
        mw: int | tuple[int, int] | None = None,
        cas: str | int | None = None,
        inchikey: str | None = None,
        has: str | Iterable[str] = (),
        without: str | Iterable[str] = (),
        peaks: PeaksGiven = (),
        substructure: str | None = None,
        source: str | None = None,
        derivative: str | None = None,
    ) -> list[Record]:
        """The records that meet every condition given: exact names first, then in key order.

        Args:
            text: As in the browser's filter, such as "mw:150-250 peak:149 phthalate".
            name: Any part of any of a record's names, however it is spelt.
            formula: The whole formula.
            mw: A nominal molecular weight, or a (low, high) range.
            cas: A CAS number, with or without its hyphens.
            inchikey: A whole InChIKey, or its first 14 letters.
            has: Elements that it must have, with least counts if you like, as in "Cl2,N".
            without: Elements that it must not have.
            peaks: An m/z, several, or a dict of m/z and least intensity, the base peak being 1000.
            substructure: A fragment, as SMILES or SMARTS.
            source: Any part of its source id.
            derivative: "yes" for only derivatives, "no" for none, or groups such as "2TMS".
        """
        from engine.library.query.lookup import Lookup, find_rows

        lookup = Lookup(
            name=name,
            formula=Formula.parse(formula) if formula else None,
            mw=None if mw is None else mw_range_of(mw),
            cas=parse_cas(str(cas)) if cas else None,
            inchikey=parse_inchikey(inchikey) if inchikey else None,
            has=parse_elements(has) if has else (),
            without=parse_elements(without) if without else (),
            peaks=parse_wanted_peaks(peaks),
            substructure=substructure,
            source=source,
            derivative=derivative,
            text=text,
        )
        with self.snapshot() as snapshot:
            return list(snapshot.records_at(find_rows(snapshot, lookup, ranked=True)))

    def stamp(self) -> LibraryStamp:
        """Internal. A copy or a backup has the same digest."""
        from hashlib import blake2b

        def digest() -> str:
            columns = ("key", "digest", "standing") if snapshot.txn.version > 1 else ("key",)
            return blake2b(b"".join(snapshot.column(e).tobytes() for e in columns)).hexdigest()[:32]

        with self.snapshot() as snapshot:
            path = self.label or str(self.path.absolute())
            return LibraryStamp(path, len(snapshot), snapshot.remembered("stamp", digest))

    @property
    def is_outdated(self) -> bool:
        """Internal. Whether it is of an earlier format."""
        with self._environment.read() as txn:
            return txn.version < FORMAT_VERSION

    def _upgrade(self, stages: Stages) -> None:
        from engine.library.migration import migrate

        size = (self.path / DATA_FILE).stat().st_size
        with stages("Upgrading the library") as progress:
            faults = self.write(lambda writer: migrate(writer, progress), size)
        done = f"the library at {self.path} now has format {FORMAT_VERSION}"
        for message in (done, *faults):
            warnings.warn(message, MslsWarning, stacklevel=3)

    @property
    def is_new(self) -> bool:
        """Internal. Whether it has never held a record."""
        with self.snapshot() as snapshot:
            return not snapshot.txn.count("serials")

    def add_all(self, entries: Entry | Iterable[Entry]) -> ImportSummary:
        """Store many entries in one transaction, leaving out those that the library holds already.

        Args:
            entries: One entry, or several. If one is faulty, it raises and none is stored.

        Returns:
            How many were `added` and `already_held`, and the new records' `keys`.
        """
        from engine.formats.items import Found
        from engine.library.bulk import take_in

        if isinstance(entries, str | os.PathLike):
            raise InputError("add_all takes entries; import_files(library, path) loads a file")
        numbered = enumerate(as_entries(entries), 1)
        found = (Found(each, f"entry {n}", came_from=BY_SCRIPT) for n, each in numbered)
        intake = take_in(found, keep_non_ei=True)
        for problem in intake.problems:
            raise problem.as_error()
        return self.store(intake, action="import from a script")

    def store(
        self, intake: Intake, progress: Progress = no_progress, action: str | None = None
    ) -> ImportSummary:
        """Internal. Add all that the library does not hold yet."""
        from engine.library.bulk import add_new

        size = int(intake.ready.rows["size"].sum())
        return self.write(lambda writer: add_new(writer, intake, progress), size, action)

    def add(self, entry: Entry, *, came_from: str = BY_SCRIPT) -> UserKey:
        """Store a new record, even if the library has its like, and return its key.

        Args:
            entry: What to store.
            came_from: What the record is to say of where it came from.
        """
        from engine.library.index.prepared import prepare

        if not (isinstance(came_from, str) and came_from.strip()):
            raise InputError(f"came_from takes some text, not {came_from!r:.60}")
        prepared = prepare(as_entry(entry))

        def add(writer: Writer) -> UserKey:
            key = writer.new_key(prepared.wanted_key)
            writer.put(key, prepared, arriving(came_from))
            return key

        return self.write(add)

    def change(self, record: Record, entry: Entry) -> UserKey:
        """Replace a record, and return its key, which a new formula changes.

        Args:
            record: The record as it was read. If it has changed since, `ConflictError` is raised.
            entry: What takes its place; `dataclasses.replace(record, ...)` makes one.
        """
        from engine.library.index.prepared import prepare

        prepared = prepare(entry)

        def change(writer: Writer) -> UserKey:
            stays = prepared.wanted_key.with_serial(0) == record.key.with_serial(0)
            key = record.key if stays else writer.new_key(prepared.wanted_key)
            former = writer.retire(record, key)
            writer.put(key, prepared, former.provenance)
            return key

        return self.write(change)

    def delete(self, record: Record | UserKey | str) -> None:
        """Remove a record, given as itself or by its key.

        Raises:
            ConflictError: If someone has changed it since it was read. It then stays.
        """
        with self.snapshot() as snapshot:
            present = record if isinstance(record, Record) else only_record(snapshot, record)
        self.delete_all([present])

    def delete_all(self, records: Iterable[Record]) -> None:
        """Remove `records` in one transaction, or none if one has changed since it was read."""
        doomed = list({each.key: each for each in records}.values())

        def delete(writer: Writer) -> None:
            for record in doomed:
                writer.retire(record, None)

        what = doomed[0].label if len(doomed) == 1 else counted(len(doomed), "record")
        self.write(delete, action=f"delete of {what}")

    def last_action(self) -> Action | None:
        """Internal. What `undo` would take back."""
        from engine.library.undo import last_action

        with self._environment.read() as txn:
            return last_action(txn)

    def undo(self) -> Undone:
        """Take back the last import, fetch or delete. Called again, it takes back the one before.

        Returns:
            How many records were `removed` and `restored`, and the keys of those that were `kept`
            because someone has changed them since the import.
        """
        if not (action := self.last_action()):
            raise InputError("there is no import, fetch or delete to take back")
        return self.take_back(action)

    def take_back(self, action: Action, progress: Progress = no_progress) -> Undone:
        """Internal. `action` must still be the last."""
        from engine.library.undo import take_back

        return self.write(lambda writer: take_back(writer, action, progress))

    def backup(self, folder: str | os.PathLike[str]) -> int:
        """Copy it, in use or not, to the new `folder`. Returns how many records the copy holds."""
        from engine.library.storage.backups import back_up

        return back_up(self._environment, Path(os.path.expanduser(folder)))

    def history(self) -> list[FormerRecord]:
        """Internal. What can be restored, newest first."""
        from engine.library.storage.history import former_records

        with self.snapshot() as snapshot:
            return list(former_records(snapshot.txn))[::-1]

    def restore(self, former: FormerRecord) -> UserKey:
        """Internal. Bring a record back under its own key. What it displaces joins the history."""
        from engine.library.index.prepared import prepare
        from engine.library.storage.history import present_keys

        prepared, key = prepare(former.record, former.record.key), former.record.key

        def restore(writer: Writer) -> UserKey:
            (moved_to,) = present_keys(writer.txn, [key.value], after=former.number - 1)
            for place in sorted({UserKey(moved_to), key}):
                if present := read_record(writer.txn, place):
                    writer.retire(present, key)
            writer.put(key, prepared, former.record.provenance)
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
            yield Snapshot(txn, cache, folder=self._environment.folder)

    def pages_held(self) -> AbstractContextManager[None]:
        """Internal. For reading the data file without LMDB while others may write."""
        return self._environment.pages_held()

    def write[T](
        self, steps: Callable[[Writer], T], expected_bytes: int = 0, action: str | None = None
    ) -> T:
        """Internal. `steps` may be run more than once. With an `action`, it can be undone."""
        from engine.library.undo import note_action
        from engine.library.writer import Writer

        shown = ExitStack()
        report_waiting = cache(lambda: shown.enter_context(self.while_waiting(_WAITING)))

        def change(txn: Transaction) -> T:
            shown.close()
            writer = Writer(txn)
            result = steps(writer)
            if action:
                note_action(writer, action)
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
    from tempfile import TemporaryDirectory

    with (
        TemporaryDirectory(prefix="msls-") as folder,
        Library(folder, create=True) as library,
    ):
        library.store(starter_intake())
        yield library


def _own_library() -> Path:
    """Its path. It starts out with the starter records, also if a first start was cut short."""
    path = own_library()
    with suppress(LibraryError), Library(path, read_only=True) as library:
        if not library.is_new:
            return path
    with Library(path, create=True) as library:
        library.store(starter_intake())
    return path


def _warn_of_waiting(name: str) -> AbstractContextManager[Progress]:
    warnings.warn(name, MslsWarning, stacklevel=2)
    return no_stages(name)
