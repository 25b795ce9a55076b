"""The text export of Shimadzu's GCMSsolution."""

import re
from collections.abc import Iterator

from engine.formats.items import Item, PeakLines, declared_count, one_record
from engine.formats.metadata import Field, build_entry
from engine.io.numbers import is_number, read_columns
from engine.io.text_file import TextFile
from engine.record import Entry, bare_label
from engine.spectrum import Spectrum

_SAMPLE_LABELS = ("samplename", "sampleid", "datafilename")


def read(file: TextFile) -> Iterator[Item]:
    sample: list[Field] = []
    fields: list[Field] = []
    peaks, start, in_table = PeakLines(), 0, False
    for number, line in file.lines():
        text = line.strip()
        if section := re.fullmatch(r'"?\[(.*)\]"?[\s,;]*', text):
            if start:
                yield from _record(file, start, sample + fields, peaks)
            fields, peaks, in_table = [], PeakLines(), False
            start = number if bare_label(section[1]) == "msspectrum" else 0
        elif text.strip(",;\t"):
            label, *values = _cells(text)
            if start and (in_table or is_number(label)):
                peaks.add(number, f"{label}\t{values[0] if values else ''}")
            elif start and bare_label(label) == "mz":
                in_table = True
            elif start or bare_label(label) in _SAMPLE_LABELS:
                (fields if start else sample).append((label, " ".join(values).strip()))
    if start:
        yield from _record(file, start, sample + fields, peaks)


def _cells(text: str) -> list[str]:
    """Tabs are usual, but the export offers other separators."""
    separator = next((each for each in ("\t", ";", ",") if each in text), None)
    return [cell.strip('" ') for cell in text.split(separator)]


def _record(file: TextFile, start: int, fields: list[Field], peaks: PeakLines) -> list[Item]:
    values = {bare_label(label): value for label, value in fields}
    count = values.get("ofpeaks", "")
    time = re.match(r"[\d.,]+(\s*<?->\s*[\d.,]+)?", values.get("rawspectrum", ""))
    name = " ".join(filter(None, [values.get("samplename"), time and f"at {time[0]} min"]))
    kept = [("Name", name), *(each for each in fields if bare_label(each[0]) != "ofpeaks")]

    def build() -> Entry:
        mz, intensity = ([(n, text.split("\t")[at]) for n, text in peaks] for at in (0, 1))
        return build_entry(
            kept, Spectrum(*read_columns(mz, intensity, file.options.decimal, file.numbers)), file
        )

    declared = declared_count(count)
    return one_record(file.name, start, name, build, declared)
