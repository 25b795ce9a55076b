"""SCREEN: grading a list of targets in run after run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from engine.errors import InputError, counted
from engine.jobs import KnownStandards, load_targets, screen_runs, targets_from_standards
from engine.problems import Problem
from engine.rows import SCREENING_COLUMNS, graded_data, graded_rows
from engine.runs import Ladder, Run
from engine.screening import Criteria, GradedTarget, Target, place_of, renamed, write_targets
from tui.dialogue.questions import Choice
from tui.dialogue.run_sources import ask_ladder, ask_run
from tui.dialogue.session import Session
from tui.reports import screening as reports
from tui.reports.pictures import Exports

_CHOICES = (
    Choice("READ LIST", "read a target list from a CSV, TSV or xlsx file."),
    Choice("STANDARDS", "make a target list from a run of standards."),
    Choice("SCREEN A RUN", "grade each target, and draw its Q, T and P traces."),
    Choice("TABLE", "targets by samples, for the runs screened so far."),
    Choice("LADDER", "turn the targets' retention indices into times."),
    Choice("SAVE LIST", "write the list as CSV or xlsx, to edit it in a spreadsheet."),
    Choice("RETURN", "back to the first menu."),
)


class _Screening:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.targets: list[Target] = []
        self.ladder: Ladder | None = None
        self.runs: list[list[GradedTarget]] = []

    def say_what_is_kept(self) -> None:
        kept = {
            counted(len(self.targets), "target"): self.targets,
            "the ladder": self.ladder,
            f"the results of {counted(len(self.runs), 'run')}": self.runs,
        }
        if held := [name for name, it in kept.items() if it]:
            self.session.note(f"KEPT FROM BEFORE: {', '.join(held).upper()}.")

    def read_list(self) -> None:
        path = self.session.ask_path(
            "ENTER TARGET LIST FILE NAME", "It needs name, and rt_min or ri."
        )
        self._use(*load_targets(self.session.library, path, self.ladder, self.session.reading))

    def from_standards(self) -> None:
        session = self.session
        run = ask_run(session, "ENTER THE RUN OF STANDARDS")
        self._use(
            *targets_from_standards(
                session.library, run, self._review, self.ladder, stages=session.stage
            )
        )

    def _review(self, targets: list[Target]) -> KnownStandards:
        session, names = self.session, []
        session.say(["", *reports.targets_printout(targets)])

        def rename(line: str) -> bool:
            nonlocal targets
            which, _, name = line.partition("=")
            if line:
                targets = renamed(targets, which, name.strip())
                names.append((which, name.strip()))
            return bool(line)

        help_text = "The names are only the best hits. Correct one as in 2.89=toluene-d8."
        while session.ask("ENTER TIME=NAME TO RENAME ONE (ENTER = NO MORE)", rename, help_text):
            pass
        standard = session.ask(
            "ENTER THE INTERNAL STANDARD'S NAME OR TIME (ENTER = NONE)",
            lambda line: targets[place_of(line, targets)].name if line else None,
            "Amounts then come as multiples of those in this run.",
        )
        return KnownStandards(names, standard)

    def screen_run(self) -> None:
        targets, run = self._listed(), ask_run(self.session)
        with self.session.terminal.working("SCREENING") as progress:
            graded = screen_runs(
                self.session.library, [run], targets, Criteria(), self.ladder, progress=progress
            )
            self.runs += self.session.sifted(graded)
        self.session.say(["", *reports.screening_printout(self.runs[-1])])
        gallery = reports.screening_gallery(run, self.runs[-1])
        self.session.terminal.show(replace(gallery, exports=self._exports(run, self.runs[-1])))

    def _exports(self, run: Run, graded: list[GradedTarget]) -> Exports:
        def table() -> list[Sequence[object]]:
            rows = (row for each in graded for row in graded_rows(graded_data(each)))
            cells = ([row.get(name) for name in SCREENING_COLUMNS] for row in rows)
            return [SCREENING_COLUMNS, *cells]

        def report(path: Path) -> None:
            from tui.reports.html import write_report

            write_report(path, [graded], self.session.library, {}, [run])

        return Exports(f"targets in {Path(run.name).stem}", table=table, report=report)

    def table(self) -> None:
        if not self.runs:
            raise InputError("no run has been screened with this list yet")
        self.session.say(["", *reports.samples_printout(self.runs)])

    def ask_ladder(self) -> None:
        self.ladder = ask_ladder(self.session)

    def save_list(self) -> None:
        targets, path = (
            self._listed(),
            self.session.ask_new_file("ENTER FILE NAME", "Such as targets.csv."),
        )
        write_targets(targets, path)
        self.session.say(["", f"{len(targets)} TARGETS WRITTEN TO {path}"])

    def _use(self, targets: list[Target], problems: list[Problem]) -> None:
        self.session.report(problems)
        self.targets, self.runs = targets, []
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
    )
    session.loop("SELECT SCREENING FUNCTION NUMBER", _CHOICES, actions)
