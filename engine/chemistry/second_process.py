"""A second process that shares the work of `facts_of` in a long import.

RDKit holds the interpreter's lock, so a thread would gain nothing. `multiprocessing` would run a
user's script again. This process ends when its input closes, however its parent ends.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from engine.chemistry.facts import facts_of
from engine.compound import CompoundFacts
from engine.record import Entry

_BACKLOG = 3


class SecondProcess:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._asked: list[Future[list[CompoundFacts] | None]] = []
        self._process: subprocess.Popen[bytes] | None = None
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        if sys.executable and _usable_cores() > 1:
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                )

    def start(self, entries: Sequence[Entry]) -> Callable[[], list[CompoundFacts]]:
        """Returns what waits for the facts. If it is busy, or fails, they are worked out here."""
        self._asked = [each for each in self._asked if not each.done()]
        if not self._process or len(self._asked) >= _BACKLOG:
            facts = facts_of(entries)
            return lambda: facts
        asked = self._thread.submit(self._ask, pickle.dumps(entries))
        self._asked.append(asked)
        return lambda: asked.result() or facts_of(entries)

    def _ask(self, question: bytes) -> list[CompoundFacts] | None:
        process = self._process
        if not (process and process.stdin and process.stdout):
            return None
        try:
            process.stdin.write(question)
            process.stdin.flush()
            facts: list[CompoundFacts] = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            process.kill()
            return None
        return facts

    def close(self) -> None:
        if self._process:
            self._process.kill()
        self._thread.shutdown(cancel_futures=True)
        if self._process:
            with suppress(OSError), self._process:
                pass  # closes the pipes, and reaps it


def _usable_cores() -> int:
    """A container or a job queue may allow fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints gets among the answers
    gc.set_threshold(50_000)
    with suppress(EOFError):
        while True:
            answers.write(pickle.dumps(facts_of(pickle.load(sys.stdin.buffer))))
            answers.flush()


if __name__ == "__main__":
    _serve()
