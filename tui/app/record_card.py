"""The browser's view of one record. It is drawn line by line, which spares a new layout."""

from rich.segment import Segment
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from engine.formats.safe_text import printable


class RecordCard(ScrollView, can_focus=False):
    def __init__(self) -> None:
        super().__init__()
        self._lines: list[str] = []

    def show(self, lines: list[str]) -> None:
        self._lines = lines
        if len(lines) > self.virtual_size.height:
            self.virtual_size = Size(0, len(lines))
        self.scroll_y = 0
        self.refresh()

    def render_line(self, y: int) -> Strip:
        text = "".join(self._lines[self.scroll_offset.y + y :][:1])
        style = self.rich_style
        return Strip([Segment(printable(text), style)]).crop_extend(0, self.size.width, style)
