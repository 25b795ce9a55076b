"""One opening of a library: its transactions, and its faults in plain words."""

import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import lmdb

from engine.errors import LibraryError, os_cause
from engine.io.library_files import DATA_FILE
from engine.library.storage import files, verified_mark
from engine.library.storage.gate import HeldByCaller
from engine.library.storage.shared_map import SharedMap, acquire
from engine.library.storage.transaction import Transaction


class Environment:
    def __init__(self, path: Path, *, create: bool, read_only: bool) -> None:
        self.path, self.read_only = path, read_only
        with self._explained():
            self._shared = acquire(path, create=create, read_only=read_only)
        self._release = weakref.finalize(self, self._shared.release)
        self._release.atexit = False

    @property
    def folder(self) -> Path:
        return self._shared.folder

    def close(self) -> None:
        self._release()

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        with self._explained(), self._map().reading() as opened:
            yield Transaction(*opened)

    @contextmanager
    def pages_held(self) -> Iterator[None]:
        """A read that follows no page, but keeps every writer from using one again."""
        with self._explained(), self._map().reading():
            yield

    def write[T](
        self,
        change: Callable[[Transaction], T],
        expected_bytes: int = 0,
        waiting: Callable[[], None] = lambda: None,
    ) -> T:
        """Apply all of `change` or none. It runs again if the map has to grow first.

        While others keep it from starting, `waiting` is called several times a second. It may
        raise, which gives the write up.
        """
        shared, doubled = self._map(), False
        data = shared.folder / DATA_FILE
        if self.read_only:
            raise LibraryError(f"the library at {self.path} is open read-only")
        if files.identity(shared.folder) != shared.identity:
            raise files.gone(self.path)
        with self._explained():
            while True:
                try:
                    with shared.writing(2 * expected_bytes, doubled, waiting) as opened:
                        was_verified = verified_mark.is_marked(data)
                        result = change(Transaction(*opened))
                    if was_verified:
                        verified_mark.mark(data, verified_mark.state_of(data))
                    return result
                except lmdb.MapFullError:
                    doubled = True

    def copy_to(self, folder: Path) -> None:
        """As it stood at one moment, without its free pages."""
        with self._explained(), self._map().reading() as (txn, _):
            self._shared.env.copy(str(folder), compact=True, txn=txn)

    def _map(self) -> SharedMap:
        if not self._release.alive:
            raise LibraryError(f"the library at {self.path} has been closed; open it again")
        if self._shared.is_closed:
            raise files.gone(self.path)
        return self._shared

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except HeldByCaller:
            raise LibraryError(
                f"this thread is still using the library at {self.path}; let that finish first"
            ) from None
        except lmdb.InvalidError, lmdb.VersionMismatchError, lmdb.CorruptedError:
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
