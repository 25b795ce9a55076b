"""The LMDB files: opening them, transactions, and a map that grows by itself."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import lmdb

from engine.errors import LibraryError, os_cause

FORMAT_VERSION = 1
DATA_FILE = "data.mdb"
_TABLES = ("meta", "names", "spectra", "stored", "unit", "index", "serials", "history")
_SMALLEST_MAP = 8 << 20
_MAP_STEP = 1 << 20

T = TypeVar("T")


class Transaction:
    """An LMDB transaction, with tables by name. All that it returns is copied out of the map."""

    def __init__(self, txn: "lmdb.Transaction[bytes]", tables: dict[str, Any]) -> None:
        self._txn, self._tables = txn, tables

    @property
    def revision(self) -> int:
        """For a reader, the number of the last write that it sees."""
        return self._txn.id()

    def get(self, table: str, key: bytes) -> bytes | None:
        value: bytes | None = self._txn.get(key, db=self._tables[table])
        return value

    def get_many(self, table: str, keys: list[bytes]) -> list[bytes]:
        """Values that must be there, because the index lists their keys."""
        values = list(map(self._txn.cursor(self._tables[table]).get, keys))
        if None in values:
            lost = keys[values.index(None)].hex().upper()
            raise LibraryError(f"the library is damaged: record {lost} has lost its {table} data")
        return values  # type: ignore[return-value]

    def put(self, table: str, key: bytes, value: bytes) -> None:
        self._txn.put(key, value, db=self._tables[table])

    def delete(self, table: str, key: bytes) -> None:
        self._txn.delete(key, db=self._tables[table])

    def count(self, table: str) -> int:
        return self._txn.stat(self._tables[table])["entries"]

    def items(self, table: str, prefix: bytes = b"") -> Iterator[tuple[bytes, bytes]]:
        cursor = self._txn.cursor(self._tables[table])
        if cursor.set_range(prefix):
            while cursor.key().startswith(prefix):
                yield cursor.item()
                if not cursor.next():
                    return

    def key_at_or_before(self, table: str, key: bytes) -> bytes | None:
        cursor = self._txn.cursor(self._tables[table])
        if not cursor.set_range(key):
            return cursor.key() if cursor.last() else None
        return cursor.key() if cursor.key() == key or cursor.prev() else None


class Environment:
    def __init__(self, path: Path, *, create: bool, read_only: bool) -> None:
        self.path, self.read_only = path, read_only
        # Resizing the map ends every transaction of this process, so it waits until none is open.
        self._idle = threading.Condition()
        self._in_use = 0
        self._tables: dict[str, Any] = {}
        if path.is_file():
            raise LibraryError(
                f"{path} is a file, but a library is a folder that holds {DATA_FILE}"
            )
        if not create and not (path / DATA_FILE).exists():
            raise LibraryError(f"there is no library at {path}; 'msls import' creates one")
        with self._explained():
            if create:
                path.mkdir(parents=True, exist_ok=True)
            self._env = self._open()
            try:
                self._open_tables(create)
            except BaseException:
                self._env.close()
                raise

    def close(self) -> None:
        self._env.close()

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        with self._explained(), self._transaction(write=False) as txn:
            yield Transaction(txn, self._tables)

    def write(self, change: Callable[[Transaction], T], expected_bytes: int = 0) -> T:
        """Apply all of `change` or none. It runs again if the map has to grow first."""
        if self.read_only:
            raise LibraryError(f"the library at {self.path} is open read-only")
        with self._explained():
            if (needed := self._used_bytes() + 2 * expected_bytes) > self._map_size():
                self._resize(needed)
            while True:
                try:
                    with self._transaction(write=True) as txn:
                        return change(Transaction(txn, self._tables))
                except lmdb.MapFullError:
                    self._resize(2 * self._map_size())

    def _open(self) -> lmdb.Environment:
        return lmdb.open(
            str(self.path),
            map_size=_SMALLEST_MAP,
            max_dbs=2 * len(_TABLES),
            readonly=self.read_only,
            create=False,
            mode=0o777,  # the umask decides, so that a group can share a library
        )

    def _open_tables(self, create: bool) -> None:
        if not self._env.stat()["entries"]:
            if not create:
                raise LibraryError(f"there is no library at {self.path}; 'msls import' creates one")
            with self._transaction(write=True) as txn:
                tables = {name: self._env.open_db(name.encode(), txn=txn) for name in _TABLES}
                txn.put(b"format", b"%d" % FORMAT_VERSION, db=tables["meta"], overwrite=False)
        self._tables["meta"] = self._open_table("meta")
        with self.read() as reader:
            version = reader.get("meta", b"format") or b""
        if not version.isdigit():
            raise self._foreign()
        if int(version) > FORMAT_VERSION:
            raise LibraryError(
                f"the library at {self.path} has format version {int(version)}, and this msls "
                f"reads up to {FORMAT_VERSION}; install a newer msls"
            )
        self._tables.update({name: self._open_table(name) for name in _TABLES})

    def _open_table(self, name: str) -> Any:
        while True:
            try:
                return self._env.open_db(name.encode(), create=False)
            except lmdb.MapResizedError:
                self._resize(0)
            except (lmdb.NotFoundError, lmdb.IncompatibleError):
                raise self._foreign() from None

    def _foreign(self) -> LibraryError:
        return LibraryError(f"{self.path / DATA_FILE} is not an msls library, or is damaged")

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator["lmdb.Transaction[bytes]"]:
        while True:
            with self._using():
                try:
                    txn = self._env.begin(write=write)
                except lmdb.MapResizedError:  # another process has grown it
                    pass
                else:
                    with txn:
                        yield txn
                    return
            self._resize(0)

    @contextmanager
    def _using(self) -> Iterator[None]:
        with self._idle:
            self._in_use += 1
        try:
            yield
        finally:
            with self._idle:
                self._in_use -= 1
                self._idle.notify_all()

    def _resize(self, size: int) -> None:
        """0 adopts the size that another process has set."""
        with self._idle:
            self._idle.wait_for(lambda: not self._in_use)
            self._env.set_mapsize(-(-size // _MAP_STEP) * _MAP_STEP)

    def _map_size(self) -> int:
        return self._env.info()["map_size"]

    def _used_bytes(self) -> int:
        return (self._env.info()["last_pgno"] + 1) * self._env.stat()["psize"]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (lmdb.InvalidError, lmdb.VersionMismatchError, lmdb.CorruptedError):
            raise self._foreign() from None
        except lmdb.Error as error:
            cause = str(error).removeprefix(f"{self.path}: ")
            raise LibraryError(f"cannot use the library at {self.path}: {cause}") from None
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise LibraryError(
                f"cannot use the library at {self.path}: {os_cause(error)}"
            ) from None
