"""SDF: a molfile and labelled values for each record, with the peaks as NIST and MoNA give them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats import msp
from engine.formats.items import Item, declared_count, one_record
from engine.formats.metadata import COUNT_LABELS, Field, build_entry, fields_of, first_name
from engine.formats.molfile import table_of, with_structure
from engine.formats.peak_text import peak_lines, record_peaks
from engine.formats.signs import MOLFILE_COUNTS, SDF_HEADING, is_msp
from engine.io.lines import Line, LineError
from engine.io.text_file import PLAIN_PAIR, TextFile
from engine.limits import MAX_RECORD_BYTES
from engine.problems import Kind, Problem
from engine.record import Entry, bare_label

_END = "$$$$"
_PEAK_LABELS = (
    *("massspectralpeaks", "massspectrum", "eimassspectrum", "predictedspectrum"),
    *("mspeaks", "peaklist", "spectrum", "peaks"),
)
_READ_AS = {"id": "DB#", "experimentalrimediandeviationdata": "RI"}
_WRITTEN_AS = {
    **{"Name": "NAME", "Formula": "FORMULA", "CAS#": "CASNO", "InChIKey": "INCHIKEY"},
    **{"DB#": "ID", "Comments": "COMMENT"},
}
_NIST_CAS = re.compile(r"CAS rn = *(\d[\d-]{4,11})")  # in the molfile's line of comment
_MONA_ITEM = re.compile(r"([^\W\d][^=]{0,59})=(.*)")
# Our structures only draw what the fields state or the library looked up, so are not read back.
_PROGRAM = "  msls              2D"


@dataclass
class _Block:
    line: int
    molfile: list[str] = field(default_factory=list)
    values: list[tuple[str, list[Line]]] = field(default_factory=list)
    closed: bool = False


def read(file: TextFile) -> Iterator[Item]:
    headings = (SDF_HEADING.match(line) for _, line in file.lines())
    if not any(bare_label(each[1]) in _PEAK_LABELS for each in headings if each):
        yield Problem(file.name, "it is an SDF of structures, with no field MASS SPECTRAL PEAKS")
        return
    for block in _blocks(file.lines(together=[PLAIN_PAIR])):
        yield from _record(block, file)


def _blocks(lines: Iterable[Line]) -> Iterator[_Block]:
    block, size = _Block(1), 0
    for number, line in lines:
        size += len(line) + 50
        if size > MAX_RECORD_BYTES:
            raise LineError(number, f"a record is past the limit of {MAX_RECORD_BYTES >> 20} MB")
        if line.startswith(_END):
            block.closed = True
            if block.values or "".join(block.molfile).strip():
                yield block
            block, size = _Block(number + 1), 0
        elif heading := SDF_HEADING.match(line):
            block.values.append((heading[1].strip(), []))
        elif not block.values:
            block.molfile.append(line)
        elif text := line.strip():
            block.values[-1][1].append((number, text))
    if block.values or "".join(block.molfile).strip():
        yield block


def _record(block: _Block, file: TextFile) -> list[Item]:
    labels = [bare_label(label) for label, _ in block.values]
    chosen = next((each for each in _PEAK_LABELS if each in labels), None)
    fields: list[Field] = []
    peaks: list[Line] = []
    declared, spectra = None, 0
    for bare, (label, lines) in zip(labels, block.values, strict=True):
        if bare == chosen and lines and is_msp("\n".join(text for _, text in lines[:200])):
            for inner in msp.blocks(lines):
                fields += inner.fields
                peaks, declared, spectra = inner.peaks, inner.declared, spectra + 1
        elif bare == chosen:
            peaks, spectra = lines, spectra + 1
        elif bare in COUNT_LABELS and lines:
            declared = declared_count(lines[0][1])
        else:
            fields += _fields(label, [each for _, text in lines for each in text.split("\n")])
    if "casno" not in labels and (cas := _NIST_CAS.match("".join(block.molfile[2:3]))):
        fields.append(("CAS#", cas[1]))
    title = "".join(block.molfile[:1])
    if not first_name(each for each in fields if each[1]) and not MOLFILE_COUNTS.match(title):
        fields.insert(0, ("Name", title.strip()))

    def build() -> Entry:
        if spectra != 1:
            raise InputError(
                f"it holds {spectra} spectra; is a line of {_END} missing?"
                if spectra
                else "it has no field MASS SPECTRAL PEAKS"
            )
        spectrum = record_peaks(peaks, declared, file.options.decimal, file.numbers)
        entry = build_entry(fields, spectrum, file)
        is_ours = block.molfile[1:2] == [_PROGRAM]
        return entry if is_ours else with_structure(entry, "\n".join(block.molfile))

    items = one_record(file.name, block.line, first_name(fields), build, declared)
    if not block.closed and declared is None:
        cause = f"the last record has no closing {_END}; is the file cut short?"
        items.insert(0, Problem(f"{file.name}, line {block.line}", cause, Kind.COUNT_DIFFERS))
    return items


def _fields(label: str, lines: list[str]) -> list[Field]:
    bare = bare_label(label)
    if bare in ("synonyms", "synonym", "synon", "names"):
        return [("Synon", line) for line in lines]
    if bare in ("comment", "comments") and len(lines) > 1:  # MoNA has a `label=value` on each
        items = [_MONA_ITEM.fullmatch(line) for line in lines]
        rest = " ".join(line for line, item in zip(lines, items, strict=True) if not item)
        return [(label, rest), *((item[1].strip(), item[2].strip()) for item in items if item)]
    return [(_READ_AS.get(bare, label), " ".join(lines))]


def write(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        fields = fields_of(entry)
        values = [(_label(label), [value]) for label, value in fields if label != "Synon"]
        if synonyms := [value for label, value in fields if label == "Synon"]:
            values.insert(1, ("SYNONYMS", synonyms))
        values.append(("NUM PEAKS", [str(len(entry.spectrum))]))
        values.append(("MASS SPECTRAL PEAKS", peak_lines(entry.spectrum)))
        title = _guarded(" ".join((entry.name or "").split()))[:80]
        yield f"{title}\n{_PROGRAM}\n\n{table_of(entry)}"
        for label, lines in values:
            yield "\n".join([f">  <{label}>", *map(_guarded, lines), "", ""])
        yield f"{_END}\n"


def _label(label: str) -> str:
    is_taken = bare_label(label) in (*_READ_AS, *_PEAK_LABELS[:1])
    return f"X_{label}" if is_taken else _WRITTEN_AS.get(label, label)


def _guarded(value: str) -> str:
    """So that it cannot pass for a heading, or for the end of the record."""
    return f" {value}" if value.startswith((">", _END)) else value
