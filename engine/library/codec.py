"""A record's name data and spectrum data as stored bytes."""

import json

import numpy as np

from engine.errors import InputError, LibraryError
from engine.key import UserKey
from engine.record import Entry, Record
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum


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


def decode_record(key: UserKey, names: bytes, spectrum: bytes) -> Record:
    try:
        items = json.loads(names.decode())
        peaks = np.frombuffer(spectrum, "<f8").reshape(2, len(spectrum) // 16 or 1)
        return Record(
            key=key,
            spectrum=Spectrum._trusted(peaks[0], peaks[1]),
            names=tuple(items.get("names", ())),
            formula=items.get("formula"),
            stated_mw=items.get("stated_mw"),
            cas=items.get("cas"),
            inchikey=items.get("inchikey"),
            source_id=items.get("source_id"),
            retention=tuple(RetentionIndex(*index) for index in items.get("retention", ())),
            comment=items.get("comment", ""),
            fields=tuple(map(tuple, items.get("fields", ()))),
        )
    except (ValueError, TypeError, AttributeError, InputError):
        raise LibraryError(f"the library is damaged: record {key} cannot be read") from None
