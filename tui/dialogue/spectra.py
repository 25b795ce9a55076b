"""Getting a spectrum from the operator: typed, pasted, or out of a file."""

import re
from pathlib import Path

from engine.errors import InputError
from engine.formats import FORMAT_NAMES, LOSSES, Found, format_of, read_files
from engine.library import example_unknowns
from engine.record import Entry
from engine.user_input import plain
from tui.dialogue.questions import Choice
from tui.dialogue.session import Session, menu_of
from tui.dialogue.typed_spectrum import TypedSpectrum
from tui.reports.layout import clipped, in_rows

_PEAKS_HELP = (
    "Pairs of m/z and intensity, such as 31 1000 45 531, on any intensity scale and over as many "
    "lines as you like. / or an empty line closes them. A pasted table, or a whole MSP, JCAMP-DX "
    "or MGF record, is read as a file would be."
)
_SOURCES = (
    Choice("PASTE", "type or paste its peaks."),
    Choice("FILE", "read it from a file."),
    Choice("EXAMPLE", "take an unknown of the 1986 report."),
    Choice("RECORD", "take a record of the library."),
    Choice("UNKNOWN", "take what SEARCH last searched."),
)
_MOST_OFFERED = 120


def ask_entry(session: Session, what: str = "SPECTRUM DATA", repeats: bool = False) -> Entry:
    """Peaks, with the name and other items of the record if a whole one is given."""
    typed = TypedSpectrum(session, repeats)
    question = f"ENTER {what}: M/Z AND INTENSITY PAIRS, CLOSED BY /"
    while not (found := session.ask(question, typed.take, _PEAKS_HELP, takes_paste=True)):
        question = ""
    return choose_spectra(session, found, several=False)[0].entry


def ask_spectra_path(session: Session) -> Path:
    return session.ask_path("ENTER FILE NAME", f"A file, folder or archive of {FORMAT_NAMES}.")


def ask_spectra_file(session: Session) -> list[Found]:
    while True:
        if found := read_spectra(session, ask_spectra_path(session)):
            return found


def ask_any_spectrum(session: Session) -> Entry:
    number = session.choose(menu_of("SELECT THE SPECTRUM'S SOURCE", _SOURCES), _SOURCES)
    if number == 1:
        return ask_entry(session, repeats=True)
    if number == 4:
        return session.ask_reference()
    if number == 5:
        return session.present_unknown()
    found = ask_spectra_file(session) if number == 2 else example_unknowns()
    return choose_spectra(session, found, several=False)[0].entry


def read_spectra(session: Session, path: Path) -> list[Found]:
    with session.terminal.working(f"READING {path.name}") as progress:
        items = list(read_files([path], session.reading, progress))
    return session.sifted(items)


def warn_of_losses(session: Session, written: Path) -> None:
    """Of what that file's format has no place for."""
    if loss := LOSSES.get(format_of(written)):
        session.note(f"WARNING: {loss}.")


def choose_spectra(session: Session, found: list[Found], several: bool = True) -> list[Found]:
    if len(found) == 1:
        return found
    names = [each.entry.name or "(NO NAME)" for each in found]
    width = min(34, max(map(len, names)))
    cells = [
        f"{n:3} {clipped(name, width):{width}} " for n, name in enumerate(names[:_MOST_OFFERED], 1)
    ]
    session.say(["", *("".join(row).rstrip() for row in in_rows(cells, 79 // len(cells[-1])))])
    if len(found) > _MOST_OFFERED:
        session.note(f"AND SO ON, TO {len(found)}.")

    def parse(line: str) -> list[Found]:
        word = plain(line).upper() or "1"
        if several and word == "ALL":
            return found
        if span := re.fullmatch(r"(\d{1,9})(?:\s*-\s*(\d{1,9}))?", word):
            first, last = int(span[1]), int(span[2] or span[1])
            if 1 <= first <= last <= len(found) and (several or first == last):
                return found[first - 1 : last]
        named = [each for each, name in zip(found, names, strict=True) if name.upper() == word]
        named = named or [
            each for each, name in zip(found, names, strict=True) if word in name.upper()
        ]
        if not named or (len(named) > 1 and not several):
            raise InputError(f"type a number from 1 to {len(found)}, or a spectrum's name")
        return named

    more = ", A RANGE OR ALL" if several else ""
    help_text = "A number or a name" + (", a range such as 3-12, or ALL." if several else ".")
    return session.ask(f"SELECT SPECTRUM NUMBER{more} (ENTER = 1)", parse, help_text)
