"""TUNE: the DFTPP check."""

from engine.instrument import tune_spectra_in
from engine.jobs import tune_entries
from engine.record import Entry
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.reports.galleries import entries_gallery
from tui.reports.tuning import tune_printout


def tune(session: Session) -> None:
    entries: list[Entry] = []
    while path := session.ask(
        "ENTER A FILE OR RUN OF DFTPP (ENTER = NO MORE)",
        lambda line: parse_path(line) if line else None,
        "Cholesterol, methylparathion, pentachlorophenol and anthracene are checked as well. "
        "Two spectra or more of one compound give the repeatability table too.",
        wants_file=True,
    ):
        entries += [found.entry for found in session.sifted(tune_spectra_in(path, session.reading))]
    if entries:
        session.say(["", *tune_printout(tune_entries(entries))])
        session.draw(entries_gallery("TEST COMPOUNDS", entries))
