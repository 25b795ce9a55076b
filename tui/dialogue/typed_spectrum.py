"""A spectrum that arrives at the prompt: typed line by line, or pasted whole."""

import io
import re
from dataclasses import fields, replace

from engine.errors import InputError, counted, quoted
from engine.formats import Found, is_peak_line, parse_peaks, peak_numbers, read_stream
from engine.io import Line
from engine.problems import Problem
from engine.record import Entry, formula_of
from engine.spectrum import Spectrum
from engine.user_input import plain
from tui.dialogue.session import Session
from tui.reports.layout import clipped

_PLACE = "the pasted text"
_LABELLED = re.compile(r"##|BEGIN IONS$|[^\W\d][^:=]{0,60}[:=]", re.I)
_END_OF_RECORD = re.compile(r"##\s*END\s*=.*|END IONS|//", re.I)
_ITEM_NAMES = {
    "stated_mw": "MW",
    "cas": "CAS number",
    "inchikey": "InChIKey",
    "source_id": "source id",
    "retention": "retention index",
    "fields": "other fields",
}


class TypedSpectrum:
    """A wrong line is refused alone; the lines before it stand."""

    def __init__(self, session: Session, repeats: bool) -> None:
        self.session, self.repeats = session, repeats
        self.heading: list[str] = []
        self.lines: list[Line] = []
        self.masses: set[float] = set()

    def take(self, answer: str) -> list[Found]:
        """Empty until the spectrum is closed. A paste may hold several."""
        return self._paste(answer) if "\n" in answer else self._line(answer)

    def _line(self, line: str) -> list[Found]:
        whole = plain(line)
        text = whole.removesuffix("/").strip()
        if self.heading and self.lines and _END_OF_RECORD.fullmatch(whole):
            return self._closed(whole)
        if text and not self.lines and not is_peak_line(text):
            if _LABELLED.match(text):
                self.heading.append(line)
                return []
            if _has_words(text):
                self.session.note(f"Passed over {quoted(text)}: it holds no peaks.")
                return []
        if text:
            self._add(text, _masses_of(text))
        return self._closed() if not text or whole.endswith("/") else []

    def _add(self, text: str, masses: list[float]) -> None:
        for at, mz in enumerate(() if self.repeats else masses):
            if mz in self.masses or mz in masses[:at]:
                raise InputError(f"m/z {mz:g} is given twice; type this line again")
        self.masses.update(masses)
        self.lines.append((len(self.lines) + 1, text))

    def _closed(self, last_line: str = "") -> list[Found]:
        if self.heading and self.lines:
            lines = [*self.heading, *(text for _, text in self.lines), last_line]
            found, problems = self._as_a_file("\n".join(lines))
            if found:
                self.session.report(problems)
                return self._announced(found)
            self.session.note(f"Only the peaks are taken, since {problems[0].cause}.")
        return [Found(Entry(spectrum=parse_peaks(self.lines)), _PLACE)]

    def _paste(self, text: str) -> list[Found]:
        """Faults are not raised, or the prompt would offer the whole paste for correction."""
        body = re.sub(r"(?<!/)[/／]$", "", text)
        rows = [row for row in body.splitlines() if row.strip()]
        try:
            if self.heading and not self.lines:  # the rest of a record that was begun
                rows, body = [*self.heading, *rows], "\n".join([*self.heading, body])
            is_bare = all(map(is_peak_line, rows))
            found, problems = self._as_a_file(body)
            if is_bare and not found:  # typed pairs may be laid out more freely than a table
                found = [Found(Entry(spectrum=parse_peaks(list(enumerate(rows, 1)))), _PLACE)]
                problems = []
            self.session.report(problems)
            if not found or not (is_bare or self.lines):
                return self._announced(found)
            # Bare pairs may be only a part, so they stay open as typed ones do.
            peaks = [peak for each in found for peak in each.entry.spectrum.peaks]
            self._add("\n".join(f"{mz} {height}" for mz, height in peaks), [mz for mz, _ in peaks])
            if text.endswith(("/", "／")):
                return self._closed()
            self.session.note(f"READ {counted(len(peaks), 'peak').upper()}. ENTER CLOSES THEM.")
        except InputError as error:
            self.session.complain(error)
        return []

    def _as_a_file(self, text: str) -> tuple[list[Found], list[Problem]]:
        stream = io.BytesIO(f"{text}\n".encode(errors="replace"))
        items = list(read_stream(_PLACE, stream, replace(self.session.reading, encoding="utf-8")))
        problems = [each for each in items if isinstance(each, Problem)]
        found = [each for each in items if isinstance(each, Found)]
        return found, problems if items else [Problem(_PLACE, "it holds no spectrum")]

    def _announced(self, found: list[Found]) -> list[Found]:
        if len(found) == 1:
            entry = found[0].entry
            named = f" OF {clipped(entry.name, 55)}" if entry.name else ""
            self.session.note(f"READ {counted(len(entry.spectrum.peaks), 'peak').upper()}{named}")
        return found


def _has_words(text: str) -> bool:
    return bool(re.search(r"[^\W\d]{3}|m/z", text, re.I))


def _masses_of(text: str) -> list[float]:
    """Checks one line alone, where it may well hold only zeros."""
    # Whether commas join pairs or mark decimals is settled only by the whole block.
    if re.fullmatch(r"[\d.]*,[\d.]*[\s;]+[\d.,]+|[\d.]+[\s;]+[\d.]*,[\d.,]*", text):
        return []
    numbers = peak_numbers([(1, text)])
    checked = Spectrum([*numbers[0::2], 1], [*numbers[1::2], 1])
    return [mz for mz, _ in checked.peaks[:-1]]


def filled_from(session: Session, entry: Entry, pasted: Entry) -> Entry:
    """With the pasted spectrum, and those of its items that the operator has left empty."""
    entry, theirs = replace(entry, spectrum=pasted.spectrum), formula_of(pasted)
    if pasted.formula and (not theirs or formula_of(entry) not in (None, theirs)):
        why = f"is not {entry.formula}" if theirs else "cannot be read"
        session.note(f"Only its peaks are taken: its formula {quoted(pasted.formula)} {why}.")
        return entry
    taken = {
        item.name: value
        for item in fields(Entry)
        if item.name not in ("spectrum", "fields")
        and (value := getattr(pasted, item.name))
        and not getattr(entry, item.name)
    }
    stated = {label.casefold() for label, _ in entry.fields}
    if others := tuple(each for each in pasted.fields if each[0].casefold() not in stated):
        taken["fields"] = entry.fields + others
    if taken:
        session.note(f"Also taken from it: {', '.join(_ITEM_NAMES.get(n, n) for n in taken)}.")
    return replace(entry, **taken)
