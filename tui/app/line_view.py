"""A scrolling view that is drawn line by line, so that its length costs nothing."""

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.scroll_view import ScrollView
from textual.strip import Strip

from engine.io import printable

Pieces = list[tuple[str, str | None]]
"""Texts, each with the component class that styles it."""


class LineView(ScrollView, can_focus=False):
    def pieces(self, row: int) -> Pieces:
        raise NotImplementedError

    def render_lines(self, crop: Region) -> list[Strip]:
        # Textual works these out anew at every use, which is most of the cost of a line.
        self._window = (*self.scroll_offset, self.size.width)
        self._styles: dict[str | None, Style] = {None: self.rich_style}
        self._styles |= {
            name: self.get_component_rich_style(name) for name in self.COMPONENT_CLASSES
        }
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        left, top, width = self._window
        segments = [
            Segment(printable(text), self._styles[name]) for text, name in self.pieces(top + y)
        ]
        return Strip(segments).crop_extend(left, left + width, self._styles[None])
