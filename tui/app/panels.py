"""One small chromatogram for each run, side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod

from rich.segment import Segment
from textual import events

from tui.app.drawn_once import Drawing
from tui.reports.layout import clipped
from tui.reports.pictures import CurvePicture
from tui.reports.plot import draw

_LEAST_COLUMNS, _LEAST_ROWS = 26, 5
_CELLS_A_ROW = 5
"""A panel looks best about so many times as wide as it is tall."""


class Panels(Drawing):
    """Of more than fit, it shows the page that has the highlighted one."""

    def __init__(self, chosen: Callable[[int], None]) -> None:
        super().__init__()
        self._chosen = chosen
        self.pictures: Sequence[CurvePicture] = ()
        self._at = 0

    def show(self, pictures: Sequence[CurvePicture], at: int) -> None:
        self.pictures, self._at = pictures, at
        self._redraw()

    def on_click(self, event: events.Click) -> None:
        if offset := event.get_content_offset(self):
            (across, down), (width, height) = self._grid(), self.size
            place = offset.y // (height // down) * across + offset.x // ((width + 1) // across)
            if (at := self._first_shown + place) < len(self.pictures):
                self._chosen(at)

    @property
    def _first_shown(self) -> int:
        """An unread run is highlighted past the last picture."""
        at = min(self._at, max(0, len(self.pictures) - 1))
        return at - at % prod(self._grid())

    def _grid(self) -> tuple[int, int]:
        width, height = self.size
        most_across = max(1, (width + 1) // _LEAST_COLUMNS)
        most_down = max(1, height // _LEAST_ROWS)
        count = max(1, len(self.pictures))
        grids = [(e, -(-count // e)) for e in range(1, most_across + 1) if e * most_down >= count]
        return max(
            grids,
            key=lambda each: min(width / each[0], _CELLS_A_ROW * height / each[1]),
            default=(most_across, most_down),
        )

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        across, down = self._grid()
        first = self._first_shown
        rows: list[list[Segment]] = [[] for _ in range(height)]
        for place, picture in enumerate(self.pictures[first : first + across * down]):
            main, *others = picture.curves
            is_lit = first + place == self._at
            lit = replace(main, label="", role="label" if is_lit else main.role)
            untitled = replace(picture, curves=(lit, *others), marks=())
            canvas = draw(untitled, (width + 1) // across - 1, height // down)
            title = f"▶ {main.label}" if is_lit else main.label
            canvas.write(0, canvas.left, clipped(title, canvas.width - canvas.left), lit.role)
            for y, segments in enumerate(self.segments_of(canvas), place // across * canvas.height):
                rows[y] += [*segments, Segment(" ", self.rich_style)]
        return rows
