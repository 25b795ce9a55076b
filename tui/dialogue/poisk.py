"""POISK's dialogue of numbered lines, in English."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from engine.errors import InputError, quoted
from engine.formats import parse_peaks, peak_numbers
from engine.library import Composition, parse_weights
from engine.record import Entry
from engine.search import MOST_ANSWERS, PoiskResult, PoiskTask, search_poisk
from engine.user_input import parse_whole, plain
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_spectra_path, choose_spectra, read_spectra
from tui.dialogue.terminal import Back
from tui.reports.layout import in_rows
from tui.reports.poisk import poisk_gallery, poisk_printout, reduced_printout

_MW, _COMPOSITION, _ANSWERS, _MODE = 20, 30, 40, 50
"""The numbers of the lines that state these."""
_LAST_PEAK_LINE = _MW - 1
_PEAKS_HELP = "Peaks as m/z and intensity, such as 26/41 27/174. A * closes the last line."
_PEAKS = "{:03}- PEAKS, CLOSED BY *"
_FIRST_LINE_HELP = (
    "In place of the peaks, give a file's name, or TAPE to be asked for one. The paper's YES "
    "(there is a task) and TYPEWRITER are accepted here too, and NO ends."
)
_YES, _NO, _TAPE = ("Y", "YES"), ("N", "NO"), ("TAPE", "FILE")
_FILE_NAME = re.compile(r"\.[A-Z]{2,}['\"]?$")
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
        session.note(f"001 AND ON: {_PEAKS_HELP} A file's name serves too.")
        for number, (name, help_text) in _STATEMENTS.items():
            session.note(f"{number:03} {name}: {help_text}")
    if task := _ask_task(session):
        _go_on(session, task)
    else:
        session.say(["", _GOODBYE])


def poisk_of(session: Session, unknown: Entry) -> None:
    """With its peaks already on the first lines."""
    session.say(["", _GREETING])
    _go_on(session, _task_of(unknown))


def _task_of(unknown: Entry) -> _Task:
    task = _Task(unknown.name)
    peaks = [f"{mz}/{i}" for mz, i in unknown.spectrum.rounded(5).items()]
    peaks_a_line = max(9, math.ceil(len(peaks) / _LAST_PEAK_LINE))
    for number, row in enumerate(in_rows(peaks, peaks_a_line), 1):
        task.set(number, " ".join(row))
    return task


def _ask_task(session: Session) -> _Task | None:
    """The first line also takes the answers to the paper's two questions: a task, and on what?"""
    task = _Task()

    def take(number: int, line: str) -> bool:
        # A long pasted column has more lines than there are numbers; the last takes the rest.
        task.set(number, f"{task.lines.get(number, '')} {line}".strip())
        closed = not line or plain(line).endswith("*")
        return closed and bool(task.unknown)

    def take_first(line: str) -> bool | str | Path:
        word = plain(line).upper()
        if word in (*_YES, *_NO, "TYPEWRITER", *_TAPE):
            return word
        is_file = bool(word) and parse_path(line, must_exist=False).is_file()
        return parse_path(line) if is_file or _FILE_NAME.search(word) else take(1, line)

    help_text = f"{_PEAKS_HELP}\n{_FIRST_LINE_HELP}"
    while True:
        answer = session.ask(_PEAKS.format(1), take_first, help_text)
        if isinstance(answer, bool):
            break
        if answer in _NO:
            return None
        if isinstance(answer, Path) or answer in _TAPE:
            with suppress(Back):
                path = answer if isinstance(answer, Path) else ask_spectra_path(session)
                if found := read_spectra(session, path):
                    return _task_of(choose_spectra(session, found, several=False)[0].entry)
    number, is_closed = 1, answer
    while not is_closed:
        number = min(number + 1, _LAST_PEAK_LINE)
        is_closed = session.ask(_PEAKS.format(number), partial(take, number), _PEAKS_HELP)
    return task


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
        if word in ("", *_NO):
            return False
        if word in _YES:
            session.note(_EDIT_HELP)
        elif word == "REDUCED":
            session.say(["", *reduced_printout(_result(session, task))])
        else:
            task.edit(line)
            edited = True
        return True

    while session.ask(
        f"EDIT THE TASK BY LINE NUMBER (ENTER = {'SEARCH AGAIN' if edited else 'END'})",
        wants_more,
        f"{_EDIT_HELP} YES may come first; NO is the same as Enter. REDUCED prints the peaks "
        "that are compared.",
    ):
        pass
    return edited


def _result(session: Session, task: _Task) -> PoiskResult:
    with session.library.snapshot() as snapshot:
        return search_poisk(snapshot, task.unknown, task.statements)


def _search(session: Session, task: _Task) -> None:
    session.say(
        ["", *(f"{number:03}- {text}".rstrip() for number, text in sorted(task.lines.items()))]
    )
    result = _result(session, task)
    session.say(["", *poisk_printout(result, session.classic)])
    session.draw(poisk_gallery(result))
