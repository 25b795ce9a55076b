"""Chromatograms over one axis of time, to point at and to drag in."""

from collections.abc import Sequence
from typing import Protocol

from rich.segment import Segment
from textual import events

from tui.app.drawn_once import Drawing
from tui.dialogue.view import Marking
from tui.reports.canvas import Canvas, Span
from tui.reports.curve_drawing import draw_lanes
from tui.reports.pictures import CurvePicture

_RIGHT_BUTTON = 3


class Pointing(Protocol):
    """Times are in minutes."""

    def clicked(self, minutes: float, reach: float) -> None: ...

    def marked(self, marking: Marking, start: float, now: float, is_done: bool) -> None: ...

    def limit_dragged(self, side: int, minutes: float, is_done: bool) -> None: ...

    def zoom(self, factor: float, around: float | None = None) -> None: ...

    def pan(self, minutes: float) -> None: ...


class Traces(Drawing):
    """A drag marks a range; from a peak's limit it moves that, and along the axis it pans."""

    def __init__(self, pointing: Pointing) -> None:
        super().__init__()
        self._pointing = pointing
        self.lanes: Sequence[CurvePicture] = ()
        self.canvas = Canvas(0, 0, (0, 1))
        self._span: Span = (0, 1)
        self._pressed: events.MouseDown | None = None
        self._limit: int | None = None
        self._last_column = 0
        self._has_dragged = False

    def show(self, lanes: Sequence[CurvePicture], span: Span) -> None:
        self.lanes, self._span = lanes, span
        self._redraw()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._pressed, self._last_column, self._has_dragged = event, event.x, False
        limits = [self.canvas.column(e) for e in (self.lanes[0].limits if self.lanes else ())]
        # Limits that nearly touch are those of a peak too narrow to take hold of.
        can_hold = event.x in limits and limits[-1] - limits[0] > 2 and self._marking() == "peak"
        self._limit = limits.index(event.x) if can_hold else None
        self.capture_mouse()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._pressed and event.x != self._last_column:
            self._drag(self._pressed, event.x, is_done=False)

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self.release_mouse()
        if not (pressed := self._pressed):
            return
        canvas = self.canvas
        if self._has_dragged or event.x != pressed.x or self._marking() == "background":
            self._drag(pressed, event.x, is_done=True)
        elif (labelled := canvas.labelled_at(event.y, event.x)) is not None:
            self._pointing.clicked(labelled, 0)
        else:
            self._pointing.clicked(canvas.x_at(event.x), canvas.step)
        self._pressed = None

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._pointing.zoom(2, self.canvas.x_at(event.x))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._pointing.zoom(0.5, self.canvas.x_at(event.x))

    def _marking(self) -> Marking:
        pressed = self._pressed
        is_other = pressed and (pressed.button == _RIGHT_BUTTON or pressed.ctrl or pressed.shift)
        return "background" if is_other else "peak"

    def _drag(self, pressed: events.MouseDown, column: int, is_done: bool) -> None:
        canvas, now = self.canvas, self.canvas.x_at(column)
        if pressed.y == canvas.height - 1:
            self._pointing.pan((self._last_column - column) * canvas.step)
        elif self._limit is not None:
            self._pointing.limit_dragged(self._limit, now, is_done)
        else:
            self._pointing.marked(self._marking(), canvas.x_at(pressed.x), now, is_done)
        self._last_column, self._has_dragged = column, True

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        self.canvas = Canvas(width, height, self._span)
        if self.lanes and width >= 8 and height >= 3:
            draw_lanes(self.canvas, self.lanes)
        return self.segments_of(self.canvas)
