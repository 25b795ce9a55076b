"""Transactions run side by side, but the map can be replaced only while none is open."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not break into a wait
_LEAST_PATIENCE_SECONDS = 1.0


class HeldByCaller(Exception):
    """The thread would be waiting for a transaction of its own."""


class Gate:
    def __init__(self, lock: threading.RLock) -> None:
        self._changed = threading.Condition(lock)
        self._inside: list[int] = []
        self._shut_since: list[float] = []

    @property
    def is_idle(self) -> bool:
        return not self._inside

    def is_held_by(self, thread: int) -> bool:
        return thread in self._inside

    @contextmanager
    def shared(self) -> Iterator[None]:
        """Newcomers queue behind `alone`, or a stream of readers would keep it out for ever."""
        thread = threading.get_ident()
        with self._changed:
            if self._shut_since and not self.is_held_by(thread):
                self._queue()
            self._inside.append(thread)
        try:
            yield
        finally:
            with self._changed:
                self._inside.remove(thread)
                self._changed.notify_all()

    @contextmanager
    def alone(self, caller: int, patience: float = math.inf) -> Iterator[None]:
        with self._changed:
            if self.is_held_by(caller):
                raise HeldByCaller
            self._shut_since.append(since := time.monotonic())
            try:
                while self._inside:
                    if time.monotonic() - since > patience:
                        raise TimeoutError
                    self._changed.wait(POLL_SECONDS)
                yield
            finally:
                self._shut_since.remove(since)
                self._changed.notify_all()

    def _queue(self) -> None:
        # Someone inside may be waiting for this very thread, so it does not queue for ever. Its
        # patience doubles each time, and so comes to outlast reads of any length.
        now = time.monotonic()
        deadline = now + _LEAST_PATIENCE_SECONDS + (now - self._shut_since[0])
        while self._shut_since and time.monotonic() < deadline:
            self._changed.wait(POLL_SECONDS)
