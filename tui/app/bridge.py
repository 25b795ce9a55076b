"""The dialogue's terminal on the full screen. Its own thread keeps long work off the screen's."""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

from engine.progress import Progress
from tui.dialogue.terminal import Cancelled, EndOfInput, OpenScreen, Prompt, Showing, Terminal, Tone
from tui.reports.layout import SCREEN_WIDTH
from tui.reports.pictures import Exports, Gallery

_REDRAW_SECONDS = 0.1

Answer = str | type[Exception]
"""A line, or what the waiting question should raise."""


class Display(Protocol):
    @property
    def printout_width(self) -> int: ...

    def call_later(self, callback: Callable[[], Any]) -> bool: ...

    def print_lines(self, lines: list[str], tone: Tone) -> None: ...

    def prompted(self, prompt: Prompt) -> None: ...

    def present(self, showing: Showing) -> None: ...

    def show_work(self, label: str | None, share: float) -> None: ...

    def dialogue_ended(self) -> None: ...


class FullScreenTerminal:
    is_full_screen = True
    is_attended = True

    def __init__(self, dialogue: Callable[[Terminal], None]) -> None:
        self._dialogue = dialogue
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._cancelled, self._stopped = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.waiting_at: Prompt | None = None
        self.is_working = False
        self.exports = Exports()
        self.failure: Exception | None = None

    # For the screen.

    def start(self, display: Display) -> None:
        self._display = display
        self._thread.start()

    def answer(self, answer: Answer) -> None:
        """Lines typed ahead wait their turn."""
        self.waiting_at = None
        self._answers.put(answer)

    def cancel(self) -> None:
        self._cancelled.set()

    def stop(self) -> None:
        """Returns once the dialogue has let go of the library."""
        self._stopped.set()
        self._answers.put(EndOfInput)
        if self._thread.is_alive():
            self._thread.join()

    @property
    def is_idle(self) -> bool:
        return self.waiting_at is not None and self._answers.empty()

    # For the dialogue.

    @property
    def width(self) -> int:
        return max(SCREEN_WIDTH, self._display.printout_width)

    def say(self, lines: list[str], tone: Tone) -> None:
        self._post(self._display.print_lines, lines, tone)

    def ask(self, prompt: Prompt) -> str:
        if self._stopped.is_set():
            raise EndOfInput
        self._cancelled.clear()
        self.waiting_at = prompt
        self._post(self._display.prompted, prompt)
        answer = self._answers.get()
        self.waiting_at = None
        if isinstance(answer, str):
            return answer
        raise answer

    def show(self, showing: Showing) -> None:
        # The answers that are typed ahead may change its subject before the screen is up.
        if isinstance(showing, OpenScreen) and showing.is_unasked and not self._answers.empty():
            return
        if isinstance(showing, Gallery):  # a line typed ahead may come before the screen has it
            self.exports = showing.first_exports
        self._post(self._display.present, showing)

    @contextmanager
    def working(self, label: str) -> Iterator[Progress]:
        drawn = time.monotonic()

        def report(share: float) -> None:
            nonlocal drawn
            if self._cancelled.is_set() or self._stopped.is_set():
                raise Cancelled
            if time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn = time.monotonic()
                self._post(self._display.show_work, label, share)

        was_working, self.is_working = self.is_working, True
        try:
            yield report
        finally:
            self.is_working = was_working
            self._post(self._display.show_work, None, 0)

    def _post(self, method: Callable[..., None], *arguments: object) -> None:
        if not self._stopped.is_set():
            self._display.call_later(partial(method, *arguments))

    def _run(self) -> None:
        try:
            self._dialogue(self)
        except Exception as failure:  # raised again by the main thread, once the screen is restored
            self.failure = failure
        self._post(self._display.dialogue_ended)
