"""A screen with a chromatogram: its cursor, its zoom, and the ranges that are marked in it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from textual.binding import Binding

from engine.errors import InputError
from engine.runs import Marks, Span
from tui.app.table_screen import TableScreen
from tui.app.traces import Traces
from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.view import Marking, View
from tui.reports.pictures import Band, CurvePicture
from tui.reports.run_pictures import Signal

_FEWEST_SCANS = 12
_MOST_GAIN = 4096
_STRIDES_ACROSS = 20

SIGNAL_KEYS = [
    Binding("right", "step(1)", show=False),
    Binding("left", "step(-1)", show=False),
    Binding("shift+right", "stride(1)", show=False),
    Binding("shift+left", "stride(-1)", show=False),
    Binding("ctrl+right,full_stop", "pan(0.5)", show=False),
    Binding("ctrl+left,comma", "pan(-0.5)", show=False),
    Binding("home", "stride(-1000000)", show=False),
    Binding("end", "stride(1000000)", show=False),
    Binding("plus,equals_sign", "zoom(2)", show=False),
    Binding("minus", "zoom(0.5)", show=False),
    Binding("shift+up", "gain(2)", show=False),
    Binding("shift+down", "gain(0.5)", show=False),
    Binding("left_square_bracket", "limit(0)", show=False),
    Binding("right_square_bracket", "limit(1)", show=False),
    Binding("f4", "enlarge", show=False),
    Binding("q", "dismiss", show=False),
]
MARKED_KEYS = [
    Binding("escape", "clear", "Clear"),
    Binding("escape", "dismiss", "Menu"),
    Binding("l", "marked('limits')", "Limits"),
    Binding("l", "unmarked", show=False),
]
SIGNAL_HELP = """\
THE CHROMATOGRAM
  Left, Right  a scan; with Shift, a stride    , .  pan, or drag the axis
  + -  zoom, or the wheel     Shift+Up, Down  taller, lower
  z  close in on the peak, or back to the whole run     F4  enlarge
  Space  start a peak's range, and end it; or drag with the left button
  b      the same for a background; or drag with the right button
  Esc    clear the ranges
  [ ]  move the peak's start or end to the cursor; or drag a limit
  l    make the marked range its limits, over any marked background
  u    undo this peak's last correction. Each is saved at once."""


class SignalScreen(TableScreen):
    def __init__(self, opened: OpenAnalysis, view: View, hint: str) -> None:
        super().__init__(opened, hint)
        self.view, self.traces = view, Traces(self)
        self._had_marks = view.has_marks

    # What each screen has its own way of.

    @property
    def signal(self) -> Signal:
        raise NotImplementedError

    @property
    def limits(self) -> Span | None:
        """Of the peak in hand."""
        raise NotImplementedError

    def lanes(self) -> list[CurvePicture]:
        raise NotImplementedError

    def follow(self) -> None:
        """Shows what goes with the cursor and the marks."""
        raise NotImplementedError

    def set_limits(self, marks: Marks) -> str:
        raise NotImplementedError

    # What they share.

    @property
    def cursor(self) -> float:
        return self.signal.span.first if self.view.cursor is None else self.view.cursor

    @property
    def span(self) -> tuple[float, float]:
        return self.view.span or self.signal.span

    def redraw(self) -> None:
        view, (first, *others) = self.view, self.lanes()
        bands = [Band(*each, "second") for each in view.backgrounds]
        bands += [Band(*view.peak, "axis")] if view.peak else []
        if view.marking:
            bands.append(Band(*view.growing, "axis" if view.marking == "peak" else "second"))
        lanes = [replace(first, cursor=self.cursor, bands=bands), *others]
        self.traces.show([self._magnified(each) for each in lanes], self.span)
        if view.has_marks != self._had_marks:
            self._had_marks = view.has_marks
            self.refresh_bindings()

    def put_cursor(self, minutes: float) -> None:
        """On the nearest scan. The view follows it."""
        at = self.view.cursor = float(self.signal.times[self.signal.scan_at(minutes)])
        low, high = self.span
        if not low <= at <= high:
            self.look_at(at, high - low)

    def look_at(self, middle: float, width: float) -> None:
        first, last = self.signal.span
        width = max(width, _FEWEST_SCANS * self.signal.scan_minutes)
        low = min(max(middle - width / 2, first), last - width)
        self.view.span = (low, low + width) if width < last - first else None

    def correct(self, job: Callable[[], str]) -> None:
        def done() -> None:
            self.view.finish()
            said, cursor = job(), self.view.cursor
            self.view.clear()
            self.relist()
            self.view.cursor = cursor
            self.redraw()
            self.follow()
            self.say(f"{said}. {self.said.content}")

        self.attempt(done)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Some keys mean one thing while a range is marked, and another without."""
        return self.view.has_marks if action in ("clear", "marked") else True

    # What the pointer does.

    def clicked(self, minutes: float, reach: float) -> None:
        self._point(minutes)

    def marked(self, marking: Marking, start: float, now: float, is_done: bool) -> None:
        if not self.view.marking:
            self.view.begin(marking, float(self.signal.times[self.signal.scan_at(start)]))
        self.put_cursor(now)
        if is_done:
            self.view.finish()
        self._point(now)

    def limit_dragged(self, side: int, minutes: float, is_done: bool) -> None:
        self.put_cursor(minutes)
        if is_done:
            self.action_limit(side)
        else:
            self.redraw()

    def zoom(self, factor: float, around: float | None = None) -> None:
        """What is at that time stays where it is. Without one, the cursor comes to the middle."""
        low, high = self.span
        middle = self.cursor if around is None else around + ((low + high) / 2 - around) / factor
        self.look_at(middle, (high - low) / factor)
        self.redraw()

    def pan(self, minutes: float) -> None:
        low, high = self.span
        self.look_at((low + high) / 2 + minutes, high - low)
        self.redraw()

    # What the keys do.

    def action_step(self, scans: int) -> None:
        times = self.signal.times
        at = min(max(self.signal.scan_at(self.cursor) + scans, 0), len(times) - 1)
        self._point(float(times[at]))

    def action_stride(self, strides: int) -> None:
        scans = (self.span[1] - self.span[0]) / self.signal.scan_minutes / _STRIDES_ACROSS
        self.action_step(strides * max(2, round(scans)))

    def action_pan(self, widths: float) -> None:
        """The cursor goes along, so that the next step does not jump back."""
        minutes = widths * (self.span[1] - self.span[0])
        self.pan(minutes)
        self._point(self.cursor + minutes)

    def action_zoom(self, factor: float) -> None:
        self.zoom(factor)

    def action_gain(self, factor: float) -> None:
        self.view.gain = min(max(self.view.gain * factor, 1), _MOST_GAIN)
        self.redraw()

    def action_close_in(self) -> None:
        limits = self.limits or Span(self.cursor - 0.05, self.cursor + 0.05)
        before, self.view.gain = self.view.span, 1
        self.look_at(sum(limits) / 2, 4 * (limits.last - limits.first))
        if self.view.span == before:
            self.view.span = None
        elif not limits.covers(self.cursor):
            self.put_cursor(sum(limits) / 2)
        self.redraw()

    def action_enlarge(self) -> None:
        self.toggle_class("enlarged")

    def action_mark(self, marking: Marking) -> None:
        if self.view.marking == marking:
            self.view.finish()
        else:
            self.view.cursor = self.cursor
            self.view.begin(marking, self.cursor)
        self._point(self.cursor)

    def action_clear(self) -> None:
        self.view.clear()
        self._point(self.cursor)

    def action_unmarked(self) -> None:
        self.say("*** first mark a range: Space, move, and Space again; or drag", "error")

    def action_marked(self, job: str) -> None:
        self.correct(lambda: self.set_limits(self.view.marks))

    def action_limit(self, side: int) -> None:
        def moved() -> str:
            if not self.limits:
                raise InputError("there is no peak yet; mark its range with Space")
            first, last = (
                (self.limits.first, self.cursor) if side else (self.cursor, self.limits.last)
            )
            if first >= last:
                raise InputError("a peak must start before it ends")
            return self.set_limits(Marks(Span(first, last), tuple(self.view.backgrounds)))

        self.correct(moved)

    def _point(self, minutes: float) -> None:
        self.put_cursor(minutes)
        self.view.follows_cursor = True
        self.redraw()
        self.follow()

    def _magnified(self, lane: CurvePicture) -> CurvePicture:
        if self.view.gain == 1:
            return lane
        curve, (low, high) = lane.curves[0], self.span
        tallest = lane.ceiling or float(
            np.max(curve.y[(curve.x >= low) & (curve.x <= high)], initial=0)
        )
        return replace(lane, ceiling=tallest / self.view.gain)
