"""A list of any length, which reads only the records that are in view."""

from typing import ClassVar

import numpy as np
from rich.segment import Segment
from textual import events
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from engine.arrays import Ints
from engine.errors import MslsError
from engine.formats.safe_text import printable
from engine.key import UserKey
from engine.library.store import Library
from engine.record import Record
from tui.reports.records import record_line

_MOST_KEPT = 2000


class RecordList(ScrollView, can_focus=False):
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

    def render_line(self, y: int) -> Strip:
        row, width = self.scroll_offset.y + y, self.size.width
        if row >= len(self.keys):
            return Strip.blank(width, self.rich_style)
        record = self._record(row)
        text = (
            record_line(record, 200) if record else f"{self.keys[row]:012X}  (cannot be read now)"
        )
        cursor = self.get_component_rich_style("record-list--cursor")
        style = cursor if row == self.cursor else self.rich_style
        return Strip([Segment(printable(text), style)]).crop_extend(0, width, style)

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
