"""A terminal whose jobs and pauses are held to a guest's limits."""

from collections.abc import Iterator
from contextlib import contextmanager

from engine.progress import Progress
from tui.dialogue.terminal import Prompt, Showing, Terminal, Tone
from tui.guest.limits import Meter


class MeteredTerminal:
    def __init__(self, terminal: Terminal, meter: Meter) -> None:
        self._terminal, self._meter = terminal, meter
        self.is_full_screen, self.is_attended = terminal.is_full_screen, terminal.is_attended
        self.exports = terminal.exports

    @property
    def width(self) -> int:
        return self._terminal.width

    def say(self, lines: list[str], tone: Tone) -> None:
        self._terminal.say(lines, tone)

    def ask(self, prompt: Prompt) -> str:
        self._meter.end_job()
        try:
            return self._terminal.ask(prompt)
        finally:
            self.exports = self._terminal.exports
            self._meter.start_job()

    def show(self, showing: Showing) -> None:
        self._terminal.show(showing)
        self.exports = self._terminal.exports

    @contextmanager
    def working(self, label: str) -> Iterator[Progress]:
        def report(share: float) -> None:
            self._meter.check()
            progress(share)

        with self._terminal.working(label) as progress:
            yield report
