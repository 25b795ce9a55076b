"""Pictures on the screen, with zoom."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.segment import Segment
from textual import events
from textual.binding import Binding
from textual.geometry import Region
from textual.message import Message

from tui.app.drawn_once import Drawing
from tui.reports.canvas import Canvas, Span
from tui.reports.pictures import CurvePicture, Picture, SpectrumPicture, StructurePicture
from tui.reports.plot import draw, peak_near, whole_span

_LEAST_ROWS = 7
_LEAST_COLUMNS = 44
_MOST_ZOOM = 512
_STRUCTURE_COLUMNS = (24, 48)
_STRUCTURE_ROWS = (9, 14)
"""The least and the most room that a structure gets."""


def zoom_bindings(zoom_in: str, zoom_out: str, left: str, right: str) -> list[Binding]:
    """For a widget that has the actions `zoom` and `pan`."""
    return [
        Binding(zoom_in, "zoom(2)", "Zoom"),
        Binding(zoom_out, "zoom(0.5)", show=False),
        Binding(left, "pan(-0.25)", show=False, priority=True),
        Binding(right, "pan(0.25)", show=False, priority=True),
    ]


class Plot(Drawing):
    """Stacks its pictures, or sets them side by side. Zoom acts on those like the first.

    Structures stand beside or under the others if there is room, and else take turns with them.
    """

    @dataclass
    class Clicked(Message):
        """At a time of a curve, or on the peak of a spectrum."""

        picture: Picture
        x: float
        reach: float = 0
        """How far from `x` the pointer may have meant."""

    def __init__(self) -> None:
        super().__init__()
        self.structures: Sequence[Picture] = ()
        self._only_structures = False
        self._places: list[tuple[Picture, Region, Canvas]] = []
        self._picked: int | None = None
        self.pictures: Sequence[Picture] = ()
        self.magnification = 1.0
        self._centre: float | None = None

    def show(self, pictures: Sequence[Picture], keep_zoom: bool = False) -> None:
        self.structures = [each for each in pictures if isinstance(each, StructurePicture)]
        self.pictures = pictures = [each for each in pictures if each not in self.structures]
        self._picked = None
        if not keep_zoom or (pictures and isinstance(pictures[0], CurvePicture)):
            self._centre = None
        if not keep_zoom:
            self.magnification = 1
        self._redraw()

    @property
    def shows_only_structures(self) -> bool:
        return bool(self.structures) and (self._only_structures or not self.pictures)

    def swap_structure(self) -> None:
        self._only_structures = not self._only_structures
        self._redraw()

    def zoom(self, factor: float) -> None:
        self.magnification = min(max(self.magnification * factor, 1), _MOST_ZOOM)
        self._redraw()

    def pan(self, widths: float) -> None:
        if self.pictures:
            low, high = self.span
            self._centre = (low + high) / 2 + widths * (high - low)
            self._redraw()

    @property
    def span(self) -> Span:
        first = self.pictures[0]
        low, high = whole_span(first)
        least = 0 if isinstance(first, CurvePicture) else min(4, (high - low) / 2)
        half = max((high - low) / self.magnification / 2, least)
        centre = min(max(self._centre or _point_of_interest(first), low + half), high - half)
        return centre - half, centre + half

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None:
            return
        for picture, place, canvas in self._places:
            if not place.contains(*offset):
                continue
            column, row = offset - place.offset
            labelled = canvas.labelled_at(row, column)
            if isinstance(picture, CurvePicture):
                self.post_message(
                    self.Clicked(picture, labelled or canvas.x_at(column), canvas.step)
                )
            elif isinstance(picture, SpectrumPicture):
                near = peak_near(picture, canvas.x_at(column), canvas.step)
                self._pick_peak(picture, near if labelled is None else int(labelled))

    def on_mouse_scroll_up(self) -> None:
        self.zoom(2)

    def on_mouse_scroll_down(self) -> None:
        self.zoom(0.5)

    def _pick_peak(self, picture: SpectrumPicture, mz: int | None) -> None:
        self._picked = mz
        self._redraw()
        if self._picked is not None:
            if self.magnification == 1:  # so that zooming in goes to this peak
                self._centre = self._picked
            self.post_message(self.Clicked(picture, self._picked))

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        self._places = [
            (each, at, draw(each, at.width, at.height, self._span_of(each), self._picked))
            for each, at in self._laid_out(Region(0, 0, width, height))
        ]
        rows: list[list[Segment]] = [[] for _ in range(height)]
        for _, place, canvas in self._places:
            gap = [Segment(" ", self.rich_style)] if place.x else []
            for y, segments in enumerate(self.segments_of(canvas), place.y):
                rows[y] += gap + segments
        return rows

    def _laid_out(self, whole: Region) -> list[tuple[Picture, Region]]:
        pictures, structures = self.pictures, self.structures
        if self.shows_only_structures:
            return _in_a_row(structures, whole)
        places = []
        columns = min(whole.width * 3 // 8, _STRUCTURE_COLUMNS[1] * len(structures))
        rows = min(whole.height * 2 // 5, _STRUCTURE_ROWS[1])
        is_upright = whole.width < 3 * whole.height and rows >= _STRUCTURE_ROWS[0]
        if structures and columns >= _STRUCTURE_COLUMNS[0] * len(structures) and not is_upright:
            whole, side = whole.split_vertical(-columns)
            whole, places = whole.shrink((0, 1, 0, 0)), _in_a_row(structures, side)
        elif structures and rows >= _STRUCTURE_ROWS[0]:
            whole, foot = whole.split_horizontal(-rows)
            places = _in_a_row(structures, foot)
        count = len(pictures)
        if whole.height < _LEAST_ROWS * count and whole.width >= _LEAST_COLUMNS * count:
            return _in_a_row(pictures, whole) + places
        return _stacked(pictures[: max(1, whole.height // _LEAST_ROWS)], whole) + places

    def _span_of(self, picture: Picture) -> Span:
        first = self.pictures[0] if self.pictures else None
        follows = type(picture) is type(first) and (self.magnification > 1 or picture is first)
        return self.span if follows else whole_span(picture)


def _in_a_row(pictures: Sequence[Picture], room: Region) -> list[tuple[Picture, Region]]:
    """With a column between them."""
    share = (room.width + 1) // len(pictures)
    return [
        (each, Region(room.x + number * share, room.y, max(0, share - 1), room.height))
        for number, each in enumerate(pictures)
    ]


def _stacked(pictures: Sequence[Picture], room: Region) -> list[tuple[Picture, Region]]:
    edges = [room.height * number // max(1, len(pictures)) for number in range(len(pictures) + 1)]
    return [
        (each, Region(room.x, room.y + top, room.width, bottom - top))
        for each, top, bottom in zip(pictures, edges, edges[1:], strict=False)
    ]


def _point_of_interest(picture: Picture) -> float:
    if isinstance(picture, StructurePicture):
        return 0
    if isinstance(picture, CurvePicture):
        return sum(whole_span(picture)) / 2 if picture.cursor is None else picture.cursor
    peaks = picture.above[0].peaks
    return max(peaks, key=peaks.__getitem__, default=0)
