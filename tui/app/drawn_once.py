"""Widgets that draw all their lines at once, and again only when something has changed."""

from typing import ClassVar, get_args

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from engine.io import printable
from tui.reports.canvas import Canvas
from tui.reports.pictures import Role


class DrawnOnce(Widget):
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[Strip] = []
        self._drawn_for: object = None
        """The size and the theme of those lines; None when they must be drawn anew."""

    def render_lines(self, crop: Region) -> list[Strip]:
        width, height = self.size
        if (state := (width, height, self.app.theme)) != self._drawn_for:
            rows, style = self._draw(width, height), self.rich_style
            self._lines = [Strip(row).crop_extend(0, width, style) for row in rows]
            self._drawn_for = state
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._lines[y]

    def _redraw(self) -> None:
        self._drawn_for = None
        self.refresh()

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        raise NotImplementedError


class Drawing(DrawnOnce):
    """What is drawn on canvases."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"plot--{role}" for role in get_args(Role)}

    def segments_of(self, canvas: Canvas) -> list[list[Segment]]:
        styles = {role: self.get_component_rich_style(f"plot--{role}") for role in get_args(Role)}
        return [[Segment(printable(text), styles[role]) for text, role in e] for e in canvas.rows()]
