"""Choosing one of the keys that the transcript shows."""

from contextlib import suppress
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from engine.errors import MslsError
from engine.key import UserKey
from engine.library import Library
from engine.record import Record
from tui.app.record_list import heading_line, record_line
from tui.reports.record_table import list_columns

_COLUMNS = list_columns(77)
"""What the box has room for."""


class KeyPicker(ModalScreen[UserKey | None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,f3", "dismiss", "Back")]

    def __init__(self, library: Library, keys: list[UserKey]) -> None:
        super().__init__()
        self.records: list[Record] = []
        for key in keys:
            # One that cannot be read is not offered, like one that has been deleted.
            with suppress(MslsError), library.snapshot() as snapshot:
                self.records += filter(None, [snapshot.get(key)])

    def compose(self) -> ComposeResult:
        lines = (Text(record_line(each, _COLUMNS)) for each in self.records)
        with Vertical(classes="box") as box:
            box.border_title, box.border_subtitle = "PICK A KEY", "Enter picks, Esc goes back"
            yield Static(heading_line(_COLUMNS), id="columns")
            yield OptionList(*lines, compact=True)

    def on_option_list_option_selected(self, message: OptionList.OptionSelected) -> None:
        self.dismiss(self.records[message.option_index].key)
