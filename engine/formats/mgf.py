"""Mascot generic format."""

import re
from collections.abc import Iterable, Iterator

from engine.formats.items import Item, PeakLines, declared_count, one_record
from engine.formats.metadata import Field, build_entry, first_name, named_fields
from engine.formats.peak_text import peak_lines, record_peaks
from engine.io.text_file import TextFile
from engine.problems import Problem
from engine.record import Entry, bare_label

_COUNTS = ("numpeaks", "npeaks")


def read(file: TextFile) -> Iterator[Item]:
    shared: list[Field] = []
    fields, peaks, start = shared, PeakLines(), 0
    for number, line in file.lines():
        text = line.strip()
        word = " ".join(text.upper().split()) if len(text) < 20 else ""
        if word == "BEGIN IONS":
            yield from _unclosed(file, start)
            fields, peaks, start = [], PeakLines(), number
        elif word == "END IONS" and start:
            own = {bare_label(label) for label, _ in fields}
            fields += [each for each in shared if bare_label(each[0]) not in own]
            yield from _record(file, start, fields, peaks)
            fields, start = shared, 0
        elif not text or text[0] in "#;!/":
            continue
        elif "=" in text and not text[0].isdigit():
            label, _, value = text.partition("=")
            fields.append((label.strip(), value.strip()))
        elif start:
            peaks.add(number, " ".join(text.split()[:2]))  # a third column is the charge
        elif text[0].isdigit() and re.fullmatch(r"[\d.]+\s+[\d.]+", text):
            yield Problem(
                f"{file.name}, line {number}", "this peak lies outside BEGIN and END IONS"
            )
    yield from _unclosed(file, start)


def _unclosed(file: TextFile, start: int) -> Iterator[Problem]:
    if start:
        yield Problem(f"{file.name}, line {start}", "BEGIN IONS has no END IONS; is it cut short?")


def _record(file: TextFile, start: int, fields: list[Field], peaks: PeakLines) -> list[Item]:
    counts = [value for label, value in fields if bare_label(label) in _COUNTS]
    declared = declared_count(counts[0]) if counts else None
    fields = [each for each in fields if bare_label(each[0]) not in _COUNTS]
    if first_name(each for each in fields if bare_label(each[0]) != "title"):
        fields.sort(key=lambda each: bare_label(each[0]) == "title")  # a NAME is the better name
    features = [value for label, value in fields if bare_label(label) == "featureid" and value]
    if features and not first_name(each for each in fields if each[1]):
        fields.insert(0, ("Name", f"Feature {features[0]}"))

    def build() -> Entry:
        return build_entry(
            fields, record_peaks(peaks, len(peaks), file.options.decimal, file.numbers), file
        )

    return one_record(file.name, start, first_name(fields), build, declared)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    usual = {"Name": "TITLE", "CAS#": "CAS", "DB#": "SPECTRUMID"}
    for entry, given in named_fields(entries):
        fields = [f"{usual.get(label, label)}={value}" for label, value in given]
        fields.insert(1, f"NAME={given[0][1]}")  # matchms and GNPS take no name from TITLE
        yield "\n".join(["BEGIN IONS", *fields, *peak_lines(entry.spectrum), "END IONS", "", ""])
