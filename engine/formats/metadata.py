"""Labelled fields, under their many spellings, to an entry's items; and back."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from engine.cas import cas_or_none
from engine.errors import InputError
from engine.formats.retention_fields import apart_from_indices, fields_of_retention, take_retention
from engine.formula import Formula
from engine.io.numbers import NumberReader, possible_mw
from engine.io.text_file import TextFile
from engine.record import (
    KEY_FIELD,
    Entry,
    Record,
    as_entered,
    bare_label,
    comment_items,
    unchecked_entry,
)
from engine.spectrum import Spectrum
from engine.user_input import number_text

Field = tuple[str, str]

COUNT_LABELS = ("numpeaks", "numberofpeaks", "npeaks", "numpeak", "peaks", "pknumpeak")
_SPELLINGS = {
    "name": "name compoundname compound title chname",
    "synonym": "synon synonym synonyms mstn metbn casname names",
    "formula": "formula form molform molecularformula chformula chemicalformula",
    "derivative": "derivativeformula derivativeform",
    "mw": "mw molecularweight molweight molwt nominalmass",
    "cas": "cas casno casnumber casrn casregistryno casregistrynumber",
    "inchikey": "inchikey",
    "source_id": "db accession spectrumid sourceid",
    "comment": "comment comments",
}
_ITEM_OF_LABEL = {label: item for item, labels in _SPELLINGS.items() for label in labels.split()}
# These give an item where nothing else does, and stay among the other fields.
_STANDS_IN = {"metbcas": "cas", "metbinchikey": "inchikey", "exactmass": "mw", "chexactmass": "mw"}
_STANDS_IN |= {
    item + origin: item for item in ("formula", "inchikey") for origin in ("smiles", "inchi")
}  # GNPS's
_FALLBACK_OF_LABEL = _ITEM_OF_LABEL | _STANDS_IN
_NOT_GIVEN = {"", "na", "n/a", "none", "null", "nan", "unknown", "-", "0", "-1", "0-00-0", "u"}
_GOLM_FIELD = re.compile(r"((?:MST|METB|GMD|RI)\b[\w ]*|Formula|MW):\s*(.*)", re.I)
_MASSBANK_LABEL = re.compile(r"(CH|AC|MS|SP|PK)\$\w+", re.I)
_WITH_SUBTAGS = ("CH$LINK", "AC$MASS_SPECTROMETRY", "AC$CHROMATOGRAPHY", "MS$FOCUSED_ION")
_BETWEEN_NAMES = re.compile(r"(?<!\$)\$\$(?!\$)")
# NIST keeps fields among the synonyms, as in $:28 and an InChIKey. MoNA gives every record
# $:00in-source, which therefore says nothing.
_NIST_TAG = re.compile(r"\$:(?!00in-source)(\d\d)\s*(.+)")
_NIST_LABELS = {
    "00": "Spectrum_type",
    "03": "Precursor_type",
    "04": "PrecursorMZ",
    "05": "Collision_energy",
    "06": "Instrument_type",
    "07": "Instrument",
    "10": "Ionization",
    "11": "Ion_mode",
    "28": "InChIKey",
    "29": "RetentionIndex",
}
_STAND_IN_NAME = re.compile(r"Unnamed spectrum \d+")
_INCHIKEY = re.compile(r"\b[A-Z]{14}-[A-Z]{8,10}(?:-[A-Z])?\b")


@lru_cache(maxsize=4096)
def _item_of(label: str) -> str | None:
    return _ITEM_OF_LABEL.get(bare_label(label))


def is_name_label(label: str) -> bool:
    return _item_of(label) == "name"


def is_known_label(label: str) -> bool:
    return bare_label(label) in _ITEM_OF_LABEL


def first_name(fields: Iterable[Field]) -> str | None:
    return next((value for label, value in fields if is_name_label(label)), None)


def massbank_field(tag: str, value: str) -> Field:
    if tag in _WITH_SUBTAGS and len(words := value.split(None, 1)) == 2:
        tag, value = words
    return tag.split("$")[-1].capitalize(), value


def build_entry(
    fields: Iterable[Field],
    spectrum: Spectrum,
    file: TextFile | None,
    numbers: NumberReader | None = None,
) -> Entry:
    """What is not wholly held by one of the entry's items stays among its other fields."""
    numbers = numbers or (file.numbers if file else NumberReader())
    names: dict[str, list[str]] = {"name": [], "synonym": [], "comment": []}
    items: dict[str, str] = {}
    others: list[Field] = []
    for label, value in _unfolded(fields):
        item = _item_of(label)
        if not value or (item and item not in names and _is_not_given(item, value)):
            continue
        if item in names:
            names[item].append(value)
        elif item and item not in items and (clean := _cleaned(item, value, numbers)):
            items[item] = clean
        else:
            others.append((label, value))

    comment = "; ".join(names["comment"])
    for label, value in (*others, *comment_items(comment)):
        item = _FALLBACK_OF_LABEL.get(bare_label(label))
        if item == "mw" and "formula" in items:
            continue
        if item and item not in items and (clean := _found_within(item, value, numbers)):
            items[item] = clean
    if "derivative" in items:
        others += [("Parent_formula", items["formula"])] if "formula" in items else []
        items["formula"] = items["derivative"]

    retention, others = take_retention(others, comment, file, numbers)
    if names["name"] and _STAND_IN_NAME.fullmatch(names["name"][0]):
        names["name"] = [each for each in names["name"] if each != names["name"][0]]
    return unchecked_entry(
        spectrum=spectrum,
        names=tuple(dict.fromkeys(names["name"] + names["synonym"])),
        formula=items.get("formula"),
        stated_mw=float(items["mw"]) if "mw" in items else None,
        cas=items.get("cas"),
        inchikey=items.get("inchikey"),
        source_id=items.get("source_id"),
        retention=retention,
        comment=comment,
        fields=tuple(others),
    )


def fields_of(entry: Entry) -> list[Field]:
    """Fields, under MSP's labels, from which `build_entry` makes the same entry again."""
    entry = as_entered(entry)
    items = [
        ("Name", entry.name),
        *(("Synon", name) for name in entry.names[1:]),
        (KEY_FIELD, str(entry.key) if isinstance(entry, Record) else None),
        ("Formula", entry.formula),
        ("MW", number_text(entry.stated_mw) if entry.stated_mw else None),
        ("CAS#", entry.cas),
        ("InChIKey", entry.inchikey),
        ("DB#", entry.source_id),
        *fields_of_retention(entry.retention),
        ("Comments", entry.comment),
        *(apart_from_indices(entry.fields) if entry.retention else entry.fields),
    ]
    return [(_writable(label), " ".join(value.splitlines())) for label, value in items if value]


def named_fields(entries: Iterable[Entry]) -> Iterator[tuple[Entry, list[Field]]]:
    """Each entry's fields, starting with a name, without which other programs skip a record."""
    for number, entry in enumerate(entries, 1):
        fields = fields_of(entry)
        if not (entry.name and entry.name.strip()):
            fields = [("Name", f"Unnamed spectrum {number}"), *fields[bool(entry.name) :]]
        yield entry, fields


@lru_cache(maxsize=1024)
def _writable(label: str) -> str:
    """A label that no text format would take for a peak, a comment or two things."""
    label = re.sub(r"[:：=]", "_", " ".join(label.split()))[:56]
    fits = re.match(r"[^\W\d]", label) and bare_label(label) not in COUNT_LABELS
    return label if fits else f"X_{label}"


def _unfolded(fields: Iterable[Field]) -> Iterator[Field]:
    """Fields that MassBank, Golm and NIST pack inside others."""
    for label, value in fields:
        if "$" in label and _MASSBANK_LABEL.fullmatch(label):
            label, value = massbank_field(label.upper(), value)
        if "$$" in value and _item_of(label) in ("name", "synonym"):
            value, *others = (each.strip() for each in _BETWEEN_NAMES.split(value))
            if others:
                yield from _unfolded([(label, value), *(("Synon", each) for each in others)])
                continue
        if ":" in value:
            item = _item_of(label)
            if item == "synonym" and (inner := _GOLM_FIELD.fullmatch(value)):
                label, value = inner[1], inner[2]
            elif item == "synonym" and value.startswith("$:"):
                tag = _NIST_TAG.fullmatch(value)
                known = tag and _NIST_LABELS.get(tag[1])
                label, value = (known, tag[2]) if tag and known else ("NIST_tag", value)
            elif item == "cas" and (inner := re.fullmatch(r"([^;]*);\s*(\w+#):\s*(.*)", value)):
                yield label, inner[1].strip()
                label, value = inner[2], inner[3]
        yield label, value


def _is_not_given(item: str, value: str) -> bool:
    return item != "source_id" and value.lower() in _NOT_GIVEN and value not in ("Na", "U")


@lru_cache(maxsize=4096)  # a library's isomers and replicates share their formulas
def _formula(text: str) -> str | None:
    try:
        return str(Formula.parse(text))
    except InputError:
        return None


def _cleaned(item: str, value: str, numbers: NumberReader) -> str | None:
    if item in ("formula", "derivative"):
        return _formula(value) or (value if item == "formula" else None)
    if item == "cas":
        return cas_or_none(value)
    if item == "inchikey":
        key = value.upper().removeprefix("INCHIKEY=")
        return key if _INCHIKEY.fullmatch(key) else None
    if item == "mw":
        mw = numbers.read(value, possible_mw)
        return repr(mw) if mw and mw >= 1 else None
    return value


def _found_within(item: str, value: str, numbers: NumberReader) -> str | None:
    if item == "cas":
        found = re.search(r"(?<![\w-])\d{2,7}-\d\d-\d(?![\w-])", value)
        return cas_or_none(found[0] if found else value)
    if item == "inchikey":
        found = _INCHIKEY.search(value.upper())
        return found[0] if found else None
    return None if _is_not_given(item, value) else _cleaned(item, value, numbers)
