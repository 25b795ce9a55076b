"""Records in bulk: BATCH, fetching MassBank, and exporting."""

from collections.abc import Iterator

from engine.formats.reading import FORMAT_NAMES, read_files
from engine.formats.writing import BATCH_LOSES, format_of, write_spectra
from engine.jobs.fetching import RELEASE, RELEASE_URL, fetch_release
from engine.library.bulk import Intake, store, take_in
from engine.record import Record
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.dialogue.spectra import report_problems
from tui.reports.imports import MASSBANK_TERMS, import_printout, licence_summary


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
    session.say(["", *import_printout(summary)])


def fetch(session: Session) -> None:
    session.require_writing()
    session.note(MASSBANK_TERMS)
    source = session.ask(
        f"ENTER A RELEASE FILE, FOLDER OR URL (ENTER = DOWNLOAD {RELEASE}, 53 MB)",
        lambda line: line if "://" in line else str(parse_path(line)) if line else RELEASE_URL,
        f"Enter alone downloads {RELEASE_URL}",
        wants_file=True,
    )
    with session.terminal.working("FETCHING MASSBANK") as progress:
        release = fetch_release(source, progress)
    store_and_report(session, release.intake)
    if release.licences:
        session.note(licence_summary(release.licences))


def export(session: Session) -> None:
    path = session.ask_new_file(
        "ENTER FILE NAME", "Its ending gives the format: .msp, .jdx, .mgf, .json, .csv or .dat."
    )
    with session.terminal.working("WRITING") as progress, session.library.snapshot() as snapshot:
        size = len(snapshot)

        def records() -> Iterator[Record]:
            for row in range(size):
                progress(row / size)
                yield snapshot.record_at(row)

        write_spectra(records(), path)
    session.say(["", f"{size} RECORDS WRITTEN TO {path}"])
    if format_of(path) == "batch":
        session.note(f"WARNING: {BATCH_LOSES}.")
