"""Pictures on the screen, with zoom."""

from collections.abc import Sequence
from typing import ClassVar, get_args

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from engine.io import printable
from tui.reports.pictures import CurvePicture, Picture, Role, StructurePicture
from tui.reports.plot import Span, draw, whole_span

_LEAST_ROWS = 7
_LEAST_COLUMNS = 44
_MOST_ZOOM = 512


def zoom_bindings(zoom_in: str, zoom_out: str, left: str, right: str) -> list[BindingType]:
    """For a widget that has the actions `zoom` and `pan`."""
    return [
        Binding(zoom_in, "zoom(2)", "Zoom"),
        Binding(zoom_out, "zoom(0.5)", show=False),
        Binding(left, "pan(-0.25)", show=False, priority=True),
        Binding(right, "pan(0.25)", show=False, priority=True),
    ]


class Plot(Widget):
    """Stacks its pictures, or sets them side by side. Zoom acts on those like the first."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"plot--{role}" for role in get_args(Role)}

    def __init__(self) -> None:
        super().__init__()
        self.pictures: Sequence[Picture] = ()
        self.magnification = 1.0
        self._centre: float | None = None
        self._drawn: tuple[object, list[Strip]] = (None, [])

    def show(self, pictures: Sequence[Picture], keep_zoom: bool = False) -> None:
        self.pictures, self._drawn = pictures, (None, [])
        if not keep_zoom or (pictures and isinstance(pictures[0], CurvePicture)):
            self._centre = None
        if not keep_zoom:
            self.magnification = 1
        self.refresh()

    def zoom(self, factor: float) -> None:
        self.magnification = min(max(self.magnification * factor, 1), _MOST_ZOOM)
        self.refresh()

    def pan(self, widths: float) -> None:
        if self.pictures:
            low, high = self.span
            self._centre = (low + high) / 2 + widths * (high - low)
            self.refresh()

    @property
    def span(self) -> Span:
        first = self.pictures[0]
        low, high = whole_span(first)
        least = 0 if isinstance(first, CurvePicture) else min(4, (high - low) / 2)
        half = max((high - low) / self.magnification / 2, least)
        centre = min(max(self._centre or _point_of_interest(first), low + half), high - half)
        return centre - half, centre + half

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.zoom(2)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.zoom(0.5)

    def render_lines(self, crop: Region) -> list[Strip]:
        width, height = self.size
        # Drawn once for all its lines, and again only when one of these has changed.
        state = (self.magnification, self._centre, width, height, self.app.theme)
        if state != self._drawn[0]:
            rows, style = self._draw(width, height) or [[]] * height, self.rich_style
            self._drawn = (state, [Strip(row).crop_extend(0, width, style) for row in rows])
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._drawn[1][y]

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        pictures = list(self.pictures)
        if not pictures:
            return []
        if height < _LEAST_ROWS * len(pictures) and width >= _LEAST_COLUMNS * len(pictures):
            parts = [self._rows(each, width // len(pictures) - 1, height) for each in pictures]
            gap = Segment(" ", self.rich_style)
            return [
                [piece for part in row for piece in (*part, gap)]
                for row in zip(*parts, strict=True)
            ]
        pictures = pictures[: max(1, height // _LEAST_ROWS)]
        share, spare = divmod(height, len(pictures))
        heights = [share] * (len(pictures) - 1) + [share + spare]
        return [
            row
            for each, its in zip(pictures, heights, strict=True)
            for row in self._rows(each, width, its)
        ]

    def _rows(self, picture: Picture, width: int, height: int) -> list[list[Segment]]:
        first, span = self.pictures[0], None
        if type(picture) is type(first) and (self.magnification > 1 or picture is first):
            span = self.span
        styles = {role: self.get_component_rich_style(f"plot--{role}") for role in get_args(Role)}
        return [
            [Segment(printable(text), styles[role]) for text, role in runs]
            for runs in draw(picture, width, height, span).rows()
        ]


def _point_of_interest(picture: Picture) -> float:
    if isinstance(picture, StructurePicture):
        return 0
    if isinstance(picture, CurvePicture):
        return sum(whole_span(picture)) / 2 if picture.cursor is None else picture.cursor
    peaks = picture.above[0].peaks
    return max(peaks, key=peaks.__getitem__, default=0)
