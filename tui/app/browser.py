"""The whole library filtered as the operator types, in any order, with marks."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal, Vertical
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Label

from engine.arrays import Ints
from engine.errors import InputError, MslsError, counted
from engine.io import printable
from engine.key import UserKey
from engine.library import (
    LAST_IMPORT,
    Library,
    Lookup,
    Order,
    SortItem,
    filter_rows,
    in_order,
    near_miss,
)
from engine.record import Record
from engine.rows import record_rows
from engine.search import match_between
from tui.app.browser_place import Place
from tui.app.filter_line import FilterLine
from tui.app.footer import FittedFooter
from tui.app.list_heading import ListHeading, Offer
from tui.app.order_box import OrderBox, next_order
from tui.app.plot import Plot, zoom_bindings
from tui.app.record_card import RecordCard
from tui.app.record_list import RecordList
from tui.dialogue.terminal import Browse, Unspoken
from tui.reports.galleries import against, name_of, spectrum_picture, structure_pictures
from tui.reports.layout import wrapped
from tui.reports.pictures import Exports, Picture, StructurePicture
from tui.reports.plot import draw
from tui.reports.records import key_fields, record_summary

_NO_MATCH = "No record matches the filter"
_PAUSE_SECONDS = 0.6
_OPENING_SECONDS = 0.4
"""Loading ahead waits so long, or it would slow the drawing of the first page."""
_OF_PROVENANCE = {"from", "date", "import"}
"""A filter or an order by one of these brings their columns into the list."""
_MARK, _DELETE = Offer("^t", "Mark", "mark"), Offer("^d", "Delete", "delete")
_ORDER, _LAST = Offer("^o", "Order", "order"), Offer("^l", "Last import", "last_import")


class Browser(Screen[UserKey | str | None]):
    """Its result is a key that was picked, or a line for the dialogue."""

    AUTO_FOCUS = "Input"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (140, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "short"), (32, "tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,f2", "dismiss", "Back"),
        Binding("enter", "pick", "Pick"),
        Binding("enter", "act('show')", "Open"),
        Binding("f3", "hold", "Compare"),
        Binding("f4", "act('identify')", "Search"),
        Binding("f8", "act('change')", "Change"),
        Binding("f5", "app.export", "Export"),
        Binding("f7", "structure", "Structure", show=False),
        Binding("ctrl+t,insert", "mark", show=False),
        # At once, or the letter that follows it would go to the filter.
        Binding("ctrl+o", "order", show=False, priority=True),
        Binding("ctrl+l", "last_import", show=False),
        Binding("ctrl+z", "undo", show=False),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("ctrl+home", "move(-2000000)", show=False),
        Binding("ctrl+end", "move(2000000)", show=False),
        Binding("tab", "swap", "Record", priority=True),
        *zoom_bindings("shift+up", "shift+down", "shift+left", "shift+right"),
    ]

    def __init__(
        self,
        library: Library,
        what: Browse,
        picks: bool,
        acts: bool = True,
        place: Place | None = None,
    ) -> None:
        """Without `acts` it starts no job, such as a search."""
        super().__init__(classes="remarked" if what.remarks else "")
        self.library, self.what, self.picks, self.acts = library, what, picks, acts
        self.place_to_come_back_to: Place | None = None
        """Set when it leaves for a change."""
        self._start = place
        self._order: Order | None = None
        self._fields: tuple[str, ...] = ()
        self._line = FilterLine(self._filter)
        self._held: Record | None = None
        self.records = RecordList(library, self._show_record, self._show_heading)
        self._heading = ListHeading(self.records)
        self.plot, self.details = Plot(), RecordCard()
        self._suggesting: Timer | None = None
        self._reading = threading.Lock()
        """A filter waits for what is being loaded ahead, rather than load it a second time."""

    def compose(self) -> ComposeResult:
        with Horizontal(id="filter"):
            yield Label("FILTER : ")
            yield self._line
        with Container(id="shelves"):
            with Vertical(id="list"):
                yield self._heading
                yield self.records
            yield self.details
            yield self.plot
        yield FittedFooter()

    def on_mount(self) -> None:
        if place := self._start:
            self._order, self._held, self.records.marks = place.order, place.held, place.marks
        self._line.put(place.text if place else "")
        if place:
            self.records.move_to(place.row_in(self.records.keys), place.lines_above)
        self.set_timer(_OPENING_SECONDS, self._load_ahead)

    @work(thread=True)
    def _load_ahead(self) -> None:
        """What the first letter and the first structure need, while the operator looks around."""
        with suppress(MslsError), self._reading, self.library.snapshot() as snapshot:
            filter_rows(snapshot, "ethanol")
        # With fused rings, for which RDKit reads its templates.
        draw(StructurePicture("c1ccc2cc3ccccc3cc2c1"), 30, 10)

    def _show_record(self) -> None:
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
        if self._held or self.plot.border_title:
            self.plot.border_title = Text(printable(_compared(record, self._held)))

    def _show_heading(self) -> None:
        keys, marks = self.records.keys, self.records.marks
        title = f"{self.what.title}: {counted(len(keys), 'record')}"
        title += f", by {' or '.join(self._fields)}" if self._fields else ""
        offers = [_MARK, _ORDER, _LAST, _DELETE]
        if marks:
            hidden = len(marks) - np.count_nonzero(np.isin(keys, self._marked()))
            title += f"; {len(marks):,} marked" + (f" ({hidden:,} not listed)" if hidden else "")
            offers = [_DELETE, _MARK, _ORDER, _LAST]
        offers = [each for each in offers if self.check_action(each.action, ())]
        self._heading.show(title, offers, self._order)

    def _marked(self) -> Ints:
        return np.fromiter(self.records.marks, np.int64)

    def exports(self) -> Exports:
        """The spectra and the table are those of the marked records, or else of the whole list."""
        marks, keys = self.records.marks, self.records.keys
        if not (marks or self.records.record):
            return Exports()

        def chosen() -> Iterator[Record]:
            with self.library.snapshot() as snapshot:
                if marks:
                    rows = np.flatnonzero(np.isin(snapshot.keys, self._marked()))
                    yield from snapshot.records_at(
                        in_order(snapshot, rows, self._order or Order("key"))
                    )
                else:
                    yield from filter(None, (snapshot.get(UserKey(key)) for key in keys.tolist()))

        name = f"{self._line.value or self.what.title}, {counted(len(keys), 'record')}"
        name = counted(len(marks), "marked record") if marks else name
        pictures = self._pictures if self.records.record else None
        return Exports(name, chosen, lambda: record_rows(chosen()), pictures=pictures)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Enter is bound twice: it picks the key if one is wanted, and else opens the record."""
        match action, parameters:
            case "pick", _:
                return self.picks
            case "act", ("show",):
                return not self.picks
            case ("act", ("change",)) | ("delete" | "undo", _):
                return self.acts and not self.library.read_only
            case "act", _:
                return self.acts
        return True

    def action_act(self, shortcut: str) -> None:
        if not (record := self._chosen()):
            return
        if shortcut == "change":
            self._leave_for_a_change(f"!change {record.key}")
        else:
            self.dismiss(f"!{shortcut} {record.key}")

    def action_delete(self) -> None:
        """The dialogue asks and deletes, so that the transcript has it."""
        self._line.catch_up()
        cursor = self.records.cursor
        if keys := sorted(self.records.marks) or self.records.keys[cursor : cursor + 1].tolist():
            self._leave_for_a_change(Unspoken("!delete " + " ".join(f"{x:012X}" for x in keys)))

    def action_undo(self) -> None:
        self._leave_for_a_change(Unspoken("!do library undo"))

    def _leave_for_a_change(self, line: str) -> None:
        it = self.records
        with suppress(MslsError), self.library.snapshot() as snapshot:
            self.place_to_come_back_to = Place(
                self._line.value,
                self._order,
                it.marks,
                self._held,
                onward=it.keys[it.cursor :],
                lines_above=it.cursor - it.top,
                history_length=snapshot.history_length,
            )
        self.dismiss(line)

    def action_mark(self) -> None:
        self._line.catch_up()
        self.records.toggle_mark()
        self.action_move(1)

    def action_mark_all(self) -> None:
        self._line.catch_up()
        self.records.mark_all()

    def action_order(self) -> None:
        self.app.push_screen(OrderBox(self._order), self._put_in_order)

    def action_order_by(self, item: SortItem) -> None:
        self._put_in_order(next_order(self._order, item))

    def _put_in_order(self, order: Order | None) -> None:
        if order != self._order:
            self._order = order
            self._filter(self._line.value)

    def action_last_import(self) -> None:
        self._line.put("" if self._line.value.strip() == LAST_IMPORT else f"{LAST_IMPORT} ")

    def action_hold(self) -> None:
        self._held = None if self._held else self._chosen()
        self._show_record()

    def action_structure(self) -> None:
        self.plot.swap_structure()

    def action_pick(self) -> None:
        if record := self._chosen():
            self.dismiss(record.key)

    def action_move(self, rows: int) -> None:
        self._line.catch_up()
        self.records.move_to(self.records.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self.records.size.height)

    def action_swap(self) -> None:
        self.toggle_class("record-only")

    def action_zoom(self, factor: float) -> None:
        """While the whole record hides the plot, the same keys scroll the record."""
        if self.has_class("record-only"):
            self.details.scroll_relative(y=-3 if factor > 1 else 3, animate=False)
        else:
            self.plot.zoom(factor)

    def action_pan(self, widths: float) -> None:
        self.plot.pan(widths)

    def _chosen(self) -> Record | None:
        """Of the list for all that has been typed, however quickly."""
        self._line.catch_up()
        return self.records.record

    def _pictures(self) -> list[Picture]:
        record, held = self.records.record, self._held
        if record and held:
            return against(record, held) + structure_pictures(record, held)
        return spectrum_picture(record) + structure_pictures(record) if record else []

    def _filter(self, text: str) -> None:
        if self._suggesting:
            self._suggesting.stop()
        try:
            with self._reading, self.library.snapshot() as snapshot:
                rows, fields = filter_rows(snapshot, text)
                keys = snapshot.keys[in_order(snapshot, rows, self._order) if self._order else rows]
        except InputError as error:  # as a term is while it is half typed
            self._list_nothing(f"*** {error}")
            return
        except MslsError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
            return
        if self.what.remarks is not None:
            keys = keys[np.isin(keys, list(self.what.remarks))]
        self._list(keys, fields, f"{_NO_MATCH}." if text else "")
        if not len(rows):  # looking for like names is too slow to do at every key
            self._suggesting = self.set_timer(_PAUSE_SECONDS, lambda: self._suggest(text))

    def _suggest(self, text: str) -> None:
        with suppress(MslsError):
            with self.library.snapshot() as snapshot:
                others = near_miss(snapshot, Lookup(text=text))
            if others:
                self._list_nothing(_NO_MATCH + others)

    def _list_nothing(self, why: str) -> None:
        self._list(np.zeros(0, np.int64), (), why)

    def _list(self, keys: Ints, fields: tuple[str, ...], notice: str) -> None:
        self._fields, ordered_by = fields, self._order.by if self._order else None
        is_asked_about = not _OF_PROVENANCE.isdisjoint((*fields, ordered_by))
        self.records.show_provenance(is_asked_about and ordered_by not in ("instrument", "energy"))
        self.records.list_keys(keys, notice)
        self._show_heading()


def _compared(record: Record | None, held: Record | None) -> str:
    if not held:
        return ""
    scores = "MATCH {} REV. {} ".format(*match_between(record, held)) if record else ""
    return f"{scores}AGAINST {held.key} {name_of(held)} (F3 lets go)"
