"""POISK's dialogue of numbered lines, in English."""

import math
import re
from dataclasses import replace
from functools import partial

from engine.errors import InputError, quoted
from engine.formats import parse_peaks, peak_numbers
from engine.library import Composition, parse_weights
from engine.record import Entry
from engine.search import MOST_ANSWERS, PoiskTask, search_poisk
from engine.user_input import parse_whole, plain
from tui.dialogue.session import Session
from tui.dialogue.terminal import Back
from tui.reports.layout import in_rows
from tui.reports.poisk import poisk_gallery, poisk_printout

_MW, _COMPOSITION, _ANSWERS, _MODE = 20, 30, 40, 50
"""The numbers of the lines that state these."""
_LAST_PEAK_LINE = _MW - 1
_PEAKS_HELP = "Peaks as m/z and intensity, such as 26/41 27/174. A * closes the last line."
_STATEMENTS = {
    _MW: (
        "MOLECULAR WEIGHT",
        "One value (156), a range (100-300), several (156, 158), or nothing.",
    ),
    _COMPOSITION: (
        "COMPOSITION",
        "A formula (C4H6CL2O2); the only elements allowed, with least counts (C,H,O,CL2); required "
        "elements, others being free, with a closing comma (CL2,); or nothing.",
    ),
    _ANSWERS: ("NUMBER OF ANSWERS", f"From 1 to {MOST_ANSWERS}; nothing means {MOST_ANSWERS}."),
    _MODE: ("MODE", "1 first selects by weight and strongest peaks. 2, or nothing, compares all."),
}
_EDIT_HELP = "Type a line's number and its new text, such as 020- 156 or 030- CL2, or 050- 2."
_GREETING, _GOODBYE = "HELLO. THIS IS POISK.", "POISK HAS FINISHED. GOODBYE."
_NUMBERED = re.compile(r"(0\d\d)\s*-\s*(.*)")


class _Task:
    """The lines as typed, and what they mean."""

    def __init__(self, name: str | None = None) -> None:
        self.lines: dict[int, str] = {}
        self.name = name
        self.statements = PoiskTask()

    @property
    def unknown(self) -> Entry:
        peaks = [
            (number, text) for number, text in sorted(self.lines.items()) if number < _MW and text
        ]
        return Entry(spectrum=parse_peaks(peaks), names=(self.name,) if self.name else ())

    def set(self, number: int, typed: str) -> None:
        text, task = plain(typed), self.statements
        if (own := _NUMBERED.fullmatch(text)) and int(own[1]) == number:
            text = own[2]
        if 1 <= number < _MW:
            text = text.removesuffix("*").strip()
            peak_numbers([(number, text)])
        elif number == _MW:
            task = replace(task, weights=parse_weights(text))
        elif number == _COMPOSITION:
            task = replace(task, composition=Composition.parse(text))
        elif number == _ANSWERS:
            task = replace(
                task, answers=parse_whole(text or str(MOST_ANSWERS), "the number", 1, MOST_ANSWERS)
            )
        elif number == _MODE:
            task = replace(task, mode=parse_whole(text or "2", "the mode", 1, 2))
        else:
            raise InputError(
                f"there is no line {number:03}; the lines are 001 to 020, 030, 040 and 050"
            )
        self.lines[number], self.statements = text, task

    def edit(self, line: str) -> None:
        found = _NUMBERED.fullmatch(plain(line))
        if not found:
            raise InputError(
                f"{quoted(line)} does not start with a line's number, as 020- 156 does"
            )
        self.set(int(found[1]), found[2])


def poisk_menu(session: Session) -> None:
    session.say(["", _GREETING])
    if session.confirm("POISK. DO YOU NEED INSTRUCTIONS?", "They are six short paragraphs."):
        session.note("POISK finds the compound, or failing that, compounds of like structure.")
        session.note(f"001 AND ON: {_PEAKS_HELP}")
        for number, (name, help_text) in _STATEMENTS.items():
            session.note(f"{number:03} {name}: {help_text}")
    task = _Task()
    _ask_peaks(session, task)
    _go_on(session, task)


def poisk_of(session: Session, unknown: Entry) -> None:
    """With its peaks already on the first lines."""
    session.say(["", _GREETING])
    task = _Task(unknown.name)
    peaks = [f"{mz}/{i}" for mz, i in unknown.spectrum.rounded(5).items()]
    peaks_a_line = max(9, math.ceil(len(peaks) / _LAST_PEAK_LINE))
    for number, row in enumerate(in_rows(peaks, peaks_a_line), 1):
        task.set(number, " ".join(row))
    _go_on(session, task)


def _ask_peaks(session: Session, task: _Task) -> None:
    def take(number: int, line: str) -> bool:
        # A long pasted column has more lines than there are numbers; the last takes the rest.
        task.set(number, f"{task.lines.get(number, '')} {line}".strip())
        closed = not line or plain(line).endswith("*")
        return closed and bool(task.unknown)

    number = 1
    while not session.ask(f"{number:03}- PEAKS, CLOSED BY *", partial(take, number), _PEAKS_HELP):
        number = min(number + 1, _LAST_PEAK_LINE)


def _go_on(session: Session, task: _Task) -> None:
    numbers, at = list(_STATEMENTS), 0
    while at < len(numbers):
        name, help_text = _STATEMENTS[numbers[at]]
        try:
            session.ask(f"{numbers[at]:03}- {name}", partial(task.set, numbers[at]), help_text)
            at += 1
        except Back:
            if not at:
                raise
            at -= 1
    edited = True
    while edited:
        with session.guarded():
            _search(session, task)
        edited = _ask_edits(session, task)
    session.say(["", _GOODBYE])


def _ask_edits(session: Session, task: _Task) -> bool:
    """Whether a line was edited."""
    edited = False

    def wants_more(line: str) -> bool:
        nonlocal edited
        word = plain(line).upper()
        if word in ("", "N", "NO"):
            return False
        if word in ("Y", "YES"):
            session.note(_EDIT_HELP)
        else:
            task.edit(line)
            edited = True
        return True

    while session.ask(
        f"EDIT THE TASK BY LINE NUMBER (ENTER = {'SEARCH AGAIN' if edited else 'END'})",
        wants_more,
        f"{_EDIT_HELP} YES may come first; NO is the same as Enter.",
    ):
        pass
    return edited


def _search(session: Session, task: _Task) -> None:
    session.say(
        ["", *(f"{number:03}- {text}".rstrip() for number, text in sorted(task.lines.items()))]
    )
    with session.library.snapshot() as snapshot:
        result = search_poisk(snapshot, task.unknown, task.statements)
    session.say(["", *poisk_printout(result)])
    session.draw(poisk_gallery(result))
