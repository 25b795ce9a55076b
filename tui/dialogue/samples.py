"""GC/MS BY SAMPLES: many runs as one table."""

from dataclasses import replace
from pathlib import Path

from engine.jobs import RunSettings, compare_runs
from engine.rows import write_samples
from engine.runs import SampleTable
from tui.dialogue.questions import Choice, parse_path
from tui.dialogue.run_sources import ask_blanks, ask_ladder, ask_limits
from tui.dialogue.session import Session
from tui.reports.pictures import Gallery
from tui.reports.run_exports import samples_exports
from tui.reports.samples import samples_printout

_CHOICES = (
    Choice("TABLE", "print the table again."),
    Choice("LADDER", "take retention indices from alkanes."),
    Choice("BLANK", "mark what blank runs hold."),
    Choice("TIME RANGE AND LEAST AREA", "list only some of the rows."),
    Choice("EXPORT", "write the whole table as .xlsx, .csv or .tsv."),
    Choice("RETURN", "back to the first menu."),
)


class OpenSamples:
    def __init__(self, session: Session, paths: list[Path]) -> None:
        self.session, self.paths = session, paths
        self.settings, self.table = RunSettings(), SampleTable((), ())

    def compare(self, settings: RunSettings) -> None:
        session = self.session
        with session.terminal.working("ALIGNING RUNS") as progress:
            items = list(
                compare_runs(session.library, self.paths, settings, session.reading, 1, progress)
            )
        for table in session.sifted(items):
            self.settings, self.table = settings, table
            self.print()

    def print(self) -> None:
        width, every_row = self.session.terminal.width, bool(self.settings.least_area)
        self.session.say(["", *samples_printout(self.table, width, every_row)])
        library, reading = self.session.library, self.session.reading
        exports = samples_exports(library, self.table, self.settings, reading)
        self.session.draw(Gallery("", exports=exports))

    def export(self) -> None:
        path = self.session.ask_new_file("ENTER FILE NAME", "It ends in .xlsx, .csv or .tsv.")
        write_samples(self.table, path)
        self.session.say(["", f"TABLE WRITTEN TO {path}"])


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
    opened = OpenSamples(session, paths)
    opened.compare(opened.settings)
    if not opened.table.files:
        return
    actions = (
        opened.print,
        lambda: opened.compare(replace(opened.settings, ladder=ask_ladder(session))),
        lambda: opened.compare(ask_blanks(session, opened.settings)),
        lambda: opened.compare(ask_limits(session, opened.settings)),
        opened.export,
    )
    session.loop("SELECT SAMPLES FUNCTION NUMBER", _CHOICES, actions)
