"""A list of any length, which reads only the records that are in view.

It scrolls itself and draws its own scroll bar. Textual's would lay out the screen again, and
draw it a second time, whenever the filter changes the length of the list.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from engine.arrays import Ints
from engine.errors import MslsError
from engine.io import printable
from engine.key import UserKey
from engine.library import Library
from engine.record import Record
from tui.reports.layout import one_line, wrapped
from tui.reports.record_table import Column, list_cells, list_columns

MARK_WIDTH = 2
_MOST_KEPT = 5000
_ROWS_A_NOTCH = 3


class RecordList(Widget):
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"record-list--{part}" for part in ("cursor", "marked", "track", "thumb")
    }
    ALLOW_SELECT = False

    def __init__(
        self, library: Library, moved: Callable[[], None], changed: Callable[[], None]
    ) -> None:
        """These are called, not posted: what follows the list is then drawn in the same frame.

        `changed` is for its marks and its columns.
        """
        super().__init__()
        self.library, self._moved, self._changed = library, moved, changed
        self.keys: Ints = np.zeros(0, np.int64)
        self.cursor = self.top = 0
        self._lines_above: int | None = None
        """Where in the view the cursor is wanted. It is kept, as a new list is resized twice."""
        self.record: Record | None = None
        """The one under the cursor."""
        self.lines: dict[int, str] = {}
        """Those read so far, by key."""
        self._notice = ""
        self.marks: set[int] = set()
        """The keys. They stay marked while a filter hides them."""
        self.columns, self._shows_provenance = list_columns(0), False
        self._strips: list[Strip] = []

    def list_keys(self, keys: Ints, notice: str = "") -> None:
        """The notice stands in place of an empty list."""
        self.keys, self._notice = keys, notice
        self.move_to(0)

    def show_provenance(self, is_wanted: bool) -> None:
        if is_wanted != self._shows_provenance:
            self._shows_provenance = is_wanted
            self._lay_out_columns()

    def toggle_mark(self) -> None:
        self.marks ^= set(self.keys[self.cursor : self.cursor + 1].tolist())
        self.refresh()
        self._changed()

    def mark_all(self) -> None:
        """If all that are listed are marked already, every mark goes."""
        listed = set(self.keys.tolist())
        self.marks = set() if listed <= self.marks else self.marks | listed
        self.refresh()
        self._changed()

    def move_to(self, row: int, lines_above: int | None = None) -> None:
        self.cursor, self.record = max(0, min(row, len(self.keys) - 1)), None
        if len(self.keys):
            with suppress(MslsError), self.library.snapshot() as snapshot:
                self.record = snapshot.get(UserKey(int(self.keys[self.cursor])))
        self._lines_above = lines_above
        self._bring_cursor_into_view()
        self._moved()

    def on_resize(self) -> None:
        self._lay_out_columns()
        self._bring_cursor_into_view()
        self._changed()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.x == self.size.width - 1 and self._thumb():
            self.capture_mouse()
            self._drag_to(event.y)
        else:
            row = self.top + event.y
            self.move_to(row)
            if row == self.cursor and (event.x < MARK_WIDTH or event.ctrl or event.button == 3):
                self.toggle_mark()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.app.mouse_captured is self:
            self._drag_to(event.y)

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def on_mouse_scroll_down(self) -> None:
        self._scroll_rows(self.top + _ROWS_A_NOTCH)

    def on_mouse_scroll_up(self) -> None:
        self._scroll_rows(self.top - _ROWS_A_NOTCH)

    def render_lines(self, crop: Region) -> list[Strip]:
        width, height = self.size
        plain, thumb = self.rich_style, self._thumb()
        cursor, marked, track, grip = (
            self.get_component_rich_style(f"record-list--{part}")
            for part in ("cursor", "marked", "track", "thumb")
        )
        lines = self._lines_in_view()
        self._strips = []
        for y in range(height):
            text = lines[y] if y < len(lines) else ""
            style = plain
            if (row := self.top + y) < len(self.keys):
                is_marked = int(self.keys[row]) in self.marks
                text = ("*" if is_marked else "").ljust(MARK_WIDTH) + text
                style = cursor if row == self.cursor else marked if is_marked else plain
            bar = Segment(" ", (grip if y in thumb else track) if thumb else style)
            self._strips.append(Strip([Segment(set_cell_size(text, width - 1), style), bar], width))
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._strips[y]

    @property
    def _last_top(self) -> int:
        return max(0, len(self.keys) - self.size.height)

    def _lay_out_columns(self) -> None:
        self.columns = list_columns(self.size.width - MARK_WIDTH, self._shows_provenance)
        self.lines = {}

    def _bring_cursor_into_view(self) -> None:
        top = self.top if self._lines_above is None else self.cursor - self._lines_above
        self._scroll_rows(min(max(top, self.cursor + 1 - self.size.height), self.cursor))

    def _drag_to(self, y: int) -> None:
        self._scroll_rows(round(self._last_top * y / max(1, self.size.height - 1)))

    def _scroll_rows(self, top: int) -> None:
        self.top = max(0, min(top, self._last_top))
        self.refresh()

    def _thumb(self) -> range:
        """The lines of the scroll bar that stand for the view; none if the whole list is in it."""
        if not self._last_top:
            return range(0)
        height = self.size.height
        length = max(1, height * height // len(self.keys))
        start = round((height - length) * self.top / self._last_top)
        return range(start, start + length)

    def _lines_in_view(self) -> list[str]:
        if not len(self.keys):
            return wrapped(printable(self._notice), max(20, self.size.width - 1))
        keys = self.keys[self.top : self.top + self.size.height].tolist()
        if len(self.lines) > _MOST_KEPT:
            self.lines = {}
        if new := [key for key in keys if key not in self.lines]:
            with suppress(MslsError), self.library.snapshot() as snapshot:
                for key in new:
                    with suppress(MslsError):
                        record = snapshot.get(UserKey(key))
                        line = record_line(record, self.columns) if record else None
                        self.lines[key] = line or f"{key:012X}  (deleted)"
        return [self.lines.get(key) or f"{key:012X}  (cannot be read)" for key in keys]


def heading_line(columns: list[Column]) -> str:
    return " ".join(_fitted(each.heading, each.width) for each in columns)


def record_line(record: Record, columns: list[Column]) -> str:
    cells = list_cells(record, columns)
    return " ".join(map(_fitted, cells, (each.width for each in columns), strict=True))


def _fitted(text: str, width: int) -> str:
    if text.isascii() and text.isprintable():  # far quicker than measuring cells
        return text.ljust(width) if len(text) <= width else text[: width - 1] + "…"
    text = printable(text if text.isprintable() else one_line(text))
    return (
        set_cell_size(text, width)
        if cell_len(text) <= width
        else set_cell_size(text, width - 1) + "…"
    )
