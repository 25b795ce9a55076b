"""MassBank's record format."""

import re
from collections.abc import Iterator
from typing import IO

from engine.errors import InputError
from engine.formats.items import Item, PeakLines, declared_count, one_record
from engine.formats.metadata import Field, build_entry, first_name, massbank_field
from engine.formats.peak_text import record_peaks
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import Entry

_SMALL_FILE = 1 << 18
_INSTRUMENT = b"\nAC$INSTRUMENT_TYPE:"
_TAG = re.compile(r"([A-Za-z][\w$]*)\s*:\s*(.*)")


class EiOnly(ReadOptions):
    """Records of other instruments are not parsed, so that their faults trouble nobody."""


class NotEi(Problem):
    """What stands for such a record."""


def is_ei_instrument(instrument_type: str) -> bool:
    return instrument_type.upper().startswith(("EI-", "GC-EI-"))


def sifted_out(name: str, stream: IO[bytes]) -> NotEi | None:
    """For a small file of one such record, by its bytes alone. A release has 110,000 of them."""
    stream.seek(0)
    data = stream.read(_SMALL_FILE)
    stream.seek(0)
    if len(data) == _SMALL_FILE or data.count(_INSTRUMENT) != 1 or data.count(b"\n//") > 1:
        return None
    instrument = data.partition(_INSTRUMENT)[2].partition(b"\n")[0].strip().decode(errors="replace")
    if not instrument or is_ei_instrument(instrument) or b"\nDEPRECATED" in data:
        return None
    return NotEi(name, f"passed over: it was measured by {instrument}", Kind.PASSED_OVER)


def recognises(head: str) -> bool:
    """Not an MSP file that borrows its labels."""

    def has(labels: str) -> bool:
        return bool(re.search(rf"^[ \t]*({labels})[ \t]*:", head, re.I | re.M))

    if "$" not in head or has(r"num[ _]?peaks"):
        return False
    return has(r"PK\$PEAK") or (has(r"CH\$NAME|AC\$INSTRUMENT_TYPE") and not has("name"))


def read(file: TextFile) -> Iterator[Item]:
    tags: list[Field] = []
    peaks, start = PeakLines(), 0
    for number, line in file.lines():
        text = line.strip()
        if text == "//":
            yield from _record(file, start, tags, peaks) if start else []
            tags, peaks, start = [], PeakLines(), 0
        elif found := _TAG.match(text):
            start = start or number
            tags.append((found[1].upper(), found[2]))
        elif text and tags and tags[-1][0] in ("PK$PEAK", "PK$NUM_PEAK"):
            peaks.add(number, " ".join(text.split()[:2]))  # the third column repeats the second
        elif text and tags:
            tags[-1] = (tags[-1][0], f"{tags[-1][1]}; {text}")
    if start:
        yield from _record(file, start, tags, peaks)


def _record(file: TextFile, start: int, tags: list[Field], peaks: PeakLines) -> list[Item]:
    values = dict(tags)
    if "DEPRECATED" in values:
        cause = "passed over: MassBank has withdrawn this record"
        return [Problem(f"{file.name}, line {start}", cause, Kind.PASSED_OVER)]
    instrument = values.get("AC$INSTRUMENT_TYPE")
    if isinstance(file.options, EiOnly) and instrument and not is_ei_instrument(instrument):
        cause = f"passed over: it was measured by {instrument}"
        return [NotEi(f"{file.name}, line {start}", cause, Kind.PASSED_OVER)]
    fields = [massbank_field(*tag) for tag in tags if tag[0] not in ("PK$PEAK", "PK$NUM_PEAK")]
    if not first_name(fields) and "RECORD_TITLE" in values:
        fields.append(("Name", values["RECORD_TITLE"].split(";")[0]))
    count = values.get("PK$NUM_PEAK", "")

    def build() -> Entry:
        if not (peaks or "PK$PEAK" in values):
            raise InputError("the record has no PK$PEAK table; is it cut short?")
        spectrum = record_peaks(peaks, len(peaks), file.options.decimal, file.numbers)
        return build_entry(fields, spectrum, file)

    declared = declared_count(count)
    return one_record(file.name, start, first_name(fields), build, declared)
