"""TUNE: the DFTPP check."""

from engine.instrument import tune_spectra_in
from engine.jobs import tune_entries
from engine.record import Entry
from tui.dialogue.session import Session
from tui.reports.galleries import entries_gallery
from tui.reports.tuning import tune_printout


def tune(session: Session) -> None:
    entries: list[Entry] = []
    while path := session.ask_path_or_none(
        "ENTER A FILE OR RUN OF DFTPP (ENTER = NO MORE)",
        "Cholesterol, methylparathion, pentachlorophenol and anthracene are checked as well. "
        "Two spectra or more of one compound give the repeatability table too.",
    ):
        entries += [found.entry for found in session.sifted(tune_spectra_in(path, session.reading))]
    if entries:
        session.say(["", *tune_printout(tune_entries(entries))])
        session.draw(entries_gallery("TEST COMPOUNDS", entries))
