"""A library's one map in this process, shared by all who open it, since LMDB allows no second."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import lmdb

from engine.errors import LibraryError
from engine.io import library_files
from engine.library.storage import files, layout
from engine.library.storage.gate import POLL_SECONDS, Gate, HeldByCaller

_MAP_STEP = 1 << 20
_FORK_PATIENCE_SECONDS = 10.0

Opened = tuple["lmdb.Transaction[bytes]", dict[str, Any]]
"""A transaction, and its tables by name."""

# One lock for the list and for every gate: the garbage collector may release a map at any moment,
# and two locks could then be taken in either order.
_lock = threading.RLock()
_maps: list[SharedMap] = []


def acquire(path: Path, *, create: bool, read_only: bool) -> SharedMap:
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


def _already_open(path: Path) -> SharedMap | None:
    identity, folder = files.identity(path), path.resolve()
    for shared in list(_maps):
        if shared.identity == identity and not shared.is_closed:
            shared.folder = folder
            return shared
        if shared.folder == folder and shared.gate.is_idle:
            shared.close()  # its data file has gone, but it may still hold the lock file
    return None


class SharedMap:
    def __init__(self, path: Path, *, create: bool, read_only: bool) -> None:
        self.folder = path.resolve()
        self.users, self.is_closed = 0, False
        self._is_parents = False
        self._forget_threads()
        self._env: lmdb.Environment | None = None
        self._open(path, create=create, read_only=read_only)
        self.identity = files.identity(path)
        _maps.append(self)

    def _forget_threads(self) -> None:
        self.gate = Gate(_lock)
        self._writer: int | None = None
        self._one_writer = threading.Lock()
        self._unsettled = threading.RLock()
        self._outer_read: Opened | None = None

    @property
    def env(self) -> lmdb.Environment:
        """After a fork it is opened anew, which changes `_tables`. Ask only within the gate."""
        with _lock:
            if self._is_parents:
                raise LibraryError(
                    f"the library at {self.folder} was in use when this process was forked, so "
                    "it cannot be used here; start the workers earlier, or by the method 'spawn'"
                )
            if self._env:
                return self._env
            if files.identity(self.folder) != self.identity:
                raise files.gone(self.folder)
            env = self._open(self.folder, create=False, read_only=self._read_only)
            self._settle_soon(0)
            return env

    def release(self) -> None:
        with _lock:
            self.users -= 1
            if not self.users:
                self.close()

    def close(self) -> None:
        if not (self.is_closed or self._is_parents):  # closing would end the parent's transactions
            self.is_closed = True
            _maps.remove(self)
            self._close_files()

    def make_writable(self, path: Path) -> None:
        if self._read_only and not self._is_parents:
            with self.gate.alone(threading.get_ident()):
                if self._read_only:
                    self._close_files()  # if the next line fails, readers open it again as it was
                    self._open(path, create=False, read_only=False)
        self._settle_soon(POLL_SECONDS)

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
    def writing(self, room: int, doubled: bool, waiting: Callable[[], None]) -> Iterator[Opened]:
        """It begins and ends in the calling thread, as LMDB demands."""
        caller = threading.get_ident()
        if self._writer == caller or (self._tables is None and self.gate.is_held_by(caller)):
            raise HeldByCaller
        with self._kept_open():
            self._await_turn(caller, waiting)
            with self._one_writer:
                self._make_room(room, doubled, caller)
                with self._write_begun(caller) as opened:
                    self._writer = caller
                    try:
                        yield opened
                    finally:
                        self._writer = None

    def close_for_fork(self) -> None:
        """A child may neither use nor close LMDB's handles, so it is given none if that can be."""
        if self._env and not self._is_parents:
            with (
                suppress(HeldByCaller, TimeoutError),
                self.gate.alone(threading.get_ident(), _FORK_PATIENCE_SECONDS),
            ):
                self._close_files()

    def adopt_in_child(self) -> None:
        self._is_parents = self._env is not None
        self._forget_threads()

    def _open(self, path: Path, *, create: bool, read_only: bool) -> lmdb.Environment:
        env = files.open_files(path, create=create, read_only=read_only)
        try:
            while True:
                try:
                    self._tables = layout.verified(env, path, create=create, read_only=read_only)
                    break
                except lmdb.MapResizedError:
                    env.set_mapsize(0)
        except BaseException:
            env.close()
            raise
        self._env, self._read_only = env, read_only
        self._file_numbers = library_files.file_numbers(path)
        library_files.in_use |= self._file_numbers
        return env

    def _close_files(self) -> None:
        if env := self._env:
            self._env = None
            env.close()
            library_files.in_use -= self._file_numbers

    def _begin_read(self, stack: ExitStack) -> Opened:
        env = self.env
        if self._tables is None:
            # Until they are settled, a read opens the tables for itself: one read at a time.
            with ExitStack() as alone:
                alone.enter_context(self._unsettled)
                if self._outer_read:
                    return self._outer_read
                if self._tables is None:
                    txn = alone.enter_context(env.begin())
                    self._outer_read = txn, layout.tables_of(env, txn, self.folder)
                    alone.callback(setattr, self, "_outer_read", None)
                    stack.push(alone.pop_all())
                    return self._outer_read
        return stack.enter_context(env.begin()), self._tables

    def _settle_soon(self, patience: float) -> None:
        if self._tables is None and self._env:
            self._start_empty_write(None).join(patience)

    def _await_turn(self, caller: int, waiting: Callable[[], None]) -> None:
        """LMDB's write lock has no time limit and ignores signals, so a thread tries it first."""
        while True:
            trial = self._start_empty_write(caller)
            trial.join(POLL_SECONDS)
            if not trial.is_alive():
                return
            while trial.is_alive():
                waiting()
                trial.join(POLL_SECONDS)
            # All who waited wake together. After pauses that differ, one finds the lock free.
            time.sleep(os.urandom(1)[0] / 255 * POLL_SECONDS)

    def _start_empty_write(self, caller: int | None) -> threading.Thread:
        def write_nothing() -> None:
            with (
                suppress(lmdb.Error, LibraryError, OSError, HeldByCaller),  # a real one meets them
                self._kept_open(),
                self._one_writer,
            ):
                if not self.is_closed and (caller or self._env):
                    with self._write_begun(caller or threading.get_ident()) as (txn, _):
                        txn.abort()

        thread = threading.Thread(target=write_nothing, daemon=True)
        thread.start()
        return thread

    @contextmanager
    def _kept_open(self) -> Iterator[None]:
        with _lock:
            self.users += 1
        try:
            yield
        finally:
            self.release()

    @contextmanager
    def _write_begun(self, caller: int) -> Iterator[Opened]:
        while True:
            with self.gate.shared():
                try:
                    txn = self.env.begin(write=True)
                except lmdb.MapResizedError:
                    pass
                else:
                    with txn:
                        if self._tables is not None:
                            yield txn, self._tables
                            return
                        self._settle(txn)
                    continue
            self._resize(0, caller)

    def _settle(self, txn: lmdb.Transaction[bytes]) -> None:
        """On a writable map, py-lmdb keeps a table's handle only if a write has opened it."""
        with self._unsettled:
            tables = layout.tables_of(self.env, txn, self.folder)
            txn.commit()
            self._tables = tables

    def _make_room(self, room: int, doubled: bool, caller: int) -> None:
        with self.gate.shared():
            size, needed = self.env.info()["map_size"], files.used_bytes(self.env) + room
        if doubled:
            self._resize(2 * size, caller)
        elif needed > size:
            with suppress(HeldByCaller):  # `room` is only an estimate
                self._resize(needed, caller)

    def _resize(self, size: int, caller: int) -> None:
        """0 adopts the size that another process has set."""
        with self.gate.alone(caller):
            size = max(size, files.least_map_size(self.folder)) if size else 0
            self.env.set_mapsize(-(-size // _MAP_STEP) * _MAP_STEP)


def _before_fork() -> None:
    _lock.acquire()
    for shared in list(_maps):
        shared.close_for_fork()


def _in_child() -> None:
    for shared in _maps:
        shared.adopt_in_child()
    _lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_lock.release, after_in_child=_in_child
    )
