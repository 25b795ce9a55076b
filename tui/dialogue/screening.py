"""SCREEN: grading a list of targets in run after run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

from engine.analysis import SETTINGS, Analysis, settings_for
from engine.declaring import Stage, settings_of
from engine.errors import InputError, counted
from engine.jobs import KnownStandards, targets_from_standards
from engine.runs import Review
from engine.screening import Criteria, GradedTarget, Target, place_of, renamed, write_targets
from engine.user_input import parse_number
from tui.dialogue.analyses import SHARED_CHOICES, OpenAnalysis, flag_of
from tui.dialogue.questions import Choice
from tui.dialogue.run_sources import ask_blanks, ask_run
from tui.dialogue.session import NOTHING, Session
from tui.dialogue.target_review import TargetReview, review_targets_in_lines
from tui.dialogue.terminal import Back
from tui.dialogue.view import View
from tui.reports import screening as reports
from tui.reports.amounts import curves_gallery, curves_printout
from tui.reports.day import day_printout, standard_pictures
from tui.reports.pictures import Exhibit, Gallery

_CHOICES = (
    Choice("READ LIST", "read a target list from a CSV, TSV or xlsx file."),
    Choice("STANDARDS", "make a target list from a run of standards."),
    Choice("SCREEN A RUN", "grade each target, and draw its Q, T and P traces."),
    Choice("TABLE", "targets by samples, for the runs screened so far."),
    Choice("LADDER", "turn the targets' retention indices into times."),
    Choice("SAVE LIST", "write the list as CSV or xlsx, to edit it in a spreadsheet."),
    Choice("RETURN", "back to the first menu."),
    Choice("FIT CURVES", "fit curves from a table of standards; SAVE LIST keeps them."),
    Choice("CURVES", "print and draw the list's curves, with their residuals."),
    Choice("BLANKS", "flag what blank runs hold too, and subtract it if you wish."),
    Choice("CRITERIA", "change the window, the grades' limits, or when ions count as aligned."),
    *SHARED_CHOICES,
    Choice("REVIEW TARGETS", "see each target's peak, correct it, or leave a standard out."),
)


_CRITERIA = [each for each in settings_for("screen") if each.name in settings_of(Criteria)]


class OpenScreening(OpenAnalysis):
    def __init__(self, session: Session, analysis: Analysis, file: Path | None = None) -> None:
        super().__init__(session, analysis, file)
        self.review = TargetReview(self)
        self._is_by_samples = False
        """Whether that is the table shown last, which is then what is exported."""
        self._printed = analysis.graded

    def say_what_is_kept(self) -> None:
        analysis, settings = self.analysis, self.settings
        kept = {
            counted(len(analysis.targets), "target"): analysis.targets,
            "the ladder": analysis.ladder,
            "your criteria": any(getattr(settings, e.name) != e.default for e in _CRITERIA),
            counted(len(settings.blanks), "blank"): settings.blanks,
            f"the results of {counted(len(analysis.graded), 'run')}": analysis.graded,
        }
        if held := [name for name, it in kept.items() if it]:
            self.session.note(f"KEPT FROM BEFORE: {', '.join(held).upper()}.")

    def show(self) -> None:
        """Every run so far has been graded anew, if a setting bears on it."""
        if self.analysis.graded:
            self._show_runs(0)
        if len(self.analysis.graded) > 1:
            self.table()
        elif self.analysis.graded:
            self.offer_screen()

    def look(self, hint: str = "", is_unasked: bool = False) -> None:
        self._require_runs()
        if self.session.terminal.is_full_screen:
            module = "targets_screen" if self._is_by_samples and is_unasked else "target_screen"
            self.open_screen(module, self.review, hint, is_unasked)
            return
        with suppress(Back):
            review_targets_in_lines(self.session, self.review)
        self.after_screen()

    def after_screen(self, _: str = "") -> None:
        """The table is printed again only if a correction may have changed it."""
        if not self.analysis.graded:
            return
        if self.analysis.graded is self._printed:
            self._draw()
        elif self._is_by_samples:
            self._print_by_samples()
        else:
            self._print_runs([self.review.results])

    def read_list(self) -> None:
        question = "ENTER TARGET LIST FILE NAME"
        self._use(str(self.session.ask_path(question, SETTINGS["targets"].help)))

    def from_standards(self) -> None:
        run = ask_run(self.session, self.reading, "ENTER THE RUN OF STANDARDS")
        with self.working() as work:
            targets = targets_from_standards(self.analysis, work, run, self._review)
        self._use(targets)

    def _use(self, targets: str | tuple[Target, ...]) -> None:
        """A new list starts a new table."""
        uncalibrated = dict.fromkeys(
            ("calibration", "weighting", "through_origin", "quadratic", "leave_out")
        )
        settings = self.settings.changed({"targets": targets, **uncalibrated}, flag_of)
        fresh = OpenScreening(self.session, replace(self.analysis, samples=()))
        fresh.work_out(settings, redo=Stage.NAME)
        self.analysis, self.file, self.review = fresh.analysis, None, TargetReview(self)
        self.session.draw(NOTHING)
        self.session.say(["", *reports.targets_printout(self.analysis.targets)])

    def _review(self, targets: list[Target]) -> KnownStandards:
        session, names = self.session, []
        amounts: dict[int, float] = {}
        session.say(["", *reports.targets_printout(targets)])

        def rename(line: str) -> bool:
            nonlocal targets
            which, _, name = line.partition("=")
            if which.lower().startswith("amount "):
                if (amount := parse_number(name, "an amount")) <= 0:
                    raise InputError("an amount must be above 0")
                amounts[place_of(which.split(" ", 1)[1], targets)] = amount
            elif line:
                targets = renamed(targets, which, name.strip())
                names.append((which, name.strip()))
            return bool(line)

        help_text = (
            "The names are only the best hits. Correct one as in 2.89=toluene-d8. "
            "Give a standard's amount as in AMOUNT toluene=50."
        )
        while session.ask("ENTER TIME=NAME TO RENAME ONE (ENTER = NO MORE)", rename, help_text):
            pass
        standard = session.ask(
            "ENTER THE INTERNAL STANDARD'S NAME OR TIME (ENTER = NONE)",
            lambda line: targets[place_of(line, targets)].name if line else None,
            "Amounts that you did not give come as multiples of those in this run.",
        )
        return KnownStandards(names, standard, {targets[at].name: x for at, x in amounts.items()})

    def screen_run(self) -> None:
        self._listed()
        run = ask_run(self.session, self.reading)
        before = self.analysis
        others = tuple(each for each in before.samples if each.file != run.name)
        self.analysis = replace(before, samples=others)
        try:
            self.work_out(self.settings, [run])
        except Exception:  # cancelled, too: an earlier result of this run then stands
            self.analysis = before
            raise
        if review := cast("Review | None", self.session.kept.get(f"review of {run.name}")):
            self.take_decisions(len(others), review)
        self._show_runs(len(others))
        self.offer_screen()

    def _show_runs(self, first: int) -> None:
        """The last is drawn, with the first target that it holds."""
        it, runs = self.review, self.analysis.graded
        it.number, it.view = len(runs) - 1, View()
        it.at = next((at for at, each in enumerate(it.results) if each.peak), 0)
        self._print_runs(runs[first:])

    def _print_runs(self, runs: Sequence[Sequence[GradedTarget]]) -> None:
        headers = {each.file: str(each.header) for each in self.analysis.samples}
        for results in runs:
            width, header = self.session.terminal.width, headers[results[0].file]
            self.session.say(["", *reports.screening_printout(results, width, header)])
        self._is_by_samples, self._printed = False, self.analysis.graded
        self._draw()

    def _print_by_samples(self) -> None:
        self.session.say(["", *day_printout(self.analysis, self.session.terminal.width)])
        self._is_by_samples, self._printed = True, self.analysis.graded
        self._draw()

    def _draw(self) -> None:
        exports = self.review.exports(self._is_by_samples)
        pictures = standard_pictures(self.analysis).items()
        plots = [Exhibit(name, partial(list, [each])) for name, each in pictures]
        self.session.draw(
            Gallery("INTERNAL STANDARD" if plots else "", plots, exports=exports)
            if self._is_by_samples
            else reports.screening_gallery(self.review.graded, exports)
        )

    def _require_runs(self) -> None:
        if not self.analysis.graded:
            raise InputError("no run has been screened with this list yet")

    def table(self) -> None:
        self._require_runs()
        self._print_by_samples()
        self.offer_screen()

    def calibrate(self) -> None:
        self._listed()
        table = self.session.ask_path("ENTER THE TABLE OF STANDARDS", SETTINGS["calibration"].help)
        fit = {
            "calibration": table,
            "weighting": self.ask_setting(
                "ENTER WEIGHTING: NONE, 1/X OR 1/X2 (ENTER = NONE)", "weighting"
            ),
            "through_origin": self.session.confirm(
                "FORCE THE CURVES THROUGH ZERO?", "N also fits an intercept."
            ),
        }
        self.work_out(self.settings.changed(fit, flag_of), redo=Stage.MEASURE)
        self.curves()
        if self.analysis.graded:
            self.session.note("THE RUNS SCREENED SO FAR HAVE THEIR AMOUNTS; 4 TABLE SHOWS THEM.")

    def curves(self) -> None:
        if not (lines := curves_printout(self._listed())):
            raise InputError("the list has no curves: 8 fits them")
        self.session.say(["", *lines])
        self.session.draw(curves_gallery(self._listed()))

    def ask_blanks(self) -> None:
        blanks = ask_blanks(self.session, self.reading)
        subtracts = bool(blanks) and self.session.confirm(
            "SUBTRACT THE BLANKS' MEAN AMOUNT?", "N only flags what is under 10 times a blank."
        )
        self.change(blanks=blanks, subtract_blank=subtracts)

    def save_list(self) -> None:
        targets = self._listed()
        path = self.session.ask_new_file("ENTER FILE NAME", "Such as targets.csv.")
        write_targets(targets, path)
        self.session.say(["", f"{len(targets)} TARGETS WRITTEN TO {path}"])

    def _listed(self) -> tuple[Target, ...]:
        if not self.analysis.targets:
            raise InputError("there is no target list yet: 1 reads one, and 2 makes one")
        return self.analysis.targets

    def menu(self) -> None:
        actions = (
            *(self.read_list, self.from_standards, self.screen_run, self.table, self.ask_ladder),
            *(self.save_list, self.calibrate, self.curves, self.ask_blanks),
            lambda: self.ask_options(_CRITERIA),
            *self.shared_actions,
            self.look,
        )
        self.session.loop("SELECT SCREENING FUNCTION NUMBER", _CHOICES, actions, leave=7)


def screening_menu(session: Session) -> None:
    new = OpenScreening(session, Analysis(job="screen"))
    opened = cast("OpenScreening", session.kept.setdefault("screening", new))
    opened.say_what_is_kept()
    opened.menu()
