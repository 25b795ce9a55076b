"""SAMPLE SHEET: a whole day's runs, from one table."""

from engine.analysis import SETTINGS, Analysis, Settings
from engine.jobs import write_first_sheet
from tui.dialogue.samples import OpenSamples
from tui.dialogue.screening import OpenScreening
from tui.dialogue.session import Session


def sheet_menu(session: Session) -> None:
    help_text = f"{SETTINGS['samples'].help} For a folder of runs, msls writes a first sheet."
    path = session.ask_path("ENTER THE SAMPLE SHEET, OR A FOLDER OF RUNS", help_text)
    if path.is_dir():
        new = session.ask_new_file("ENTER FILE NAME FOR THE SHEET", "Such as day.csv or day.xlsx.")
        with session.stage("Reading") as progress:
            problems = write_first_sheet([path], new, (), session.reading, progress)
        session.report(problems)
        session.note(f"FILL IN {new}, AND THEN GIVE IT HERE.")
        return
    question = "ENTER TARGET LIST FILE NAME (ENTER = ALL PEAKS, BY SAMPLES)"
    targets = session.ask_path_or_none(question, SETTINGS["targets"].help)
    opened: OpenScreening | OpenSamples
    if targets:
        opened = OpenScreening(session, Analysis(job="screen"))
        opened.work_out(Settings(samples=str(path), targets=str(targets)))
        session.kept["screening"] = opened
    else:
        opened = OpenSamples(session, Analysis(job="run"))
        opened.work_out(Settings(samples=str(path), by_samples=True))
    if opened.analysis.samples:
        opened.show()
        opened.menu()
