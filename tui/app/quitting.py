"""The question before a record that is not yet stored is lost."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen
from textual.widgets import Static


class ConfirmQuit(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y,Y", "app.leave", "Quit"),
        Binding("n,N,escape", "dismiss", "Back"),
    ]

    def compose(self) -> ComposeResult:
        box = Static("NOTHING IS STORED YET. QUIT, AND DISCARD WHAT YOU TYPED?", classes="box")
        box.border_subtitle = "Y quits, N goes on with it"
        yield box
