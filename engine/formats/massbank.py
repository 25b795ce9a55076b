"""MassBank's record format."""

import re
from collections.abc import Iterator

from engine.errors import InputError
from engine.formats.items import Item, PeakLines, declared_count, one_record
from engine.formats.metadata import Field, build_entry, first_name, massbank_field
from engine.formats.peak_text import record_peaks
from engine.io.archives import Member
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import Entry

_SMALL_FILE = 1 << 18
_INSTRUMENT = re.compile(rb"\nAC\$INSTRUMENT_TYPE:(.*)")
_PEAK_TAGS = ("PK$PEAK", "PK$NUM_PEAK")
_PLAIN_ROW = r"  [0-9.]++ [0-9.]++ [0-9.]++"
_TAG = re.compile(r"([A-Za-z][\w$]*)\s*:\s*(.*)")


class EiOnly(ReadOptions):
    """Asks for MassBank's EI records only. The others are not parsed, nor their faults reported."""


class NotEi(Problem):
    """Given in place of a record that `EiOnly` has passed over, so that it can be counted."""


def is_ei_instrument(instrument_type: str) -> bool:
    return instrument_type.upper().startswith(("EI-", "GC-EI-"))


def sifted_out(member: Member) -> NotEi | None:
    """Tells by its bytes alone that a file is one record of another kind of instrument.

    A release has 110,000 of those. None means that the file must be read as usual.
    """
    data = member.start(_SMALL_FILE)
    found = _INSTRUMENT.search(data)
    instrument = found[1].strip().decode(errors="replace") if found else ""
    if len(data) == _SMALL_FILE or not (found and instrument) or is_ei_instrument(instrument):
        return None
    is_one_record = data.count(b"\n//") <= 1 and not _INSTRUMENT.search(data, found.end())
    is_withdrawn = b"\nDEPRECATED" in data
    return _not_ei(member.name, instrument) if is_one_record and not is_withdrawn else None


def _not_ei(place: str, instrument: str) -> NotEi:
    return NotEi(place, f"passed over: it was measured by {instrument}", Kind.PASSED_OVER)


def read(file: TextFile) -> Iterator[Item]:
    tags: list[Field] = []
    peaks, start = PeakLines(), 0
    for number, line in file.lines(together=[_PLAIN_ROW]):
        text = line.strip()
        if text == "//":
            if start:
                yield from _record(file, start, tags, peaks)
            tags, peaks, start = [], PeakLines(), 0
        elif found := _TAG.match(text):
            start = start or number
            tags.append((found[1].upper(), found[2]))
        elif text and tags and tags[-1][0] in _PEAK_TAGS:
            peaks.add(number, _pairs(text))
        elif text and tags:
            tags[-1] = (tags[-1][0], f"{tags[-1][1]}; {text}".replace("\n  ", "; "))
    if start:
        yield from _record(file, start, tags, peaks)


def _pairs(rows: str) -> str:
    """Without the third column, which repeats the second. Only plain rows come several at once."""
    words = rows.split()
    if "\n" not in rows:
        return " ".join(words[:2])
    return "\n".join(map(" ".join, zip(words[0::3], words[1::3], strict=True)))


def _record(file: TextFile, start: int, tags: list[Field], peaks: PeakLines) -> list[Item]:
    values = dict(tags)
    if "DEPRECATED" in values:
        cause = "passed over: MassBank has withdrawn this record"
        return [Problem(f"{file.name}, line {start}", cause, Kind.PASSED_OVER)]
    instrument = values.get("AC$INSTRUMENT_TYPE")
    if isinstance(file.options, EiOnly) and instrument and not is_ei_instrument(instrument):
        return [_not_ei(f"{file.name}, line {start}", instrument)]
    fields = [massbank_field(*tag) for tag in tags if tag[0] not in _PEAK_TAGS]
    if not first_name(fields) and "RECORD_TITLE" in values:
        fields.append(("Name", values["RECORD_TITLE"].split(";")[0]))

    def build() -> Entry:
        if not (peaks or "PK$PEAK" in values):
            raise InputError("the record has no PK$PEAK table; is it cut short?")
        rows = sum(1 + text.count("\n") for _, text in peaks)
        spectrum = record_peaks(peaks, rows, file.options.decimal, file.numbers)
        return build_entry(fields, spectrum, file)

    declared = declared_count(values.get("PK$NUM_PEAK", ""))
    return one_record(file.name, start, first_name(fields), build, declared)
