"""What opens over a screen: a line to type in, and a page to read."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from engine.io import printable
from tui.app.answer_line import AnswerLine


class LineBox(ModalScreen[str | None]):
    """What is typed takes the place of the `present` text."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Back")]

    def __init__(self, title: str, present: str, wants_file: bool = False) -> None:
        super().__init__()
        self._title, self._present, self._line = title, present, AnswerLine()
        self._line.wants_file = wants_file

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title, box.border_subtitle = self._title, "Enter takes it, Esc goes back"
            yield self._line

    def on_mount(self) -> None:
        self._line.offer(self._present)

    def on_answer_line_entered(self, message: AnswerLine.Entered) -> None:
        if self.is_current:  # a paste may hold several lines
            self.dismiss(message.line.strip())


class HelpBox(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,f1,q,enter", "dismiss", "Back")]

    def __init__(self, title: str, text: str) -> None:
        super().__init__()
        self._title, self._text = title, printable(text)

    def compose(self) -> ComposeResult:
        page = VerticalScroll(Static(Text(self._text)), classes="box")
        page.border_title, page.border_subtitle = self._title, "Down for more, Esc goes back"
        yield page
