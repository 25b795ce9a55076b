"""The whole library in key order, or filtered as the operator types."""

from collections.abc import Iterator
from contextlib import suppress
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal, Vertical
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Input, Label, Static

from engine.errors import InputError, MslsError, counted
from engine.io import printable
from engine.key import UserKey
from engine.library import Library, Lookup, filter_rows, near_miss
from engine.record import Record
from tui.app.footer import FittedFooter
from tui.app.plot import Plot, zoom_bindings
from tui.app.record_card import RecordCard
from tui.app.record_list import RecordList
from tui.dialogue.terminal import Browse
from tui.reports.galleries import against, name_of, spectrum_picture, structure_pictures
from tui.reports.layout import wrapped
from tui.reports.pictures import Exports, Picture
from tui.reports.record_table import record_rows
from tui.reports.records import key_fields, record_summary

_PAUSE_SECONDS = 0.6


class Browser(Screen[UserKey | str | None]):
    """Its result is a key that was picked, or a line for the dialogue."""

    AUTO_FOCUS = "Input"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (140, "wide")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,f2", "dismiss", "Back"),
        Binding("enter", "pick", "Pick", priority=True),
        Binding("enter", "act('show')", "Open", priority=True),
        Binding("f3", "hold", "Compare"),
        Binding("f4", "act('identify')", "Search"),
        Binding("f8", "act('change')", "Change"),
        Binding("f5", "app.export", "Export"),
        Binding("f7", "structure", "Structure", show=False),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("ctrl+home", "move(-2000000)", show=False),
        Binding("ctrl+end", "move(2000000)", show=False),
        Binding("tab", "swap", "Record", priority=True),
        *zoom_bindings("shift+up", "shift+down", "shift+left", "shift+right"),
    ]

    def __init__(self, library: Library, what: Browse, picks: bool = True) -> None:
        super().__init__()
        self.library, self.what, self.picks = library, what, picks
        self._columns = Static(id="columns")
        self._list = Vertical(id="list")
        self._held: Record | None = None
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
            with self._list:
                yield self._columns
                yield self.records
            yield self.details
            yield self.plot
        yield FittedFooter()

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
        self.plot.show(self._pictures())

    def on_record_list_resized(self) -> None:
        self._columns.update(Text(self.records.heading))

    def exports(self) -> Exports:
        """The spectra and the table are those of the whole list."""
        record, keys = self.records.record, self.records.keys
        if not record:
            return Exports()

        def listed() -> Iterator[Record]:
            with self.library.snapshot() as snapshot:
                yield from filter(None, (snapshot.get(UserKey(key)) for key in keys.tolist()))

        name = f"{self.query_one(Input).value or self.what.title}, {counted(len(keys), 'record')}"
        return Exports(name, listed, lambda: record_rows(listed()), pictures=self._pictures)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if parameters == ("change",):
            return not self.library.read_only
        return self.picks if action == "pick" else parameters != ("show",) or not self.picks

    def action_act(self, shortcut: str) -> None:
        if record := self.records.record:
            self.dismiss(f"!{shortcut} {record.key}")

    def action_hold(self) -> None:
        self._held = held = None if self._held else self.records.record
        title = f"AGAINST {held.key} {name_of(held)} (F3 lets go)" if held else ""
        self.plot.border_title = Text(printable(title))
        self.on_record_list_moved()

    def action_structure(self) -> None:
        self.plot.swap_structure()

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

    def _pictures(self) -> list[Picture]:
        record, held = self.records.record, self._held
        if record and held:
            return against(record, held) + structure_pictures(record, held)
        return spectrum_picture(record) + structure_pictures(record) if record else []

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
        self._list.border_title = f"{self.what.title}: {counted(len(keys), 'record')}{by}"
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
        self._list.border_title = Text(printable(self.what.title + why))
        self.records.list_keys(np.zeros(0, np.int64))
