"""Targets by samples, with the highlighted target drawn in every run."""

from dataclasses import replace
from typing import ClassVar

from textual.binding import BindingType

from engine.errors import counted
from engine.rows import name_of
from tui.app.samples_screen import BY_SAMPLES_KEYS, BySamplesScreen
from tui.app.table_screen import in_order
from tui.app.target_screen import TargetScreen
from tui.dialogue.target_review import TargetReview
from tui.reports.amounts import amount_notes
from tui.reports.listings import Listing, short_headings, targets_by_samples_listing
from tui.reports.pictures import Exports
from tui.reports.run_pictures import on_one_scale
from tui.reports.screening import measured_words, quantifier_picture

_HELP = """\
The highlighted target's quantifier is drawn in every run, on one scale.
Each cell has the reported value; or else the grade (V is best) and rank (A).
  Left, Right, or a click: another sample
  Enter, or a double click: review the target in that run, and correct it
  ND  not detected      NR  not recorded      !  it has a flag
  M[]  you have changed it; the automatic result is in the brackets"""


class TargetsScreen(BySamplesScreen):
    BINDINGS: ClassVar[list[BindingType]] = in_order(BY_SAMPLES_KEYS)
    HELP_TITLE, HELP_TEXT = "TARGETS BY SAMPLES", _HELP

    def __init__(self, review: TargetReview) -> None:
        super().__init__(review.opened)
        self.review = review

    def exports(self) -> Exports:
        return replace(self.review.exports(by_samples=True), pictures=lambda: self.panels.pictures)

    @property
    def at(self) -> int:
        return self.review.at

    def listing_of_the_read(self) -> Listing:
        self.table.sample = self.review.number
        return targets_by_samples_listing(self.opened.analysis.graded)

    def draw_cell(self, at: int, sample: int) -> None:
        it, runs = self.review, self.opened.analysis.graded
        it.at, it.number = at, sample
        headings = short_headings(name_of(results[0]) for results in runs)
        pictures = list(map(quantifier_picture, (e[at] for e in runs), headings, strict=True))
        self.panels.show(on_one_scale(pictures), self.table.sample)
        failed = sum(not each.passed for each in self.opened.analysis.checks)
        title = (
            f"{counted(failed, 'check').upper()} FAILED (ESC)" if failed else "TARGETS BY SAMPLES"
        )
        self.entitle(f"{title}  {self.place}  {it.target.name}")
        self.say("; ".join(amount_notes(it.graded) or [measured_words(it.graded)]).upper())

    def open_cell(self) -> None:
        self.app.push_screen(TargetScreen(self.review), lambda _: self.relist())


def screen_for(review: TargetReview, hint: str) -> TargetsScreen:
    return TargetsScreen(review)
