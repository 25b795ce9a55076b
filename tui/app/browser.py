"""The whole library in key order, or filtered as the operator types."""

from contextlib import suppress
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Footer, Input, Label

from engine.errors import InputError, MslsError, counted
from engine.io import printable
from engine.key import UserKey
from engine.library import Library, Lookup, filter_rows, near_miss
from tui.app.plot import Plot, zoom_bindings
from tui.app.record_card import RecordCard
from tui.app.record_list import RecordList
from tui.dialogue.terminal import Browse
from tui.reports.galleries import spectrum_picture
from tui.reports.layout import wrapped
from tui.reports.records import key_fields, record_summary

_PAUSE_SECONDS = 0.6


class Browser(Screen[UserKey | None]):
    AUTO_FOCUS = "Input"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (140, "wide")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,f2", "dismiss", "Back"),
        Binding("enter", "pick", "Pick key", priority=True),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("ctrl+home", "move(-2000000)", show=False),
        Binding("ctrl+end", "move(2000000)", show=False),
        Binding("tab", "swap", "Record/plot", priority=True),
        *zoom_bindings("shift+up", "shift+down", "shift+left", "shift+right"),
    ]

    def __init__(self, library: Library, what: Browse) -> None:
        super().__init__()
        self.library, self.what = library, what
        self.records, self.plot, self.details = RecordList(library), Plot(), RecordCard()
        self._suggesting: Timer | None = None

    def compose(self) -> ComposeResult:
        with Horizontal(id="filter"):
            yield Label("FILTER : ")
            yield Input(
                placeholder="name, CAS, formula, MW, key; has:Cl peak:149 sub:c1ccccc1",
                compact=True,
            )
        with Container(id="shelves"):
            yield self.records
            yield self.details
            yield self.plot
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self.query_one(Input).cursor_blink = False
        self._filter("")

    def on_input_changed(self, message: Input.Changed) -> None:
        if message.value == message.input.value:  # else more has been typed meanwhile
            self._filter(message.value)

    def on_record_list_moved(self) -> None:
        record, lines = self.records.record, []
        if record:
            remark = (self.what.remarks or {}).get(record.key.value)
            lines = [
                *(wrapped(remark) if remark else []),
                *key_fields(record.key),
                *record_summary(record),
            ]
        self.details.show(lines)
        self.plot.show(spectrum_picture(record) if record else ())

    def action_pick(self) -> None:
        self.dismiss(self.records.record.key if self.records.record else None)

    def action_move(self, rows: int) -> None:
        self.records.move_to(self.records.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self.records.size.height)

    def action_swap(self) -> None:
        self.toggle_class("record-only")

    def action_zoom(self, factor: float) -> None:
        self.plot.zoom(factor)

    def action_pan(self, widths: float) -> None:
        self.plot.pan(widths)

    def _filter(self, text: str) -> None:
        if self._suggesting:
            self._suggesting.stop()
        try:
            with self.library.snapshot() as snapshot:
                rows, fields = filter_rows(snapshot, text)
                keys = snapshot.keys[rows]
        except InputError as error:  # as a term is while it is half typed
            self._list_nothing(f": {error}")
            return
        except MslsError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
            return
        if self.what.remarks is not None:
            keys = keys[np.isin(keys, list(self.what.remarks))]
        by = f", by {' or '.join(fields)}" if fields else ""
        self.records.border_title = f"{self.what.title}: {counted(len(keys), 'record')}{by}"
        self.records.list_keys(keys)
        if not len(rows):  # looking for like names is too slow to do at every key
            self._suggesting = self.set_timer(_PAUSE_SECONDS, lambda: self._suggest(text))

    def _suggest(self, text: str) -> None:
        with suppress(MslsError):
            with self.library.snapshot() as snapshot:
                others = near_miss(snapshot, Lookup(text=text))
            if others:
                self._list_nothing(f": 0 records{others}")

    def _list_nothing(self, why: str) -> None:
        self.records.border_title = Text(printable(self.what.title + why))
        self.records.list_keys(np.zeros(0, np.int64))
