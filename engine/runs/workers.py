"""Worker processes that end with their parent, however it ends.

The standard pools will not do: they cannot be stopped in mid-task without the risk of a hang, their
workers outlive a killed parent, and one worker's death loses the tasks of all.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any

_MOST_WORKERS = 8
_POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not break into a wait


def workers_for(tasks: int, jobs: int | None) -> int:
    """Unless `jobs` is given, one for each core; but few enough for their runs to fit in memory."""
    return min(tasks, jobs or min(os.process_cpu_count() or 1, _MOST_WORKERS))


def map_in_workers[A, T](
    work: Callable[[A], T], tasks: Sequence[A], jobs: int, lost: Callable[[A], T]
) -> Iterator[T]:
    """The results in the order of the tasks. `lost` answers for a task whose worker died."""
    ahead = deque(enumerate(tasks))
    workers: list[_Worker] = []
    busy: dict[_Worker, int] = {}
    answers: dict[int, tuple[Any, Exception | None]] = {}

    def hand_out() -> None:
        while len(workers) < min(jobs, len(busy) + len(ahead)):
            with _interrupts_held():
                workers.append(_Worker())
        for worker in workers:
            if ahead and worker not in busy:
                busy[worker], task = ahead.popleft()
                with suppress(OSError):  # its death is noticed when the answer is read
                    worker.pipe.send((work, task))

    def collect() -> None:
        ready = wait([worker.pipe for worker in busy], _POLL_SECONDS)
        for worker in [worker for worker in busy if worker.pipe in ready]:
            number = busy.pop(worker)
            try:
                answers[number] = worker.pipe.recv()
            except EOFError, OSError:
                answers[number] = lost(tasks[number]), None
                workers.remove(worker)
                worker.end()

    try:
        hand_out()
        for number in range(len(tasks)):
            while number not in answers:
                collect()
                hand_out()
            result, error = answers.pop(number)
            if error:
                raise error
            yield result
    finally:
        with _interrupts_held():
            for worker in workers:
                worker.end()


class _Worker:
    def __init__(self) -> None:
        # Spawned, since a forked process must not inherit an open library.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end:
            self._process.start()

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new worker inherits this, so a Ctrl-C while it starts draws no traceback from it."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # its first start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            work, task = pipe.recv()
            try:
                pipe.send((work(task), None))
            except Exception as error:
                error.add_note(f"In the worker:\n{traceback.format_exc()}")
                pipe.send((None, error))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
