"""The line where answers are typed, with history, pasting and file-name completion."""

import os
import re
from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from engine.io import printable
from tui.app.typed_line import TypedLine

_MOST_NAMES = 40


class AnswerLine(TypedLine):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "recall(-1)", show=False),
        Binding("down", "recall(1)", show=False),
        Binding("tab", "complete", "Complete"),
    ]

    @dataclass
    class Entered(Message):
        line: str

    def __init__(self) -> None:
        super().__init__(compact=True, select_on_focus=False)
        self.cursor_blink = False
        self.wants_file = self.takes_paste = False
        self._history: list[str] = []
        self._recalled = 0

    def offer(self, text: str) -> None:
        """Text to edit, selected so that typing replaces it."""
        self.value = printable(text)
        self.select_all()

    def on_key(self, event: events.Key) -> None:
        if event.key in ("enter", "ctrl+j"):  # at once, as the editing keys are
            event.stop()
            event.prevent_default()
            self._enter()

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        event.prevent_default()
        *whole_lines, rest = re.split(r"\r*\n|\r", event.text)
        if self.takes_paste and sum(bool(line.strip()) for line in (*whole_lines, rest)) > 1:
            self.replace("", *self.selection)
            typed, self.value, self.takes_paste = self.value, "", False
            self.post_message(self.Entered(typed + "\n".join([*whole_lines, rest])))
            return
        for line in whole_lines:
            self.replace(printable(line).expandtabs(), *self.selection)
            self._enter()
        self.replace(printable(rest).expandtabs(), *self.selection)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.wants_file if action == "complete" else True

    def action_recall(self, step: int) -> None:
        self._recalled = min(max(self._recalled + step, 0), len(self._history))
        self.value = [*self._history, ""][self._recalled]
        self.action_end()

    def action_complete(self) -> None:
        folder, start = os.path.split(self.value)
        try:
            with os.scandir(os.path.expanduser(folder) or ".") as entries:
                names = sorted(
                    entry.name + os.sep if entry.is_dir() else entry.name
                    for entry in entries
                    if os.path.normcase(entry.name).startswith(os.path.normcase(start))
                    and (start or not entry.name.startswith("."))
                )
        except OSError, ValueError:
            names = []
        shared = os.path.commonprefix(names)  # noqa: RUF071 - letter by letter is what is wanted
        self.insert(printable(shared[len(start) :]), len(self.value))
        if len(names) != 1 and len(shared) <= len(start):
            listed = printable("  ".join(names[:_MOST_NAMES]))
            self.notify(listed or "No file starts so.", markup=False)

    def _enter(self) -> None:
        line, self.value, self.takes_paste = self.value, "", False
        if line.strip() and [line] != self._history[-1:]:
            self._history.append(line)
        self._recalled = len(self._history)
        self.post_message(self.Entered(line))
