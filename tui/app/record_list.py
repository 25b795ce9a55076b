"""A list of any length, which reads only the records that are in view."""

from typing import ClassVar

import numpy as np
from rich.cells import cell_len, set_cell_size
from textual import events
from textual.geometry import Region, Size
from textual.message import Message

from engine.arrays import Ints
from engine.errors import MslsError
from engine.io import printable
from engine.key import UserKey
from engine.library import Library
from engine.record import Record
from tui.app.line_view import LineView, Pieces
from tui.reports.layout import one_line
from tui.reports.record_table import list_cells, list_heading

_MOST_KEPT = 2000


class RecordList(LineView):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"record-list--cursor"}

    class Moved(Message):
        """The cursor is on another record."""

    class Resized(Message):
        """The columns have other widths."""

    def __init__(self, library: Library) -> None:
        super().__init__()
        self.library = library
        self.keys: Ints = np.zeros(0, np.int64)
        self.cursor = 0
        self.loaded: dict[int, Record | None] = {}
        self._columns = list_heading(0)
        self._lines: dict[int, str] = {}

    @property
    def heading(self) -> str:
        return self._line([name for name, _ in self._columns])

    def on_resize(self) -> None:
        self._columns, self._lines = list_heading(self.size.width), {}
        self.post_message(self.Resized())

    def list_keys(self, keys: Ints) -> None:
        self.keys = keys
        self.virtual_size = Size(0, len(keys))
        self.move_to(0)

    @property
    def record(self) -> Record | None:
        return self._record(self.cursor)

    def move_to(self, row: int) -> None:
        self.cursor = max(0, min(row, len(self.keys) - 1))
        self.scroll_to_region(
            Region(0, self.cursor, 1, 1), animate=False, immediate=True, force=True
        )
        self.refresh()
        self.post_message(self.Moved())

    def on_click(self, event: events.Click) -> None:
        if offset := event.get_content_offset(self):
            self.move_to(self.scroll_offset.y + offset.y)

    def pieces(self, row: int) -> Pieces:
        if row >= len(self.keys):
            return []
        key = int(self.keys[row])
        if key not in self._lines:
            record, name_width = self._record(row), dict(self._columns)["NAME"]
            deleted = f"{key:012X}  (deleted)"
            self._lines[key] = self._line(list_cells(record, name_width)) if record else deleted
        text = self._lines[key]
        return [(text.ljust(240), "record-list--cursor")] if row == self.cursor else [(text, None)]

    def _line(self, cells: list[str]) -> str:
        widths = (width for _, width in self._columns)
        return " ".join(map(_fitted, cells, widths))

    def _record(self, row: int) -> Record | None:
        if row >= len(self.keys):
            return None
        key = int(self.keys[row])
        if key not in self.loaded:
            if len(self.loaded) > _MOST_KEPT:
                self.loaded.clear()
                self._lines.clear()
            try:
                with self.library.snapshot() as snapshot:
                    self.loaded[key] = snapshot.get(UserKey(key))  # None, if just deleted
            except MslsError:
                self.loaded[key] = None
        return self.loaded[key]


def _fitted(text: str, width: int) -> str:
    if text.isascii() and text.isprintable():  # far quicker than measuring cells
        return text.ljust(width) if len(text) <= width else text[: width - 1] + "…"
    text = printable(text if text.isprintable() else one_line(text))
    return (
        set_cell_size(text, width)
        if cell_len(text) <= width
        else set_cell_size(text, width - 1) + "…"
    )
