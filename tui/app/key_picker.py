"""Choosing one of the keys that the transcript shows."""

from contextlib import suppress
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen
from textual.widgets import OptionList

from engine.errors import MslsError
from engine.io import printable
from engine.key import UserKey
from engine.library import Library
from engine.record import Record
from tui.reports.records import record_line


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
        options = OptionList(*(Text(printable(record_line(each, 34))) for each in self.records))
        options.border_title = "PICK A KEY" if self.records else "NO KEY HAS BEEN PRINTED YET"
        options.border_subtitle = "Enter picks, Esc goes back"
        yield options

    def on_option_list_option_selected(self, message: OptionList.OptionSelected) -> None:
        self.dismiss(self.records[message.option_index].key)
