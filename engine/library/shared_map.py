"""A library's one map in this process, shared by all who open it, since LMDB allows no second."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import lmdb

from engine.errors import LibraryError
from engine.library import files, layout
from engine.library.gate import POLL_SECONDS, Gate, HeldByCaller

_MAP_STEP = 1 << 20

Opened = tuple["lmdb.Transaction[bytes]", dict[str, Any]]
"""A transaction, and its tables by name."""

# One lock for the list and for every gate: the garbage collector may release a map at any moment,
# and two locks could then be taken in either order.
_lock = threading.RLock()
_maps: list["SharedMap"] = []


def acquire(path: Path, *, create: bool, read_only: bool) -> "SharedMap":
    """The caller must `release` it."""
    with _lock:
        shared = _already_open(path) or SharedMap(path, create=create, read_only=read_only)
        shared.users += 1
    try:
        if not read_only:
            shared.make_writable(path)
    except BaseException:
        shared.release()
        raise
    return shared


def _already_open(path: Path) -> "SharedMap | None":
    identity, folder = files.identity(path), path.resolve()
    for shared in [each for each in _maps if each.process == os.getpid()]:
        if shared.identity == identity and not shared.is_closed:
            shared.folder = folder
            return shared
        if shared.folder == folder and shared.gate.is_idle:
            shared.close()  # its data file has gone, but it may still hold the lock file
    return None


class SharedMap:
    def __init__(self, path: Path, *, create: bool, read_only: bool) -> None:
        self.folder, self.process = path.resolve(), os.getpid()
        self.gate = Gate(_lock)
        self.users, self.is_closed = 0, False
        self.writer: int | None = None
        """The thread that is making a change."""
        self._one_writer = threading.Lock()
        self._unsettled = threading.RLock()
        self._outer_read: Opened | None = None
        self._open(path, create=create, read_only=read_only)
        self.identity = files.identity(path)
        _maps.append(self)

    def release(self) -> None:
        with _lock:
            self.users -= 1
            if not self.users:
                self.close()

    def close(self) -> None:
        if not self.is_closed:
            self.is_closed = True
            _maps.remove(self)
            self.env.close()

    def make_writable(self, path: Path) -> None:
        if self._read_only:
            with self.gate.alone(threading.get_ident()):
                if self._read_only:
                    self._reopen(path)
        if self._tables is None:
            settling = threading.Thread(target=self._settle_when_free, daemon=True)
            settling.start()
            settling.join(POLL_SECONDS)

    @contextmanager
    def reading(self) -> Iterator[Opened]:
        caller = threading.get_ident()
        with self._kept_open():
            while True:
                with self.gate.shared(), ExitStack() as stack:
                    try:
                        opened = self._begin_read(stack)
                    except lmdb.MapResizedError:  # another process has grown it
                        pass
                    else:
                        yield opened
                        return
                self._resize(0, caller)

    @contextmanager
    def writing(self, caller: int, room: int, doubled: bool) -> Iterator[Opened]:
        """Blocks, deaf to signals, until no other writer is left. `caller` is who waits for it."""
        if self._tables is None and self.gate.is_held_by(caller):
            raise HeldByCaller
        with self._kept_open(), self._one_writer:
            with self.gate.shared():
                size, needed = self.env.info()["map_size"], files.used_bytes(self.env) + room
            if doubled:
                self._resize(2 * size, caller)
            elif needed > size:
                with suppress(HeldByCaller):  # `room` is only an estimate
                    self._resize(needed, caller)
            tables = self._settled(caller)
            with self._write_begun(caller) as txn:
                yield txn, tables

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Marks this thread as the one that has borrowed the write, so that it may also read."""
        with self.gate.shared(at_once=True):
            self.writer = threading.get_ident()
            try:
                yield
            finally:
                self.writer = None

    def _open(self, path: Path, *, create: bool, read_only: bool) -> None:
        self.env = files.open_files(path, create=create, read_only=read_only)
        try:
            while True:
                try:
                    self._tables = layout.verified(
                        self.env, path, create=create, read_only=read_only
                    )
                    break
                except lmdb.MapResizedError:
                    self.env.set_mapsize(0)
        except BaseException:
            self.env.close()
            raise
        self._read_only = read_only

    def _reopen(self, path: Path) -> None:
        self.env.close()
        try:
            self._open(path, create=False, read_only=False)
        except BaseException:
            try:
                self._open(path, create=False, read_only=True)  # for those who were reading it
            except (LibraryError, lmdb.Error, OSError):
                self.close()
            raise

    def _begin_read(self, stack: ExitStack) -> Opened:
        if self._tables is None:
            # Until they are settled, a read opens the tables for itself: one read at a time.
            with ExitStack() as alone:
                alone.enter_context(self._unsettled)
                if self._outer_read:
                    return self._outer_read
                if self._tables is None:
                    txn = alone.enter_context(self.env.begin())
                    self._outer_read = txn, layout.tables_of(self.env, txn, self.folder)
                    alone.callback(setattr, self, "_outer_read", None)
                    stack.push(alone.pop_all())
                    return self._outer_read
        return stack.enter_context(self.env.begin()), self._tables

    def _settle_when_free(self) -> None:
        with suppress(lmdb.Error, LibraryError), self._kept_open(), self._one_writer:
            self._settled(threading.get_ident())  # the first write meets any fault again

    def _settled(self, caller: int) -> dict[str, Any]:
        """On a writable map, py-lmdb keeps a table's handle only if a write has opened it."""
        if self._tables is None:
            with self._write_begun(caller) as txn, self._unsettled:
                tables = layout.tables_of(self.env, txn, self.folder)
                txn.commit()
                self._tables = tables
        return self._tables

    @contextmanager
    def _kept_open(self) -> Iterator[None]:
        with _lock:
            self.users += 1
        try:
            yield
        finally:
            self.release()

    @contextmanager
    def _write_begun(self, caller: int) -> Iterator["lmdb.Transaction[bytes]"]:
        while True:
            with self.gate.shared():
                try:
                    txn = self.env.begin(write=True)
                except lmdb.MapResizedError:
                    pass
                else:
                    with txn:
                        yield txn
                    return
            self._resize(0, caller)

    def _resize(self, size: int, caller: int) -> None:
        """0 adopts the size that another process has set."""
        with self.gate.alone(caller):
            size = max(size, files.least_map_size(self.folder)) if size else 0
            self.env.set_mapsize(-(-size // _MAP_STEP) * _MAP_STEP)
