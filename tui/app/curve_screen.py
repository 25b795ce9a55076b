"""A target's calibration curve, whose standards can be left out."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from tui.app.footer import FittedFooter
from tui.app.plot import Plot
from tui.app.table_screen import TableScreen, in_order
from tui.dialogue.target_review import TargetReview
from tui.reports.amounts import curve_facts, curve_pictures, standards_of
from tui.reports.listings import Listing, standards_listing
from tui.reports.pictures import Exports
from tui.reports.screening import amount_words

_KEYS = [
    Binding("escape,q,c", "dismiss", "Back"),
    Binding("space,enter", "open", "Leave out, or take in"),
    Binding("down", "move(1)", show=False),
    Binding("up", "move(-1)", show=False),
    Binding("f1,question_mark", "help", "Help"),
]
_HELP = """\
Space, or a double click, leaves the highlighted standard out of this curve,
or takes it in again. Every run's amount follows at once. That is a setting,
leave-out, which is kept with the analysis."""


class CurveScreen(TableScreen):
    BINDINGS: ClassVar[list[BindingType]] = in_order(_KEYS)
    HELP_TITLE, HELP_TEXT = "CALIBRATION", _HELP

    def __init__(self, review: TargetReview) -> None:
        super().__init__(review.opened)
        self.review, self.plot = review, Plot()

    def compose(self) -> ComposeResult:
        yield from (self.heading, self.plot, self.table, self.said, FittedFooter())

    def exports(self) -> Exports:
        return replace(self.review.exports(by_samples=False), pictures=lambda: self.plot.pictures)

    @property
    def at(self) -> int:
        return self.table.at

    def listing(self) -> Listing:
        return standards_listing(self.review.curve)

    def choose(self, at: int) -> None:
        target, curve = self.review.target, self.review.curve
        self.table.highlight(at)
        facts, amount = curve_facts(target, curve), standards_of(curve)[at].amount
        self.entitle(f"{target.name}  {facts['Curve']}  R2 {facts['R2']}")
        self.plot.show([replace(each, marks=[amount]) for each in curve_pictures(target, curve)])
        self.say(f"IN THIS RUN: {amount_words(self.review.graded)}")

    def on_plot_clicked(self, message: Plot.Clicked) -> None:
        apart = [abs(each.amount - message.x) for each in standards_of(self.review.curve)]
        self.choose(apart.index(min(apart)))

    def action_open(self) -> None:
        if self.attempt(lambda: self.review.switch_standard(self.at)):
            self.relist()
