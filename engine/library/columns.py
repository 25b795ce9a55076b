"""The index's columns, and one record's cell in each."""

import hashlib
import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.derived import LONGEST_CLUSTER, MOST_REARRANGEMENTS, STRONG_PEAK, Derived
from engine.library.compounds import is_low_energy, structure_of
from engine.library.sketch import SKETCH_SCALE, SKETCH_SIZE, sketch_of
from engine.record import Entry
from engine.reduced import SLOTS, key_peaks, reduced_slots
from engine.typed import plain

ARRAY_COLUMNS: dict[str, np.dtype[Any]] = {
    "key": np.dtype("<i8"),
    "ions": np.dtype(
        [("molecular", "<u2"), ("top", "<u2"), ("strong_top", "<u2"), ("base", "<u2", 2)]
    ),
    "rearrangements": np.dtype(
        [("mz", "<u2", MOST_REARRANGEMENTS), ("intensity", "<u2", MOST_REARRANGEMENTS)]
    ),
    "cluster": np.dtype([("top", "<u2"), ("intensity", "<u2", LONGEST_CLUSTER)]),
    "digest": np.dtype("V16"),
    "sketch": np.dtype(("u1", SKETCH_SIZE)),
    "low_energy": np.dtype("u1"),
    "reduced": np.dtype(("<u2", SLOTS)),
    "strongest": np.dtype(("<u2", 3)),
    "compound": np.dtype(("<u2", 2)),
}
TEXT_COLUMNS = ("names", "formula", "cas", "structure")
"""Each cell is one line of UTF-8."""

Cells = dict[str, bytes]


def searchable(text: str) -> bytes:
    """Text as the name column holds it: without letter case, and with single spaces."""
    return " ".join(plain(text).casefold().split()).encode(errors="replace")


def cells_of(entry: Entry, derived: Derived) -> Cells:
    """All but `key` and `compound`, which are known only when the record is written."""
    stored, rearrangements = derived.stored, derived.rearrangements
    strong_top = max([mz for mz, i in stored.items() if i >= STRONG_PEAK], default=0)
    return {
        "ions": words([derived.molecular_ion, max(stored, default=0), strong_top])
        + words(derived.base_peaks, 2),
        "rearrangements": words(rearrangements, MOST_REARRANGEMENTS)
        + words(rearrangements.values(), MOST_REARRANGEMENTS),
        "cluster": words([max(derived.cluster, default=0)])
        + words(derived.cluster.values(), LONGEST_CLUSTER),
        "digest": _digest(entry),
        "sketch": (sketch_of(*entry.spectrum.roots) * SKETCH_SCALE + 0.5).astype("u1").tobytes(),
        "low_energy": bytes([is_low_energy(entry)]),
        "reduced": words(reduced_slots(derived.entered), SLOTS),
        "strongest": words(key_peaks(derived.entered, 3), 3),
        "structure": structure_of(entry) + b"\n",
        "names": b"\t".join(map(searchable, entry.names)) + b"\n",
        "formula": f"{entry.composition or ''}\n".encode(),
        "cas": searchable((entry.cas or "").replace("-", "")) + b"\n",
    }


def words(values: Iterable[int], padded_to: int = 0) -> bytes:
    numbers = tuple(values)
    return struct.pack(f"<{len(numbers)}H", *numbers).ljust(2 * padded_to, b"\0")


def _digest(entry: Entry) -> bytes:
    """Equal for two entries of the same measurement, whichever format each came in."""
    described = [entry.name or "", entry.source_id or ""]
    if not entry.source_id:
        described += [str(entry.composition or ""), entry.cas or "", entry.comment]
        described += [f"{index.value:.2f}" for index in entry.retention]
    mz, intensity = entry.spectrum.unit
    peaks = np.concatenate([mz, intensity * 100 + 0.25]).astype("<u4").tobytes()
    return hashlib.blake2b(searchable("|".join(described)) + peaks, digest_size=16).digest()
