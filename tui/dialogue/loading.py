"""Records in bulk: BATCH and its preview, fetching, and exporting."""

from collections.abc import Iterator

from engine.errors import counted
from engine.formats import write_spectra
from engine.jobs import (
    PNNL_TERMS,
    PNNL_URL,
    RELEASE,
    RELEASE_URL,
    fetch_massbank,
    fetch_pnnl,
    import_files,
    preview_import,
)
from engine.library import ImportSummary
from engine.record import Record
from engine.restricted import announce
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_spectra_path, warn_of_losses
from tui.reports.imports import (
    MASSBANK_TERMS,
    doubts_gallery,
    doubts_printout,
    import_printout,
    licence_summary,
)

_WAY_TO_ALL = "F5, or !export FILE.csv, writes the whole list."


def batch(session: Session) -> None:
    session.require_writing()
    path = ask_spectra_path(session)
    _report(session, import_files(session.library, [path], session.reading, stages=session.stage))


def preview(session: Session) -> None:
    path = ask_spectra_path(session)
    foreseen, store = preview_import(session.library, path, session.reading, session.stage)
    _report(session, foreseen)
    if session.library.read_only or not (foreseen.added or foreseen.indices_listed):
        return
    what = counted(foreseen.added, "record").upper() if foreseen.added else "THE INDICES"
    if not session.confirm(f"STORE {what}?", "LIBRARY, then UNDO, takes an import back."):
        session.note("NOTHING WAS STORED.")
        return
    stored = store()
    session.report([each for each in stored.other_problems if each not in foreseen.problems])
    session.say(["", *import_printout(stored)])
    _offer_doubts(session, stored)


def _report(session: Session, summary: ImportSummary) -> None:
    session.report(summary.other_problems)
    session.say(["", *import_printout(summary)])
    if doubts := doubts_printout(summary.needs_a_look, _WAY_TO_ALL):
        session.say(["", *doubts])
    _offer_doubts(session, summary)
    if summary.licences:
        session.note(licence_summary(summary.licences))


def _offer_doubts(session: Session, summary: ImportSummary) -> None:
    if doubts := summary.needs_a_look:
        session.draw(doubts_gallery(doubts))


def fetch(session: Session) -> None:
    announce("fetch a library")
    session.require_writing()
    session.note(MASSBANK_TERMS)
    prompt = f"ENTER A RELEASE FILE, FOLDER OR URL (ENTER = DOWNLOAD {RELEASE}, 53 MB)"
    source = _ask_source(session, prompt, RELEASE_URL)
    _report(session, fetch_massbank(session.library, source, stages=session.stage))


def fetch_metabolites(session: Session) -> None:
    announce("fetch a library")
    session.require_writing()
    session.note(PNNL_TERMS)
    source = _ask_source(session, "ENTER PNNL'S FILE OR ITS URL (ENTER = DOWNLOAD, 2 MB)", PNNL_URL)
    _report(session, fetch_pnnl(session.library, source, stages=session.stage))


def _ask_source(session: Session, prompt: str, usual: str) -> str:
    return session.ask(
        prompt,
        lambda line: line if "://" in line else str(parse_path(line)) if line else usual,
        f"Enter alone downloads {usual}",
        wants_file=True,
    )


def export(session: Session) -> None:
    path = session.ask_new_file(
        "ENTER FILE NAME",
        "Its ending gives the format: .msp, .msl, .sdf, .jdx, .mgf, .json, .csv or .dat.",
    )
    with session.terminal.working("WRITING") as progress, session.library.snapshot() as snapshot:
        size = len(snapshot)

        def records() -> Iterator[Record]:
            for row in range(size):
                progress(row / size)
                yield snapshot.record_at(row)

        write_spectra(records(), path)
    session.say(["", f"{size} RECORDS WRITTEN TO {path}"])
    warn_of_losses(session, path)
