"""The text form of mzSpecLib, the spectral library format of the HUPO-PSI."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.errors import InputError, quoted
from engine.formats.items import Item, PeakLines, declared_count, one_record
from engine.formats.metadata import Field, build_entry, first_name
from engine.formats.peak_text import record_peaks
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.text_file import TextFile
from engine.limits import MAX_PEAKS
from engine.record import Entry

_SECTION = re.compile(r"<\s*(AttributeSet\s+)?(\w+)(?:\s*=\s*(.*?)|\s[^>]*)?>")
_ATTRIBUTE = re.compile(r'(?:\[(\d+)\])?\s*\w+:\w+\|("[^"]*"|[^=]*)=(.*)')
_ACCESSION = re.compile(r"^[A-Za-z]+:\w+\|")
_USES_SET, _COUNT = "library attribute set name", "number of peaks"
_READ_AS = {
    "library spectrum name": "Name",
    "library spectrum key": "DB#",
    "spectrum name": "Name",
    "empirical formula": "Formula",
    "smiles formula": "SMILES",
    "smiles string": "SMILES",
    "adduct ion formula": "Adduct",
    "scan polarity": "Ion_mode",
    "selected ion m/z": "PrecursorMZ",
    "experimental precursor monoisotopic m/z": "PrecursorMZ",
}
_EI = re.compile(r"electron (?:ioni[sz]ation|impact)|^EI\b", re.I)
_SOURCE_AS = {"ionization type": "Non_EI_ionization"}
_SIGNS_OF_TANDEM = {"dissociation method", "collision energy", "stripped peptide sequence"}


@dataclass
class _Section:
    kind: str
    attributes: list[tuple[str, str, str]] = field(default_factory=list)
    """Each with its group, its name and its value."""


@dataclass
class _Block:
    line: int
    sections: list[_Section] = field(default_factory=list)
    peaks: PeakLines = field(default_factory=PeakLines)
    fault: LineError | None = None


Sets = dict[tuple[str, str], _Section]


def read(file: TextFile) -> Iterator[Item]:
    sets: Sets = {}
    block: _Block | None = None
    section, held = _Section("mzspeclib"), 0
    for number, line in file.lines():
        text = line.strip()
        if not text or text.startswith("#"):
            continue
        held += section.kind != "peaks" or text[0] == "<"
        if held > MAX_PEAKS:
            raise LineError(number, f"a record has more than {MAX_PEAKS:,} fields")
        if found := _SECTION.fullmatch(text):
            section = _Section(found[2].lower())
            if found[1] or section.kind in ("spectrum", "cluster", "mzspeclib"):
                if block:
                    yield from _record(block, sets, file)
                block = None
            if found[1]:
                sets[section.kind, found[3] or ""] = section
            elif section.kind == "spectrum":
                block, held = _Block(number, [section]), 0
            elif block:
                block.sections.append(section)
            elif section.kind == "peaks":
                raise LineError(number, "these peaks belong to no <Spectrum>")
            elif section.kind == "cluster":
                held = 0
        elif block and section.kind == "peaks":
            block.peaks.add(number, " ".join(text.split()[:2]))  # the rest annotates the peak
        elif found := _ATTRIBUTE.fullmatch(text):
            value = _ACCESSION.sub("", found[3].strip()).strip('"')
            section.attributes.append((found[1] or "", found[2].strip(' "'), value))
        elif block:
            block.fault = block.fault or LineError(number, f"{quoted(text)} is not an attribute")
    if block:
        yield from _record(block, sets, file)


def _record(block: _Block, sets: Sets, file: TextFile) -> list[Item]:
    fields = [each for section in block.sections for each in _with_sets(section, sets)]
    stated = {label.lower(): value for label, value in fields}
    fields = [(_READ_AS.get(label.lower(), label), v) for label, v in fields if label != _COUNT]
    fields = [(label, v.removesuffix(" scan") if label == "Ion_mode" else v) for label, v in fields]
    is_ei = bool(_EI.search(stated.get("ionization type", "")))
    if not is_ei:
        fields = [(_SOURCE_AS.get(label, label), value) for label, value in fields]
    if "ms level" not in stated and not is_ei and stated.keys() & _SIGNS_OF_TANDEM:
        fields.append(("Spectrum_type", "MS/MS"))

    def build() -> Entry:
        if block.fault:
            raise block.fault
        if sum(section.kind == "peaks" for section in block.sections) > 1:
            raise InputError("it has two lists of peaks; is a <Spectrum> line missing?")
        spectrum = record_peaks(block.peaks, len(block.peaks), file.options.decimal, file.numbers)
        return build_entry(fields, spectrum, file, NumberReader("point"))

    declared = declared_count(stated.get(_COUNT, ""))
    return one_record(file.name, block.line, first_name(fields), build, declared)


def _with_sets(section: _Section, sets: Sets) -> list[Field]:
    """Its own attributes override those of the sets that it names, and these the set `all`."""
    fields = _fields(section)
    named = [value for label, value in fields if label == _USES_SET]
    for name in (*reversed(dict.fromkeys(named)), "all"):
        if shared := sets.get((section.kind, name)):
            own = {label for label, _ in fields}
            fields += [each for each in _fields(shared) if each[0] not in own]
    return [each for each in fields if each[0] != _USES_SET]


def _fields(section: _Section) -> list[Field]:
    """A group joins a value to its unit, or to a name that the vocabulary lacks."""
    grouped = {(group, name): value for group, name, value in section.attributes if group}
    fields = []
    for group, name, value in section.attributes:
        if name == "other attribute value":
            name = grouped.get((group, "other attribute name"), name)
        elif group and name in ("unit", "other attribute name"):
            continue
        fields.append((name, f"{value} {grouped.get((group, 'unit'), '')}".strip()))
    return fields
