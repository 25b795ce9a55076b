"""TARGET REVIEW: each target's peak in each run, and the standards of its curve."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.analysis import Sample
from engine.errors import InputError, quoted
from engine.rows import name_of
from engine.runs import Correction, Kind, Marks, parse_marks
from engine.screening import CalibrationCurve, GradedTarget, Target, leaving_out, left_out_text
from engine.user_input import parse_whole, plain
from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.integrating import parse_moment
from tui.dialogue.session import Session
from tui.dialogue.view import View
from tui.reports.amounts import curves_printout, standards_of
from tui.reports.analyses import analysis_exports
from tui.reports.pictures import Exports
from tui.reports.run_pictures import Signal
from tui.reports.screening import target_printout

_QUESTION = "L LIMITS, T OTHER PEAK, N NOT DETECTED, O STANDARD, U UNDO, Q END (ENTER = NEXT)"
_HELP = """\
L 3.0-3.1 measures the quantifier between those minutes. Ranges of background may follow a colon.
T 3.05 takes the peak at that time. N marks the target as not detected in this run.
C prints the curve. O 2 leaves its second standard out, or takes it in again.
U takes back this target's last correction in this run.
Enter goes to the next target, P to the one before, G 3 to target 3, and R 2 to run 2.
Each correction is saved at once. Q ends."""


class TargetReview:
    """The run and the target in hand. The full screen and plain lines drive it.

    Whatever corrects returns a sentence that says what was done.
    """

    def __init__(self, opened: OpenAnalysis) -> None:
        self.opened, self.view = opened, View()
        self.number = self.at = 0

    @property
    def sample(self) -> Sample:
        return self.opened.analysis.samples[self.number]

    @property
    def signal(self) -> Signal:
        with suppress(InputError):
            return self.opened.run_at(self.number)
        return self.sample.chromatogram

    @property
    def results(self) -> Sequence[GradedTarget]:
        return self.opened.analysis.graded[self.number]

    @property
    def graded(self) -> GradedTarget:
        return self.results[self.at]

    @property
    def target(self) -> Target:
        return self.opened.analysis.targets[self.at]

    @property
    def curve(self) -> CalibrationCurve:
        if not self.target.curve:
            raise InputError(f"{self.target.name} has no calibration curve")
        return self.target.curve

    def exports(self, by_samples: bool) -> Exports:
        """Of all the runs, or of this one."""
        whole = self.opened.analysis
        shown = replace(whole, settings=replace(whole.settings, by_samples=by_samples))
        if not by_samples:
            alone, name = (whole.graded[self.number],), name_of(self.graded)
            checks = tuple(x for x in whole.checks if x.sample in ("", name) or name in x.covers)
            shown = replace(
                shown, samples=(self.sample,), graded=alone, sequence=alone, checks=checks
            )
            shown = replace(shown, settings=replace(shown.settings, samples=None))
        return analysis_exports(whole, shown)

    def set_limits(self, marks: Marks) -> str:
        return self._correct("limits moved", marks)

    def take_peak(self, minutes: float) -> str:
        return self._correct("other peak", Marks.at(minutes))

    def mark_absent(self) -> str:
        if not self.graded.peak:
            raise InputError(f"it is {self.graded.absence} already")
        return self._correct("not detected")

    def take_back(self) -> str:
        """Its last correction in this run; or else the last standard left out of its curve."""
        made, name = self.opened.analysis.corrections_of(self.sample), self.target.name.casefold()
        if own := [each for each in made if (each.target or "").casefold() == name]:
            self.opened.change_decisions(self.number, lambda review: review.take_back(own[-1:]))
            return f"TAKEN BACK: {own[-1]}".upper()
        stated = self.opened.settings.leave_out
        if not (left_out := [e for e in stated if e.casefold().rpartition("=")[0] == name]):
            raise InputError("this target has no correction to take back in this run")
        self.opened.change_results(leave_out=[each for each in stated if each != left_out[-1]])
        return f"IN THE CURVE AGAIN: {left_out[-1]}"

    def switch_standard(self, at: int) -> str:
        """Leaves one of the curve's standards out, or takes it in again."""
        point, stated = standards_of(self.curve)[at], self.opened.settings.leave_out
        text = left_out_text(self.target, point)
        if point in self.curve.points:
            leaving_out([self.target], text)  # which refuses to leave no curve
            self.opened.change_results(leave_out=[*stated, text])
            return f"LEFT OUT: {text}"
        same = {text.casefold(), left_out_text(self.target, point._replace(file="")).casefold()}
        if (kept := [each for each in stated if each.casefold() not in same]) == list(stated):
            raise InputError("that standard is marked as not detected in its own run")
        self.opened.change_results(leave_out=kept)
        return f"IN THE CURVE AGAIN: {text}"

    def _correct(self, kind: Kind, marks: Marks | None = None) -> str:
        name = self.target.name
        self.opened.correct(
            self.number, Correction.now(kind, self.sample.fingerprint, (), marks, name)
        )
        return f"{name}: {kind.upper()}"


def review_targets_in_lines(session: Session, it: TargetReview) -> None:
    """Until Q, or until a step past the last target."""
    goes_on = True
    while goes_on:
        place = f"RUN {it.number + 1}, {it.sample.file}; TARGET {it.at + 1} OF {len(it.results)}"
        printout = target_printout(it.graded, session.terminal.width)
        session.say(["", f"** TARGET REVIEW **  {place}", *printout])
        goes_on = session.ask(_QUESTION, partial(_obey, session, it), _HELP)


def _obey(session: Session, it: TargetReview, line: str) -> bool:
    word, _, rest = plain(line).upper().partition(" ")
    rest = rest.strip()
    match word, bool(rest):
        case "Q", False:
            return False
        case "", False if it.at + 1 == len(it.results):
            return False
        case "", False:
            it.at += 1
        case "P", False:
            it.at = max(0, it.at - 1)
        case "G", True:
            it.at = parse_whole(rest, "the target", 1, len(it.results)) - 1
        case "R", True:
            it.number = parse_whole(rest, "the run", 1, len(it.opened.analysis.graded)) - 1
        case "L", True:
            session.note(it.set_limits(parse_marks(rest)))
        case "T", True:
            session.note(it.take_peak(parse_moment(rest)))
        case "N", False:
            session.note(it.mark_absent())
        case "U", False:
            session.note(it.take_back())
        case ("C" | "O", False) | ("O", True):
            count = len(standards_of(it.curve))
            if rest:
                session.note(it.switch_standard(parse_whole(rest, "the standard", 1, count) - 1))
            session.say(["", *curves_printout([it.target])])
        case _:
            raise InputError(f"{quoted(line)} is not one of the choices; ? has examples")
    return True
