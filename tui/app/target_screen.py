"""One run's targets: each one's ions, limits, spectrum, amount and flags, to check and correct."""

from dataclasses import replace
from pathlib import PureWindowsPath
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widgets import Static

from engine.io import printable
from engine.runs import Marks, Span
from tui.app.boxes import HelpBox
from tui.app.curve_screen import CurveScreen
from tui.app.footer import FittedFooter
from tui.app.plot import Plot
from tui.app.signal_screen import MARKED_KEYS, SIGNAL_HELP, SIGNAL_KEYS, SignalScreen
from tui.app.table_screen import TABLE_KEYS, in_order
from tui.dialogue.target_review import TargetReview
from tui.reports.amounts import amount_notes
from tui.reports.layout import clipped
from tui.reports.listings import Listing, targets_listing
from tui.reports.pictures import CurvePicture, Exports, Picture
from tui.reports.run_pictures import Signal
from tui.reports.screening import (
    ion_lanes,
    ion_picture,
    measured_words,
    spectrum_against_reference,
    step_sentences,
    target_printout,
)

_KEYS = [
    *MARKED_KEYS,
    Binding("p", "take", "Take peak"),
    Binding("n", "absent", "Not detected"),
    Binding("u", "undo", "Undo"),
    Binding("c", "curve", "Curve"),
    Binding("tab", "run(1)", "Run"),
    Binding("shift+tab", "run(-1)", show=False),
    Binding("enter", "open", "Reasons"),
    Binding("z", "close_in", "Zoom"),
    Binding("space", "mark('peak')", "Mark"),
    Binding("b", "mark('background')", "Background"),
    *TABLE_KEYS,
    *SIGNAL_KEYS,
]
_HELP = f"""\
THE TARGET
  Q is the ion that is measured, T confirms it, and P would be a look-alike's.
  The triangle marks its expected time.
  p  take the peak at the cursor      n  mark it as not detected
  c  its curve, where a standard can be left out
  Enter  all its flags, and the reasons for its rank
  Tab, Shift+Tab  the same target in another run
  ! it has a flag      M you have changed it

{SIGNAL_HELP}"""
_LEAST_REACH_MINUTES = 0.15


class TargetScreen(SignalScreen):
    BINDINGS: ClassVar[list[BindingType]] = in_order(_KEYS)
    HELP_TITLE, HELP_TEXT = "TARGET REVIEW", _HELP

    def __init__(self, review: TargetReview, hint: str = "") -> None:
        super().__init__(review.opened, review.view, hint)
        self.review, self.spectrum, self.facts = review, Plot(), Static(id="hits")
        self._signal = review.signal
        self.add_class("target")
        self._shown: tuple[int, int] | None = None

    def compose(self) -> ComposeResult:
        yield self.heading
        yield self.traces
        with Container(id="below"):
            yield self.table
            yield Container(self.spectrum, self.facts, id="evidence")
        yield self.said
        yield FittedFooter()

    def exports(self) -> Exports:
        graded = self.review.graded
        pictures: list[Picture] = [ion_picture(graded), spectrum_against_reference(graded)]
        return replace(self.review.exports(by_samples=False), pictures=lambda: pictures)

    @property
    def signal(self) -> Signal:
        return self._signal

    @property
    def at(self) -> int:
        return self.review.at

    @property
    def limits(self) -> Span | None:
        return Span(peak.start, peak.end) if (peak := self.review.graded.peak) else None

    def listing(self) -> Listing:
        return targets_listing(self.review.results)

    def choose(self, at: int) -> None:
        it = self.review
        it.at, graded = at, it.results[at]
        self.table.highlight(at)
        if self._shown != (it.number, at):  # after a correction the view stays as it is
            self._shown, expected = (it.number, at), graded.expected_minutes
            ends = [
                expected - _LEAST_REACH_MINUTES,
                expected + _LEAST_REACH_MINUTES,
                *(self.limits or ()),
            ]
            self.view.clear()
            self.view.gain = 1
            self.look_at((min(ends) + max(ends)) / 2, 1.2 * (max(ends) - min(ends)))
            self.put_cursor(graded.peak.minutes if graded.peak else expected)
        self.spectrum.show([spectrum_against_reference(graded)])
        notes = amount_notes(graded) or step_sentences(graded)
        self.facts.update(Text(printable("\n".join(notes))), layout=False)
        self.redraw()
        self.follow()

    def lanes(self) -> list[CurvePicture]:
        return ion_lanes(self.review.graded, self.signal)

    def follow(self) -> None:
        it, view = self.review, self.view
        name = clipped(PureWindowsPath(it.sample.file).name, 30)
        place = f"RUN {it.number + 1} OF {len(self.opened.analysis.graded)}"
        self.entitle(f"{name}  {place}  {self.cursor:.3f} MIN  {it.target.name}")
        marked = f"{view.marks.text()} MIN. l MEASURES THE TARGET THERE."
        self.say(marked if view.has_marks else measured_words(it.graded).upper())

    def set_limits(self, marks: Marks) -> str:
        return self.review.set_limits(marks)

    def action_take(self) -> None:
        self.correct(lambda: self.review.take_peak(self.cursor))

    def action_absent(self) -> None:
        self.correct(self.review.mark_absent)

    def action_undo(self) -> None:
        self.correct(self.review.take_back)

    def action_run(self, by: int) -> None:
        self.review.number = (self.review.number + by) % len(self.opened.analysis.graded)
        self._signal = self.review.signal
        self.relist()

    def action_curve(self) -> None:
        if self.attempt(lambda: self.review.curve):
            self.app.push_screen(CurveScreen(self.review), lambda _: self.relist())

    def action_open(self) -> None:
        self.app.push_screen(HelpBox("REASONS", "\n".join(target_printout(self.review.graded, 77))))


def screen_for(review: TargetReview, hint: str) -> TargetScreen:
    return TargetScreen(review, hint)
