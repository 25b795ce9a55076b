"""Processes that prepare a long import's batches, while the first one reads on.

RDKit holds the interpreter's lock, so threads would gain nothing. `multiprocessing` would run a
user's script again. A helper ends when its input closes, however its parent ends.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from engine.library.batches import Batch, Packed, packed

_MOST_HELPERS = 4
"""More could not be kept busy by one reader."""
_WAITING_FOR_EACH = 10


def packed_in_order(batches: Iterable[Batch]) -> Generator[Packed]:
    """What a helper cannot do, because it has died or could not start, is done here."""
    cores = os.process_cpu_count() or 1
    if cores == 1 or not sys.executable:
        yield from map(packed, batches)
        return
    helpers = [Helper() for _ in range(min(cores - 1, _MOST_HELPERS))]
    most_waiting = _WAITING_FOR_EACH * len(helpers)
    free, threads = SimpleQueue[Helper](), ThreadPoolExecutor(len(helpers))
    waiting: deque[tuple[Batch, Future[Packed | None]]] = deque()

    def ask(batch: Batch) -> Packed | None:
        helper = free.get()
        try:
            return helper.answer(pickle.dumps(batch))
        finally:
            free.put(helper)

    def oldest() -> Packed:
        """Rather than stand idle until it is ready, this process takes over the newest batches."""
        for at in reversed(range(len(waiting))):
            batch, answer = waiting[at]
            if not waiting[0][1].done() and answer.cancel():
                waiting[at] = batch, Future()
                waiting[at][1].set_result(packed(batch))
        batch, answer = waiting.popleft()
        return answer.result() or packed(batch)

    try:
        for each in helpers:
            free.put(each)
        for batch in batches:
            waiting.append((batch, threads.submit(ask, batch)))
            while waiting and (waiting[0][1].done() or len(waiting) > most_waiting):
                yield oldest()
        while waiting:
            yield oldest()
    finally:
        for each in helpers:
            each.kill()
        threads.shutdown(cancel_futures=True)
        for each in helpers:
            each.close()


class Helper:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                pipesize=1 << 20,  # each pause on a full pipe must win the interpreter's lock back
            )

    def answer(self, request: bytes) -> Packed | None:
        process = self._process
        if not (process and process.stdin and process.stdout):
            return None
        try:
            process.stdin.write(request)
            process.stdin.flush()
            answer: Packed = pickle.loads(pickle.load(process.stdout))
        except OSError, EOFError, ValueError, pickle.UnpicklingError:
            process.kill()
            return None
        return answer

    def kill(self) -> None:
        if self._process:
            self._process.kill()

    def close(self) -> None:
        if self._process:
            with suppress(OSError), self._process:
                pass  # closes the pipes, and reaps it


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints gets among the answers
    gc.set_threshold(50_000)
    with suppress(EOFError):
        while True:
            # Twice, so that the reader takes it in one piece.
            answers.write(pickle.dumps(pickle.dumps(packed(pickle.load(sys.stdin.buffer)))))
            answers.flush()


if __name__ == "__main__":
    _serve()
