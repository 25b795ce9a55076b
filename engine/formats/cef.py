"""MassHunter's compound exchange format: the compounds found in a run, each with its spectra."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from engine.formats.items import Item, one_record
from engine.formats.masshunter_library import spaced
from engine.formats.metadata import Field, build_entry, first_name
from engine.formats.xml_records import records
from engine.io.numbers import NumberReader, to_number
from engine.io.text_file import TextFile
from engine.problems import Problem
from engine.record import Entry
from engine.spectrum import Spectrum

_LOCATION = {"rt": "RetentionTime", "ri": "RI", "a": "Area", "y": "Height", "name": "Name"}
_DETAILS = {"is": "Ionization", "p": "Ion_mode", "scanType": "ScanType", "ce": "Collision_energy"}
_POLARITIES = {"+": "positive", "-": "negative"}


def read(file: TextFile) -> Iterator[Item]:
    for line, compound in records(file, ["Compound"]):
        fields = _compound_fields(compound)
        spectra = [each for each in compound.iter("Spectrum") if each.find("MSPeaks") is not None]
        if not spectra:
            yield Problem(f"{file.name}, line {line}", "the compound has no mass spectrum")
        for spectrum in spectra:
            build = partial(_entry, fields, spectrum, line, file)
            yield from one_record(file.name, line, first_name(fields), build)


def _compound_fields(compound: Element) -> list[Field]:
    """The first of MassHunter's hits names it."""
    fields: list[Field] = []
    hits = compound.findall("Results/Molecule")
    for best in hits[:1]:
        fields += best.items()
        for each in best.iter("Accession"):
            source = each.get("db") or "Database"
            label = "CAS#" if source.upper().startswith("CAS") else f"{source} entry"
            fields.append((label, each.get("id", "")))
        for each in best.iter("Match"):
            fields.append((f"Score {each.get('algo', '')}".strip(), each.get("score", "")))
    fields += [("Other_hit", each.get("name") or each.get("formula", "")) for each in hits[1:]]
    for location in compound.findall("Location"):
        fields += [(_LOCATION.get(key, f"Location_{key}"), v) for key, v in location.items()]
    fields = [(label, value.strip()) for label, value in (*fields, *compound.items())]
    fields = [each for each in fields if each[1]]
    stated = dict(fields)
    if not first_name(fields) and "RetentionTime" in stated:
        fields.append(("Name", stated.get("mppid") or f"Unknown at {stated['RetentionTime']} min"))
    return fields


def _entry(shared: list[Field], element: Element, line: int, file: TextFile) -> Entry:
    peaks = [
        (to_number(line, each.get("x", "").strip()), to_number(line, each.get("y", "").strip()))
        for each in element.iterfind("MSPeaks/p")
    ]
    fields = [*shared, ("Spectrum_type", element.get("type", ""))]
    for details in element.findall("MSDetails"):
        for key, value in details.items():
            value = spaced(value) if key == "scanType" else _POLARITIES.get(value, value)
            fields.append((_DETAILS.get(key, f"MS_{key}"), value))
    return build_entry(fields, Spectrum.from_peaks(peaks), file, NumberReader("point"))
