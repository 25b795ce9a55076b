"""SCREEN: grading a list of targets in run after run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from engine.errors import InputError, counted
from engine.jobs import (
    KnownStandards,
    RunSettings,
    calibrate_targets,
    load_targets,
    screen_runs,
    targets_from_standards,
)
from engine.problems import Problem
from engine.rows import screening_sheet
from engine.runs import Ladder, Run
from engine.screening import (
    Criteria,
    GradedTarget,
    Target,
    parse_weighting,
    place_of,
    renamed,
    write_targets,
)
from engine.user_input import parse_number
from tui.dialogue.criteria import ask_criteria, criteria_settings
from tui.dialogue.questions import Choice
from tui.dialogue.run_sources import ask_blanks, ask_ladder, ask_run
from tui.dialogue.session import NOTHING, Session
from tui.reports import screening as reports
from tui.reports.amounts import curves_gallery, curves_printout
from tui.reports.pictures import Exports, Gallery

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
)


class _Screening:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.targets: list[Target] = []
        self.ladder: Ladder | None = None
        self.runs: list[list[GradedTarget]] = []
        self.blanks = RunSettings().blanks
        self.subtract_blank = False
        self.criteria = Criteria()
        self.list_source = ""
        self.fit: dict[str, str] = {}
        """How the curves were fitted, for a report."""

    def say_what_is_kept(self) -> None:
        kept = {
            counted(len(self.targets), "target"): self.targets,
            "the ladder": self.ladder,
            "your criteria": self.criteria != Criteria(),
            counted(len(self.blanks), "blank"): self.blanks,
            f"the results of {counted(len(self.runs), 'run')}": self.runs,
        }
        if held := [name for name, it in kept.items() if it]:
            self.session.note(f"KEPT FROM BEFORE: {', '.join(held).upper()}.")

    def read_list(self) -> None:
        path = self.session.ask_path(
            "ENTER TARGET LIST FILE NAME", "It needs name, and rt_min or ri."
        )
        self._use(*load_targets(self.session.library, path, self.ladder, self.session.reading))
        self.list_source = str(path)

    def from_standards(self) -> None:
        session = self.session
        run = ask_run(session, "ENTER THE RUN OF STANDARDS")
        self._use(
            *targets_from_standards(
                session.library, run, self._review, self.ladder, stages=session.stage
            )
        )
        self.list_source = f"made from {run.name}"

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
        targets, run = self._listed(), ask_run(self.session)
        with self.session.terminal.working("SCREENING") as progress:
            graded = screen_runs(
                self.session.library,
                [run],
                targets,
                self.criteria,
                self.ladder,
                progress=progress,
                blanks=self.blanks,
                subtract_blank=self.subtract_blank,
                earlier=self.runs,
            )
            results = self.session.sifted(graded)
        for result in results:
            self.runs.append(result)
            self.session.say(["", *reports.screening_printout(result, self.session.terminal.width)])
            gallery = reports.screening_gallery(run, result)
            exports = self._exports(f"targets in {Path(run.name).stem}", [result], [run])
            self.session.draw(replace(gallery, exports=exports))

    def _exports(
        self, title: str, results: Sequence[list[GradedTarget]], runs: Sequence[Run] = ()
    ) -> Exports:
        session, graded = self.session, list(results)
        settings = criteria_settings(self.criteria) | {
            "targets": self.list_source,
            **self.fit,
            "ladder": "yes" if self.ladder else "",
            "blank": ", ".join(x.name if isinstance(x, Run) else str(x) for x in self.blanks),
            "subtract-blank": "yes" if self.subtract_blank else "",
        }
        settings = {name: value for name, value in settings.items() if value}

        def table() -> list[Sequence[object]]:
            return list(screening_sheet(graded))

        def report(path: Path) -> None:
            from tui.reports.html import write_report

            write_report(path, graded, session.library, settings, runs, reading=session.reading)

        return Exports(title, table=table, report=report)

    def table(self) -> None:
        if not self.runs:
            raise InputError("no run has been screened with this list yet")
        self.session.say(["", *reports.samples_printout(self.runs)])
        self.session.draw(Gallery("", exports=self._exports("targets by samples", self.runs)))

    def ask_ladder(self) -> None:
        self.ladder = ask_ladder(self.session)

    def calibrate(self) -> None:
        session, targets = self.session, self._listed()
        table = session.ask_path(
            "ENTER THE TABLE OF STANDARDS",
            "It has a file column, naming runs beside it, and a column of amounts for each target.",
        )
        weighting = session.ask(
            "ENTER WEIGHTING: NONE, 1/X OR 1/X2 (ENTER = NONE)",
            parse_weighting,
            "1/X and 1/X2 give the low standards more weight.",
        )
        origin = session.confirm("FORCE THE CURVES THROUGH ZERO?", "N also fits an intercept.")
        with session.terminal.working("CALIBRATING") as progress:
            self.targets, problems = calibrate_targets(
                session.library,
                targets,
                table,
                weighting,
                origin,
                self.criteria,
                self.ladder,
                session.reading,
                progress,
            )
        session.report(problems)
        self.fit = {"calibration": str(table), "weighting": weighting}
        self.fit["through-origin"] = "yes" if origin else ""
        if self.runs:
            session.note(
                "THE TABLE STARTS AFRESH: SCREEN THE EARLIER RUNS AGAIN FOR THEIR AMOUNTS."
            )
        self.runs = []
        self.curves()

    def curves(self) -> None:
        if not (lines := curves_printout(self._listed())):
            raise InputError("the list has no curves: 8 fits them")
        self.session.say(["", *lines])
        self.session.draw(curves_gallery(self.targets))

    def ask_blanks(self) -> None:
        blanks = ask_blanks(self.session, RunSettings()).blanks
        self.subtract_blank = bool(blanks) and self.session.confirm(
            "SUBTRACT THE BLANKS' MEAN AMOUNT?", "N only flags what is under 10 times a blank."
        )
        self.blanks = blanks

    def ask_criteria(self) -> None:
        before, self.criteria = self.criteria, ask_criteria(self.session, self.criteria)
        if self.runs and self.criteria != before:
            self.session.note("THE RUNS ALREADY IN THE TABLE KEEP THEIR GRADES.")

    def save_list(self) -> None:
        targets = self._listed()
        path = self.session.ask_new_file("ENTER FILE NAME", "Such as targets.csv.")
        write_targets(targets, path)
        self.session.say(["", f"{len(targets)} TARGETS WRITTEN TO {path}"])

    def _use(self, targets: list[Target], problems: list[Problem]) -> None:
        self.session.report(problems)
        self.targets, self.runs, self.fit = targets, [], {}
        self.session.draw(NOTHING)
        self.session.say(["", *reports.targets_printout(targets)])

    def _listed(self) -> list[Target]:
        if not self.targets:
            raise InputError("there is no target list yet: 1 reads one, and 2 makes one")
        return self.targets


def screening_menu(session: Session) -> None:
    job = cast("_Screening", session.kept.setdefault("screening", _Screening(session)))
    job.say_what_is_kept()
    actions = (
        job.read_list,
        job.from_standards,
        job.screen_run,
        job.table,
        job.ask_ladder,
        job.save_list,
        job.calibrate,
        job.curves,
        job.ask_blanks,
        job.ask_criteria,
    )
    session.loop("SELECT SCREENING FUNCTION NUMBER", _CHOICES, actions, leave=7)
