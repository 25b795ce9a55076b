"""A record's name data and spectrum data as stored bytes."""

import json
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.errors import InputError, damaged
from engine.key import UserKey
from engine.record import Entry, Record
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum

_DECODER = json.JSONDecoder()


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
    return json.dumps(given, separators=(",", ":")).encode()


def encode_spectrum(spectrum: Spectrum) -> bytes:
    return np.concatenate([spectrum.mz, spectrum.intensity], dtype="<f8").tobytes()


@dataclass
class StoredRecord:
    """A record's bytes, decoded only if someone looks: few callers read past the first hits."""

    key: int
    names: bytes
    spectrum: bytes

    @cached_property
    def record(self) -> Record:
        return decode_record(UserKey(self.key), self.names, self.spectrum)


def decode_record(key: UserKey, names: bytes, spectrum: bytes) -> Record:
    try:
        items = _DECODER.raw_decode(names.decode())[0]
        peaks, count = np.frombuffer(spectrum, "<f8"), len(spectrum) // 16
        if not count or len(peaks) != 2 * count:
            raise ValueError
        items["names"] = tuple(items.get("names", ()))
        items["fields"] = tuple(map(tuple, items.get("fields", ())))
        if "retention" in items:
            items["retention"] = tuple(RetentionIndex(*index) for index in items["retention"])
    except (ValueError, TypeError, AttributeError, InputError):
        raise damaged(f"record {key} cannot be read") from None
    # A search decodes many records, and a frozen dataclass's own constructor is slow.
    record = Record.__new__(Record)
    vars(record).update(items, key=key, spectrum=Spectrum._trusted(peaks[:count], peaks[count:]))
    return record
