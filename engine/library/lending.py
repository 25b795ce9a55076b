"""Waiting for LMDB's write lock in a way that can be given up.

That lock has no time limit, ignores signals, and must be freed by the thread that took it. So a
thread of its own begins and ends the transaction, and lends it to the caller in between.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, contextmanager
from typing import TypeVar

from engine.library.gate import POLL_SECONDS

T = TypeVar("T")


class _GivenUp(Exception):
    """Makes the transaction abort."""


@contextmanager
def borrowed(transaction: AbstractContextManager[T], waiting: Callable[[], None]) -> Iterator[T]:
    """It commits if the block ends well. A lock that comes after it was given up is let go."""
    lent: Future[T] = Future()
    ended: Future[None] = Future()
    returned, succeeded = threading.Event(), False

    def lend() -> None:
        try:
            with transaction as begun:
                lent.set_result(begun)
                returned.wait()
                if not succeeded:
                    raise _GivenUp
        except BaseException as error:
            (ended if lent.done() else lent).set_exception(error)
        else:
            ended.set_result(None)

    lender = threading.Thread(target=lend, daemon=True)
    try:
        lender.start()
        while not wait([lent], POLL_SECONDS).done:
            waiting()
        yield lent.result()
        succeeded = True
    finally:
        returned.set()
        if lent.done():
            lender.join()
    ended.result()
