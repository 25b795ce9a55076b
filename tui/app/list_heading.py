"""The two lines over the browser's list: its title with some keys, and its columns' headings."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from textual import events

from engine.library import Order
from tui.app.line_view import LineView, Pieces
from tui.app.record_list import MARK_WIDTH, RecordList


class Offer(NamedTuple):
    """A key for which the footer has no room."""

    key: str
    label: str
    action: str


class _Piece(NamedTuple):
    text: str
    part: str | None = None
    action: str = ""
    """The screen's, if it is clicked."""


class ListHeading(LineView):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"list-heading--title", "list-heading--key"}
    ALLOW_SELECT = False

    def __init__(self, records: RecordList) -> None:
        super().__init__()
        self._records, self._title = records, ""
        self._offers: Sequence[Offer] = ()
        self._order: Order | None = None

    def show(self, title: str, offers: Sequence[Offer], order: Order | None) -> None:
        self._title, self._offers, self._order = title, offers, order
        self.refresh()

    def pieces(self, row: int) -> Pieces:
        return [(x.text, x.part and f"list-heading--{x.part}") for x in self._line(row)]

    async def on_mouse_down(self, event: events.MouseDown) -> None:
        end = 0
        for piece in self._line(event.y):
            end += cell_len(piece.text)
            if event.x < end:
                if piece.action:
                    await self.screen.run_action(piece.action)
                return

    def _line(self, row: int) -> list[_Piece]:
        return self._headings() if row else self._rule()

    def _rule(self) -> list[_Piece]:
        room = self.size.width - cell_len(self._title) - 4
        keys: list[_Piece] = []
        for key, label, action in self._offers:
            if (length := len(f" {key} {label}")) <= room:
                room -= length
                keys += [_Piece(f" {key}", "key", action), _Piece(f" {label}", None, action)]
        return [_Piece("─ "), _Piece(self._title, "title"), _Piece(" ─" + "─" * room), *keys]

    def _headings(self) -> list[_Piece]:
        line = [_Piece("*".ljust(MARK_WIDTH), None, "mark_all")]
        for item, heading, width in self._records.columns:
            part = None
            if self._order and self._order.by == item:
                heading, part = heading + ("▼" if self._order.is_falling else "▲"), "key"
            line.append(_Piece(heading.ljust(width + 1), part, f"order_by('{item}')"))
        return line
