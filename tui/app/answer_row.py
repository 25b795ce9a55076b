"""The foot of the main screen: the question, its menu, and the line where it is answered."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from engine.io import printable
from tui.app.answer_line import AnswerLine
from tui.app.gallery import GalleryPanel
from tui.app.menu_bar import MenuBar
from tui.dialogue.questions import SHORTCUT
from tui.dialogue.terminal import Prompt


class AnswerRow(Vertical):
    def __init__(self, gallery: GalleryPanel) -> None:
        super().__init__(id="answer")
        self.line, self._menu, self._gallery = AnswerLine(), MenuBar(), gallery
        self._outlook = Label(id="outlook", markup=False)
        self.prompt = Prompt("", "")
        self.typed_in_list = False
        self._set_aside: dict[Prompt, str] = {}
        """What had been typed at a question when another job interrupted it."""

    def compose(self) -> ComposeResult:
        yield self._menu
        with Horizontal(id="line"):
            yield Label(": ")
            yield self.line
            yield self._outlook

    def entitle(self, prompt: Prompt) -> None:
        if title := prompt.menu.title if prompt.menu else prompt.question:
            self.border_title = Text(printable(title))

    def ask(self, prompt: Prompt, is_waited_at: bool, is_idle: bool) -> None:
        """In a walk-through the line only shows what is typed for the operator."""
        before, self.prompt, line = self.prompt, prompt, self.line
        self.entitle(prompt)
        self._menu.offer(prompt)
        line.wants_file, line.takes_paste = prompt.wants_file, prompt.takes_paste and is_idle
        was_disabled, line.disabled = line.disabled, bool(prompt.steps)
        if prompt.steps:
            line.value = ""
            return
        if is_waited_at and not line.value:
            line.offer(prompt.retype)
            if typed := self._set_aside.pop(prompt, ""):
                line.replace(typed, *line.selection)
        if was_disabled or not (prompt.menu and prompt.menu == before.menu):
            line.focus()
        self.hint()

    def set_aside(self) -> None:
        """A half-typed answer comes back with its question."""
        self._set_aside[self.prompt], self.line.value = self.line.value, ""

    @property
    def takes_text(self) -> bool:
        """A menu would refuse a key or an m/z, unless it completes a line such as `!trace `."""
        return not self.prompt.menu or self.line.value.startswith(SHORTCUT)

    def type(self, text: str) -> None:
        if self.takes_text and not self.line.disabled:
            self.line.replace(text, *self.line.selection)
            self.line.focus()

    def shortcut_for(self, typed: str) -> str | None:
        # No menu takes a single letter; at other questions it may be the answer, such as a name.
        if (exhibit := self._gallery.exhibit) and (self.prompt.menu or self.typed_in_list):
            return exhibit.shortcuts.get(typed.strip().lower())
        return None

    def hint(self) -> None:
        """The empty line tells of the list's letters; once one is typed, what Enter will do."""
        if not self.line.disabled:
            is_listing = self.prompt.menu and not self.screen.has_class("plot-hidden")
            self.line.placeholder = self._gallery.hint if is_listing else ""
        shortcut = self.shortcut_for(self.line.value)
        self._outlook.update(f"Press Enter to {shortcut.lstrip(SHORTCUT)}" if shortcut else "")
        self.set_class(bool(shortcut), "letter")

    def on_input_changed(self) -> None:
        self.hint()
