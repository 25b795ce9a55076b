"""A list of any length, which reads only the records that are in view."""

from typing import ClassVar

import numpy as np
from textual import events
from textual.geometry import Region, Size
from textual.message import Message

from engine.arrays import Ints
from engine.errors import MslsError
from engine.key import UserKey
from engine.library import Library
from engine.record import Record
from tui.app.line_view import LineView, Pieces
from tui.reports.records import record_line

_MOST_KEPT = 2000


class RecordList(LineView):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"record-list--cursor"}

    class Moved(Message):
        """The cursor is on another record."""

    def __init__(self, library: Library) -> None:
        super().__init__()
        self.library = library
        self.keys: Ints = np.zeros(0, np.int64)
        self.cursor = 0
        self.loaded: dict[int, Record | None] = {}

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
        record = self._record(row)
        text = record_line(record, 200) if record else f"{self.keys[row]:012X}  (deleted)"
        return [(text.ljust(240), "record-list--cursor")] if row == self.cursor else [(text, None)]

    def _record(self, row: int) -> Record | None:
        if row >= len(self.keys):
            return None
        key = int(self.keys[row])
        if key not in self.loaded:
            if len(self.loaded) > _MOST_KEPT:
                self.loaded.clear()
            try:
                self.loaded[key] = self.library[UserKey(key)]
            except MslsError:  # someone has just deleted it
                self.loaded[key] = None
        return self.loaded[key]
