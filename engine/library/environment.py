"""The LMDB files: opening them, transactions, and a map that grows by itself."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import lmdb

from engine.errors import LibraryError, damaged, os_cause
from engine.library import files

FORMAT_VERSION = 1
_TABLES = ("meta", "names", "spectra", "stored", "unit", "index", "serials", "history")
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
            raise damaged(f"record {lost} has lost its {table} data")
        return values  # type: ignore[return-value]

    def put(self, table: str, key: bytes, value: bytes) -> None:
        self._txn.put(key, value, db=self._tables[table])

    def delete(self, table: str, key: bytes) -> None:
        self._txn.delete(key, db=self._tables[table])

    def empty(self, table: str) -> None:
        self._txn.drop(self._tables[table], delete=False)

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
        with self._explained():
            self._env = files.open_files(path, create=create, read_only=read_only)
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

    def write(
        self,
        change: Callable[[Transaction], T],
        expected_bytes: int = 0,
        waiting: Callable[[], None] = lambda: None,
    ) -> T:
        """Apply all of `change` or none. It runs again if the map has to grow first."""
        if self.read_only:
            raise LibraryError(f"the library at {self.path} is open read-only")
        with self._explained():
            if (needed := files.used_bytes(self._env) + 2 * expected_bytes) > self._map_size():
                self._resize(needed)
            while True:
                try:
                    with self._transaction(write=True) as txn:
                        return change(Transaction(txn, self._tables))
                except lmdb.MapFullError:
                    self._resize(2 * self._map_size())

    def copy_to(self, folder: Path) -> None:
        """As it stood at one moment, without its free pages."""
        with self._explained(), self._transaction(write=False) as txn:
            self._env.copy(str(folder), compact=True, txn=txn)

    def _open_tables(self, create: bool) -> None:
        if not self._env.stat()["entries"]:
            if not create:
                raise files.missing(self.path)
            with self._transaction(write=True) as txn:
                tables = {name: self._env.open_db(name.encode(), txn=txn) for name in _TABLES}
                txn.put(b"format", b"%d" % FORMAT_VERSION, db=tables["meta"], overwrite=False)
        self._tables["meta"] = self._open_table("meta")
        with self.read() as reader:
            version = reader.get("meta", b"format") or b""
        if not version.isdigit():
            raise files.foreign(self.path)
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
                raise files.foreign(self.path) from None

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
            size = max(size, files.least_map_size(self.path)) if size else 0
            self._env.set_mapsize(-(-size // _MAP_STEP) * _MAP_STEP)

    def _map_size(self) -> int:
        return self._env.info()["map_size"]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (lmdb.InvalidError, lmdb.VersionMismatchError, lmdb.CorruptedError):
            raise files.foreign(self.path) from None
        except lmdb.Error as error:
            raise LibraryError(
                f"cannot use the library at {self.path}: {self._cause(error)}"
            ) from None
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise LibraryError(
                f"cannot use the library at {self.path}: {os_cause(error)}"
            ) from None

    def _cause(self, error: lmdb.Error) -> str:
        cause = str(error).rpartition(": ")[2].lower()
        if "permission" in cause or "read-only" in cause:
            return f"{cause}; its folder and both its files must be writable, or else none of them"
        # LMDB reports a write that the disk took only part of as an input/output error.
        if any(words in cause for words in ("no space", "too large", "input/output", "quota")):
            return f"{cause}; is the disk full? The library is as it was"
        return cause
