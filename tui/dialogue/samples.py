"""GC/MS BY SAMPLES: many runs as one table."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.analysis import Analysis, Sample, Settings
from engine.declaring import Stage
from engine.user_input import parse_whole
from tui.dialogue.analyses import SHARED_CHOICES, OpenAnalysis
from tui.dialogue.questions import Choice
from tui.dialogue.runs import OpenRun
from tui.dialogue.session import Session
from tui.dialogue.terminal import Back
from tui.reports.analyses import analysis_exports, analysis_printout, write_matrix, write_sheet
from tui.reports.main_rows import main_rows
from tui.reports.pictures import Gallery

_CHOICES = (
    Choice("TABLE", "print the table again."),
    Choice("LADDER", "take retention indices from alkanes."),
    Choice("BLANK", "mark what blank runs hold."),
    Choice("TIME RANGE AND LEAST AREA", "list only some of the rows."),
    Choice("EXPORT", "write the whole table as .xlsx, .csv or .tsv."),
    Choice("RETURN", "back to the first menu."),
    *SHARED_CHOICES,
    Choice("ONE RUN", "open one of the runs, to review it and to correct its areas."),
    Choice("NORMALISE", "divide the areas by an internal standard's."),
    Choice("MATRIX", "write samples by compounds, with groups, for MetaboAnalyst or R."),
)


class OpenSamples(OpenAnalysis):
    def __init__(self, session: Session, analysis: Analysis, file: Path | None = None) -> None:
        super().__init__(session, analysis, file)
        self.at = self.column = 0
        """The row and the sample in hand."""

    def show(self, minutes: float | None = None) -> None:
        """With the row at that time in hand."""
        if table := self.analysis.by_samples:
            apart = [abs(row.finding.component.minutes - (minutes or 0)) for row in table]
            main = main_rows(table, self.settings.lists_every_row) or [0]
            self.at = apart.index(min(apart)) if minutes else main[0]
        self.session.say(["", *analysis_printout(self.analysis, self.session.terminal.width)])
        self.after_screen()
        self.offer_screen()

    def look(self, hint: str = "", is_unasked: bool = False) -> None:
        if not self.session.terminal.is_full_screen:
            self.one_run()
        elif self.analysis.by_samples:
            self.session.shortcuts["run"] = self.one_run
            self.open_screen("samples_screen", self, "", is_unasked)

    def after_screen(self, _: str = "") -> None:
        self.session.draw(Gallery("", exports=analysis_exports(self.analysis)))

    def one_run(self, which: str = "") -> None:
        """What is decided there is saved beside that run, and the table then follows it."""
        whole, session = self.analysis, self.session

        def parse(line: str) -> Sample:
            return whole.samples[parse_whole(line, "the run", 1, len(whole.samples)) - 1]

        if not which:
            session.say(["", *(f"{n:3}  {each.file}" for n, each in enumerate(whole.samples, 1))])
        sample = parse(which) if which else session.ask("ENTER A RUN'S NUMBER", parse, "As listed.")
        row = whole.by_samples[self.at] if whole.by_samples else None
        cell = row.cells.get(sample.file) if row else None
        minutes = row.finding.component.minutes if row else None
        settings = self.settings.of_one_run
        alone = OpenRun(session, replace(whole, settings=settings, samples=(sample,), notes=()))
        alone.work_out(settings, redo=Stage.NAME)
        session.note("9 RETURN GOES BACK TO THE TABLE BY SAMPLES.")
        alone.turn_to(0, cell.minutes if cell else minutes)
        with suppress(Back):
            alone.menu()
        with self.working() as work:
            self.follow_decisions(whole, work)
        self.show(minutes)

    def export(self) -> None:
        path = self.session.ask_new_file("ENTER FILE NAME", "It ends in .xlsx, .csv or .tsv.")
        write_sheet(self.analysis, path)
        self.session.say(["", f"TABLE WRITTEN TO {path}"])

    def normalise(self) -> None:
        question = "ENTER THE INTERNAL STANDARD'S NAME OR TIME (ENTER = NONE)"
        self.change(normalise_to=self.ask_setting(question, "normalise_to"))

    def matrix(self) -> None:
        path = self.session.ask_new_file("ENTER FILE NAME", "It ends in .csv or .tsv.")
        write_matrix(self.analysis, path)
        self.session.say(["", f"MATRIX WRITTEN TO {path}"])

    def menu(self) -> None:
        actions = (
            *(self.show, self.ask_ladder, self.ask_blanks, self.ask_limits, self.export),
            *(*self.shared_actions, self.one_run, self.normalise, self.matrix),
        )
        self.session.loop("SELECT SAMPLES FUNCTION NUMBER", _CHOICES, actions, leave=6)


def samples_menu(session: Session) -> None:
    help_text = "A run, or a folder or archive of runs."
    paths = [session.ask_path("ENTER RUN FILE OR FOLDER NAME", help_text)]
    while path := session.ask_path_or_none("ENTER ANOTHER (ENTER = NO MORE)", help_text):
        paths.append(path)
    opened = OpenSamples(session, Analysis(job="run"))
    opened.work_out(Settings(by_samples=True), map(str, paths))
    if opened.analysis.by_samples is not None:
        opened.show()
        opened.menu()
