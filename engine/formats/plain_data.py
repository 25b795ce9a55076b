"""An entry as plain data, for JSON and CSV."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.record import Entry, Record
from engine.typed import number_text


def entry_data(entry: Entry) -> dict[str, Any]:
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


def peaks_cell(peaks: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{number_text(mz)}:{number_text(intensity)}" for mz, intensity in peaks)


def _shortest(value: float) -> float:
    return int(value) if value.is_integer() and value < 1e15 else value
