"""GC/MS BY SAMPLES: many runs as one table."""

from engine.analysis import Analysis, Settings
from tui.dialogue.analyses import SHARED_CHOICES, OpenAnalysis
from tui.dialogue.questions import Choice, parse_path
from tui.dialogue.session import Session
from tui.reports.analyses import analysis_exports, analysis_printout, write_sheet
from tui.reports.pictures import Gallery

_CHOICES = (
    Choice("TABLE", "print the table again."),
    Choice("LADDER", "take retention indices from alkanes."),
    Choice("BLANK", "mark what blank runs hold."),
    Choice("TIME RANGE AND LEAST AREA", "list only some of the rows."),
    Choice("EXPORT", "write the whole table as .xlsx, .csv or .tsv."),
    Choice("RETURN", "back to the first menu."),
    *SHARED_CHOICES,
)


class OpenSamples(OpenAnalysis):
    def show(self) -> None:
        self.session.say(["", *analysis_printout(self.analysis, self.session.terminal.width)])
        self.session.draw(Gallery("", exports=analysis_exports(self.analysis)))

    def export(self) -> None:
        path = self.session.ask_new_file("ENTER FILE NAME", "It ends in .xlsx, .csv or .tsv.")
        write_sheet(self.analysis, path)
        self.session.say(["", f"TABLE WRITTEN TO {path}"])

    def menu(self) -> None:
        actions = (self.show, self.ask_ladder, self.ask_blanks, self.ask_limits, self.export)
        heading = "SELECT SAMPLES FUNCTION NUMBER"
        self.session.loop(heading, _CHOICES, (*actions, *self.shared_actions), leave=6)


def samples_menu(session: Session) -> None:
    help_text = "A run, or a folder or archive of runs."
    paths = [session.ask_path("ENTER RUN FILE OR FOLDER NAME", help_text)]
    while path := session.ask(
        "ENTER ANOTHER (ENTER = NO MORE)",
        lambda line: parse_path(line) if line else None,
        help_text,
        wants_file=True,
    ):
        paths.append(path)
    opened = OpenSamples(session, Analysis(job="run"))
    opened.work_out(Settings(by_samples=True), map(str, paths))
    if opened.analysis.by_samples is not None:
        opened.show()
        opened.menu()
