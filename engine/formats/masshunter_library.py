"""MassHunter's .mslibrary.xml: a table of compounds, and a table of spectra that refer to them."""

import base64
import json
import re
import tempfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, counted
from engine.formats.items import Item, declared_count, one_record
from engine.formats.metadata import Field, build_entry
from engine.formats.molfile import with_structure
from engine.formats.xml_records import records
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.spooling import IN_MEMORY
from engine.io.text_file import TextFile
from engine.limits import MAX_RECORDS
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.spectrum import Spectrum

Row = dict[str, str]

_READ_AS = {
    "CompoundID": "DB#",
    "SpectrumID": "Spectrum_number",
    "Description": "Comments",
    "IonPolarity": "Ion_mode",
    "RetentionTimeRTL": "RetentionTime",
}
_NOT_FIELDS = ("LibraryID", "MolFile", "MzValues", "AbundanceValues", "NumberOfPeaks")
_UNSET = {("BoilingPoint", "-300"), ("MeltingPoint", "-300")}


def read(file: TextFile) -> Iterator[Item]:
    # All the compounds may come before the first spectrum, so they wait in a file.
    with tempfile.SpooledTemporaryFile(IN_MEMORY) as waiting:
        places: dict[tuple[str, str], int] = {}
        for line, element in records(file, ["Compound"]):
            row = _row(element)
            if _key(row) in places:
                raise LineError(line, "two compounds have the same CompoundID")
            if len(places) >= MAX_RECORDS:
                raise LineError(line, f"it is past the limit of {MAX_RECORDS:,} records")
            places[_key(row)] = waiting.tell()
            waiting.write(json.dumps(row).encode() + b"\n")
        unused = set(places)
        for line, element in records(file, ["Spectrum"]):
            row, compound = _row(element), {}
            if _key(row) in places:
                unused.discard(_key(row))
                waiting.seek(places[_key(row)])
                compound = json.loads(waiting.readline())
            name, declared = compound.get("CompoundName"), row.get("NumberOfPeaks", "")
            build = partial(_entry, compound, row, file)
            yield from one_record(file.name, line, name, build, declared_count(declared))
    if unused:
        cause = f"passed over: {counted(len(unused), 'compound')} without a spectrum"
        yield Problem(file.name, cause, Kind.PASSED_OVER)


def spaced(word: str) -> str:
    """MassHunter's ProductIon as others write it, Product Ion."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", word)


def _row(element: Element) -> Row:
    return {each.tag: each.text for each in element if each.text and each.text.strip()}


def _key(row: Row) -> tuple[str, str]:
    return row.get("LibraryID", "").strip(), row.get("CompoundID", "").strip()


def _entry(compound: Row, row: Row, file: TextFile) -> Entry:
    if not compound:
        raise InputError("the spectrum's CompoundID is that of no compound in the file")
    spectrum = Spectrum(_doubles(row, "MzValues"), _doubles(row, "AbundanceValues"))
    fields: list[Field] = []
    for tag, text in dict.fromkeys([*compound.items(), *row.items()]):
        value = " ".join(text.split())
        if tag == "AlternateNames":
            fields += [("Synon", each.strip()) for each in re.split(r"[;\n]|\$\$", text)]
        elif tag not in _NOT_FIELDS and (tag, value) not in _UNSET:
            fields.append((_READ_AS.get(tag, tag), spaced(value) if tag == "ScanType" else value))
    entry = build_entry(fields, spectrum, file, NumberReader("point"))
    return with_structure(entry, compound.get("MolFile", ""))


def _doubles(row: Row, tag: str) -> Floats:
    try:
        return np.frombuffer(base64.b64decode("".join(row[tag].split()), validate=True), "<f8")
    except KeyError:
        raise InputError(f"the spectrum has no {tag}") from None
    except ValueError:
        raise InputError(f"its {tag} are not 8-byte numbers in base64") from None
