"""A record's name data and spectrum data as stored bytes."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any, Final

import numpy as np

from engine.compound import CompoundFacts, ExpectedIndex
from engine.errors import InputError, damaged
from engine.key import UserKey
from engine.measuring import Measuring
from engine.provenance import Provenance
from engine.record import Entry, Record, as_entered
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum

_DECODER, _ENCODER = json.JSONDecoder(), json.JSONEncoder(separators=(",", ":"))
INDEX_SOURCES: Final = ("measured", "boiling point", "structure")
Standing = tuple[float, float, float, int]
"""A cell of the column `standing`."""


def encode_names(entry: Entry) -> bytes:
    items = {
        "names": entry.names,
        "formula": entry.formula,
        "stated_mw": entry.stated_mw,
        "cas": entry.cas,
        "inchikey": entry.inchikey,
        "source_id": entry.source_id,
        "retention": [(index.value, index.column, index.scale) for index in entry.retention],
        "comment": entry.comment,
        "fields": entry.fields,
    }
    given = {name: value for name, value in items.items() if value}
    return _ENCODER.encode(given).encode()


def encode_spectrum(spectrum: Spectrum) -> bytes:
    return np.concatenate([spectrum.mz, spectrum.intensity], dtype="<f8").tobytes()


@lru_cache(maxsize=256)
def encode_facts(facts: CompoundFacts) -> bytes:
    """It follows the name data, on a line of its own."""
    given = {
        name: value for name, value in vars(facts).items() if value or isinstance(value, float)
    }
    return b"\n" + _ENCODER.encode(given).encode()


@lru_cache(maxsize=64)
def encode_provenance(provenance: Provenance | None) -> bytes:
    """It follows the facts, on a third line, which an earlier msls passes over."""
    if not provenance:
        return b""
    return b"\n" + json.dumps([provenance.came_from, provenance.added_at.isoformat()]).encode()


@dataclass
class StoredRecord:
    """A record's bytes, decoded only if someone looks: few callers read past the first hits."""

    key: int
    names: bytes
    spectrum: bytes
    standing: Standing | None = None

    @cached_property
    def record(self) -> Record:
        record = decode_record(UserKey(self.key), self.names, self.spectrum)
        if self.standing:
            quality, index, uncertainty, source = self.standing
            vars(record)["quality"] = round(quality, 2)
            if index:
                expected = ExpectedIndex(round(index), round(uncertainty), INDEX_SOURCES[source])
                vars(record)["expected_ri"] = expected
        return record


def stored_form(record: Record) -> StoredRecord:
    """Its `record` is the same again."""
    index = record.expected_ri or ExpectedIndex(0, 0, "measured")
    standing = (record.quality or 0, *index[:2], INDEX_SOURCES.index(index.source))
    return StoredRecord(
        record.key.value,
        encode_names(as_entered(record))
        + encode_facts(record.compound)
        + encode_provenance(record.provenance),
        encode_spectrum(record.spectrum),
        None if record.quality is None else standing,
    )


def decode_record(key: UserKey, names: bytes, spectrum: bytes) -> Record:
    try:
        entered, _, facts = names.decode().partition("\n")
        items = _DECODER.raw_decode(entered)[0]
        if facts:
            items["compound"] = compound = decode_facts(_DECODER.raw_decode(facts)[0])
            items["formula"] = items.get("formula") or compound.formula
            items["inchikey"] = items.get("inchikey") or compound.inchikey
            items["provenance"] = provenance_in(facts.partition("\n")[2])
        peaks, count = np.frombuffer(spectrum, "<f8"), len(spectrum) // 16
        if not count or len(peaks) != 2 * count:
            raise ValueError
        items["names"] = tuple(items.get("names", ()))
        items["fields"] = tuple(map(tuple, items.get("fields", ())))
        if "retention" in items:
            items["retention"] = tuple(RetentionIndex(*index) for index in items["retention"])
    except ValueError, TypeError, AttributeError, InputError:
        raise damaged(f"record {key} cannot be read") from None
    # A search decodes many records, and a frozen dataclass's own constructor is slow.
    record = Record.__new__(Record)
    vars(record).update(items, key=key, spectrum=Spectrum._trusted(peaks[:count], peaks[count:]))
    return record


@lru_cache(maxsize=1024)
def provenance_in(line: str) -> Provenance | None:
    if not line:
        return None
    came_from, added_at = json.loads(line)
    return Provenance(came_from, datetime.fromisoformat(added_at))


def decode_provenance(names: bytes) -> Provenance | None:
    """From a record's name data, without decoding the rest."""
    try:
        return provenance_in(b"".join(names.split(b"\n")[2:]).decode())
    except ValueError, TypeError:
        raise damaged("it cannot be read where a record came from") from None


def decode_measuring(names: bytes) -> Measuring:
    """From a record's name data, without decoding the rest."""
    try:
        items = _DECODER.raw_decode(names.decode())[0]
        otherwise = items.get("comment") or items.get("source_id") or ""
        return Measuring.among(items.get("fields", ()), otherwise)
    except ValueError, TypeError, AttributeError:
        raise damaged("a record's fields cannot be read") from None


def decode_facts(items: dict[str, Any]) -> CompoundFacts:
    facts = CompoundFacts.__new__(CompoundFacts)
    vars(facts).update(items, cas=tuple(items.get("cas", ())), names=tuple(items.get("names", ())))
    if items.get("estimated_ri"):
        vars(facts)["estimated_ri"] = ExpectedIndex(*items["estimated_ri"])
    return facts
