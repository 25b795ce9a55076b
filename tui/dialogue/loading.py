"""BATCH: loading a file of records."""

from engine.formats.reading import FORMAT_NAMES, read_files
from engine.importing import Intake, store, take_in
from tui.dialogue.session import Session
from tui.dialogue.spectra import report_problems
from tui.reports.imports import import_printout


def batch(session: Session) -> None:
    session.require_writing()
    path = session.ask_path("ENTER FILE NAME", f"A file, folder or archive of {FORMAT_NAMES}.")
    with session.terminal.working(f"READING {path.name}") as progress:
        intake = take_in(read_files([path], progress=progress))
    store_and_report(session, intake)


def store_and_report(session: Session, intake: Intake) -> None:
    with session.terminal.working("STORING") as progress:
        summary = store(session.library, intake, progress)
    report_problems(session, summary.problems)
    session.say(["", *import_printout(summary, "msls import --keep-non-ei")])
