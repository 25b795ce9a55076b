"""The JSON records of MoNA, GNPS and matchms."""

import json
from collections.abc import Iterator
from typing import Any

from engine.errors import InputError
from engine.formats.metadata import Field, build_entry
from engine.formats.molfile import with_structure
from engine.formats.peak_text import parse_peaks
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.text_file import TextFile
from engine.record import Entry, bare_label
from engine.spectrum import Spectrum

Data = dict[str, Any]

_NOT_GIVEN = ("", "n/a", "nan")
_LISTS = ("spectra", "content")  # under which a web service hands out several records


def records_in(data: Any) -> list[Any]:
    if isinstance(data, dict) and "peaks" not in data:
        return next((data[key] for key in _LISTS if isinstance(data.get(key), list)), [data])
    return [data]


def name_of(data: Any) -> str | None:
    try:
        name = data.get("name") or data.get("compound_name") or data.get("Compound_Name")
        return str(name or data["compound"][0]["names"][0]["name"])
    except LookupError, TypeError, AttributeError:
        return None


def foreign_entry(data: Data, file: TextFile, numbers: NumberReader) -> Entry | None:
    """None if the record is in none of these dialects."""
    try:
        if "spectruminfo" in data:  # one spectrum from GNPS's web service, newest annotation first
            data = {**data["spectruminfo"], **next(iter(data.get("annotations") or []), {})}
        if "peaks_json" in data:
            return _flat(data, file, numbers)
        if isinstance(data.get("spectrum"), str) and "peaks" not in data:
            return _mona(data, file, numbers)
    except LookupError, TypeError, AttributeError, RecursionError:
        raise InputError("it does not have the shape of a MoNA, GNPS or matchms record") from None
    return None


def _flat(data: Data, file: TextFile, numbers: NumberReader) -> Entry:
    peaks = data["peaks_json"]
    try:
        peaks = json.loads(peaks) if isinstance(peaks, str) else peaks
        if not all(isinstance(pair, list) for pair in peaks):
            raise TypeError
        spectrum = Spectrum.from_peaks([(float(mz), float(height)) for mz, height in peaks])
    except TypeError, ValueError, OverflowError:
        raise InputError("its 'peaks_json' is not a list of [m/z, intensity] pairs") from None
    fields = list(_rest(data, "peaks_json", "num_peaks"))
    return build_entry(_once(fields), spectrum, file, numbers)


def _mona(data: Data, file: TextFile, numbers: NumberReader) -> Entry:
    try:
        spectrum = parse_peaks([(1, data["spectrum"])], None, "point")
    except LineError as error:  # whose line is not the file's
        raise InputError(error.cause) from None
    compounds = data.get("compound") or [{}]
    main, *others = sorted(compounds, key=lambda each: each.get("kind") == "observed")
    fields = [("DB#", _text(data.get("id"))), *_compound(main)]
    for other in others:  # what was measured, where that is a derivative
        for label, value in _compound(other):
            is_formula = other.get("kind") == "observed" and "formula" in label.lower()
            label = "Derivative_formula" if is_formula else f"{other.get('kind', 'other')} {label}"
            fields.append((label, value))
    fields += _items(data.get("metaData"))
    fields.append(("Tags", "; ".join(_text(tag.get("text")) for tag in data.get("tags") or [])))
    notes = (" ".join(each[::-1]) for each in _items(data.get("annotations")))
    fields.append(("Annotations", "; ".join(notes)))
    fields += _rest(data, "id", "spectrum", "compound", "metaData", "tags", "annotations")
    entry = build_entry(_once(fields), spectrum, file, numbers)
    return with_structure(entry, main.get("molFile") or "")


def _compound(compound: Data) -> list[Field]:
    names = [_text(each["name"]) for each in compound.get("names") or []]
    return [
        *(("Synon" if number else "Name", name) for number, name in enumerate(names)),
        *((label, _text(compound.get(label))) for label in ("inchiKey", "inchi")),
        *_items(compound.get("metaData")),
        *_items(compound.get("classification")),
    ]


def _items(items: list[Data] | None) -> Iterator[Field]:
    for item in items or []:
        if value := _text(item.get("value")):
            yield _text(item.get("name")) or "Unnamed", f"{value} {_text(item.get('unit'))}".strip()


def _rest(data: Data, *taken: str) -> Iterator[Field]:
    for key, value in data.items():
        if key in taken:
            continue
        if isinstance(value, dict):
            plain = ((k, v) for k, v in value.items() if not isinstance(v, dict | list))
            yield from ((key if k == key else f"{key} {k}", _text(v)) for k, v in plain)
        elif isinstance(value, list) and bare_label(key) in ("synonyms", "synon"):
            yield from (("Synon", _text(each)) for each in value)
        else:
            yield key, _text(value)


def _text(value: Any) -> str:
    if value is None or value in ([], {}):
        return ""
    text = json.dumps(value) if isinstance(value, list | dict) else str(value).strip()
    return "" if text.lower() in _NOT_GIVEN else text


def _once(fields: list[Field]) -> list[Field]:
    """These files say many things twice, under two spellings."""
    seen: dict[Field, Field] = {}
    for label, value in fields:
        seen.setdefault((bare_label(label), value), (label, value))
    return list(seen.values())
