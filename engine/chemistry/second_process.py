"""A second process that shares the work of `facts_of` in a long import.

RDKit holds the interpreter's lock, so a thread would gain nothing. `multiprocessing` would run a
user's script again. This process ends when its input closes, however its parent ends.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from engine.chemistry.facts import facts_of
from engine.compound import CompoundFacts
from engine.record import Entry

_MOST_WAITING = 16

Batch = Sequence[Entry]
Answered = tuple[Batch, list[CompoundFacts]]


@dataclass
class _Waiting:
    entries: Batch
    facts: Future[list[CompoundFacts] | None]


def with_facts(batches: Iterable[Batch]) -> Generator[Answered]:
    """Each batch with its facts, in order. Later ones are read while earlier ones are worked on."""
    waiting: deque[_Waiting] = deque()
    with closing(SecondProcess()) as second:
        for entries in batches:
            waiting.append(_Waiting(entries, second.ask(entries)))
            while waiting and (waiting[0].facts.done() or len(waiting) > _MOST_WAITING):
                yield _take_oldest(waiting)
        while waiting:
            yield _take_oldest(waiting)


def _take_oldest(waiting: deque[_Waiting]) -> Answered:
    """Rather than stand idle until it is ready, this process takes over the newest batches."""
    for batch in reversed(waiting):
        if not waiting[0].facts.done() and batch.facts.cancel():
            batch.facts = _settled(facts_of(batch.entries))
    oldest = waiting.popleft()
    return oldest.entries, oldest.facts.result() or facts_of(oldest.entries)


def _settled(facts: list[CompoundFacts] | None) -> Future[list[CompoundFacts] | None]:
    future: Future[list[CompoundFacts] | None] = Future()
    future.set_result(facts)
    return future


class SecondProcess:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._process: subprocess.Popen[bytes] | None = None
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        if sys.executable and (os.process_cpu_count() or 1) > 1:
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                )

    def ask(self, entries: Batch) -> Future[list[CompoundFacts] | None]:
        """The answer is None if there is no second process, or if it has failed."""
        return self._thread.submit(self._answer, entries) if self._process else _settled(None)

    def _answer(self, entries: Batch) -> list[CompoundFacts] | None:
        process = self._process
        if not (process and process.stdin and process.stdout):
            return None
        try:
            process.stdin.write(pickle.dumps(entries))
            process.stdin.flush()
            facts: list[CompoundFacts] = pickle.load(process.stdout)
        except OSError, EOFError, ValueError, pickle.UnpicklingError:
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
