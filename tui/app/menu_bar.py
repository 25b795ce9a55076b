"""The menu, repeated while a long printout keeps it out of view; and clicks on any menu."""

import re

from rich.text import Text
from textual import events
from textual.widgets import Static

from engine.io import printable
from tui.app.answer_line import AnswerLine
from tui.dialogue.terminal import Prompt

_ENTRY = re.compile(r"(?:^ *|  )(\d+) (?=\S)")
_MOST_LINES = 3


def number_at(line: str, column: int) -> str | None:
    """The number of the choice that stands at this column of a menu's line."""
    before = [each[1] for each in _ENTRY.finditer(line) if each.start(1) <= column < len(line)]
    return before[-1] if before else None


class MenuBar(Static):
    def __init__(self) -> None:
        super().__init__(id="menu")
        self._lines: tuple[str, ...] = ()

    def offer(self, prompt: Prompt) -> None:
        self._lines = prompt.menu.lines if prompt.menu else ()
        self.update(Text(printable("\n".join(self._lines))))
        self.set_class(0 < len(self._lines) <= _MOST_LINES and not prompt.steps, "offered")

    def on_click(self, event: events.Click) -> None:
        line = "".join(self._lines[event.y : event.y + 1])
        if number := number_at(line, event.x):
            self.post_message(AnswerLine.Entered(number))
