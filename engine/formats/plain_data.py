"""An entry as plain data, for JSON and CSV; and back."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.errors import InputError, quoted
from engine.formats.metadata import Field, build_entry
from engine.formats.retention_fields import fields_of_retention
from engine.io.numbers import NumberReader
from engine.record import KEY_FIELD, Entry, Record, as_entered
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum
from engine.user_input import number_text

# What `show` adds to a record, and the marks that it puts on items that were not entered.
_SHOWN_ONLY = (
    *("smiles", "looked_up_cas", "looked_up_names", "boiling_point", "derivative"),
    *("contradiction", "ri_expected", "ri_uncertainty", "ri_source", "quality"),
)
_PROVENANCE = ("came_from", "added_at")
_MARKS = {
    "cas_is_looked_up": "cas",
    "smiles_is_looked_up": "smiles",
    "formula_is_derived": "formula",
    "inchikey_is_derived": "inchikey",
}
_LABELS = {"key": KEY_FIELD, "stated_mw": "MW"}


def entry_data(entry: Entry) -> dict[str, Any]:
    entry = as_entered(entry)
    return {
        **({"key": str(entry.key)} if isinstance(entry, Record) else {}),
        "name": entry.name,
        "synonyms": list(entry.names[1:]),
        "formula": entry.formula,
        "stated_mw": entry.stated_mw,
        "cas": entry.cas,
        "inchikey": entry.inchikey,
        "source_id": entry.source_id,
        "ri": entry.ri,
        "retention_indices": [asdict(index) for index in entry.retention],
        "comment": entry.comment,
        "fields": entry.fields,
        "peaks": [[_shortest(mz), _shortest(intensity)] for mz, intensity in entry.spectrum.peaks],
    }


def entry_from(data: dict[str, Any], spectrum: Spectrum, numbers: NumberReader) -> Entry:
    """Names that are not ours become fields, as they would in any other format."""
    fields: list[Field] = []
    for name, value in _entered(data).items():
        if name == "peaks" or (name in ("mw", "mw_is_estimate") and "stated_mw" in data):
            continue  # `show` adds those, worked out from the rest
        try:
            fields += _as_fields(name, value) if value or value == 0 else []
        except TypeError, ValueError, KeyError, AttributeError, OverflowError:
            raise InputError(f"{quoted(name)} does not have the shape that msls writes") from None
    if data.get("retention_indices"):
        fields = [each for each in fields if each[0] != "ri"]
    return build_entry(fields, spectrum, None, numbers)


def _entered(data: dict[str, Any]) -> dict[str, Any]:
    marked = [item for mark, item in _MARKS.items() if str(data.get(mark)).lower() == "true"]
    shown = _SHOWN_ONLY if "cas_is_looked_up" in data and "fields" in data else ()
    left_out = {*_MARKS, *marked, *shown, *(_PROVENANCE if "cas_is_looked_up" in data else ())}
    return {name: value for name, value in data.items() if name not in left_out}


def _as_fields(name: str, value: Any) -> list[Field]:
    if name == "synonyms":
        return [("Synon", str(each)) for each in ([value] if isinstance(value, str) else value)]
    if name == "fields":
        return [(str(label), str(each)) for label, each in value]
    if name == "retention_indices":
        indices = [
            RetentionIndex(
                float(each["value"]),
                str(each["column"]),
                "fame" if each["scale"] == "fame" else "alkane",
            )
            for each in value
        ]
        return list(fields_of_retention(indices))
    return [(_LABELS.get(name, name), str(value).strip())]


def peaks_cell(peaks: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{number_text(mz)}:{number_text(intensity)}" for mz, intensity in peaks)


def _shortest(value: float) -> float:
    return int(value) if value.is_integer() and value < 1e15 else value
