"""Working out a record's cell in each of the index's columns."""

import hashlib
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.compound import CompoundFacts
from engine.library.index.columns import Cells, searchable
from engine.library.index.compounds import is_low_energy, structure_of
from engine.library.index.derived_items import (
    MOST_REARRANGEMENTS,
    STRONG_PEAK,
    DerivedTable,
)
from engine.library.index.expected_retention import own_ri_cell
from engine.library.index.name_forms import forms_cell
from engine.library.index.packed_peaks import PackedPeaks
from engine.library.index.reduced_spectrum import key_peaks, reduced_slots
from engine.library.index.sketch import SKETCH_SCALE, folded
from engine.record import Entry


def cells_of(
    entries: Sequence[Entry],
    facts: Sequence[CompoundFacts],
    unit: PackedPeaks,
    exact: Floats,
    derived: DerivedTable,
    qualities: Floats,
) -> list[Cells]:
    """All but `key` and the shared ones, which are known only when the records are written."""
    stored, base, rearranged = derived.stored, derived.base_peaks, derived.rearrangements
    tops = [stored.greatest(stored.mz), stored.greatest(stored.mz, stored.intensity >= STRONG_PEAK)]
    sketches = folded(unit.size, unit.owner, unit.mz, np.sqrt(exact)) * SKETCH_SCALE + 0.5
    words = {
        "ions": [derived.molecular_ion, *tops, base.padded(base.mz, 2)],
        "rearrangements": [
            rearranged.padded(each, MOST_REARRANGEMENTS)
            for each in (rearranged.mz, rearranged.intensity)
        ],
        "cluster": [derived.cluster_top, derived.cluster],
        "reduced": [reduced_slots(unit)],
        "strongest": [key_peaks(unit, 3)],
    }
    arrays = {name: np.column_stack(parts).astype("<u2") for name, parts in words.items()}
    columns = {
        name: np.frombuffer(array.tobytes(), f"V{array[0].nbytes}").tolist()
        for name, array in (
            arrays | {"sketch": sketches.astype("u1"), "own_quality": qualities.astype("<f4")}
        ).items()
    }
    peaks = unit.split(np.column_stack([unit.mz, exact * 100 + 0.25]).astype("<u4"))
    return [
        dict(zip(columns, cells, strict=True)) | _described(entry, its_facts, its_peaks)
        for entry, its_facts, its_peaks, *cells in zip(
            entries, facts, peaks, *columns.values(), strict=True
        )
    ]


def _described(entry: Entry, facts: CompoundFacts, peaks: bytes) -> Cells:
    return {
        "digest": _digest(entry, peaks),
        "low_energy": bytes([is_low_energy(entry)]),
        "structure": structure_of(entry, facts) + b"\n",
        "familiarity": bytes([min(facts.familiarity, 255)]),
        "own_ri": own_ri_cell(entry, facts),
        "other_names": forms_cell(facts.names),
        "name_forms": forms_cell(entry.names),
        "source": searchable(entry.source_id or "") + b"\n",
        "other_cas": "\t".join(facts.cas).replace("-", "").encode() + b"\n",
        "inchikey": searchable(entry.inchikey or "").upper() + b"\n",
        "smiles": "".join((facts.smiles or "").split()).encode(errors="replace") + b"\n",
        "names": b"\t".join(map(searchable, entry.names)) + b"\n",
        "formula": f"{entry.composition or ''}\n".encode(),
        "cas": searchable(entry.cas.replace("-", "")) + b"\n" if entry.cas else b"\n",
    }


def _digest(entry: Entry, peaks: bytes) -> bytes:
    """Equal for two entries of the same measurement, whichever format each came in."""
    described = [entry.name or "", entry.source_id or ""]
    if not entry.source_id:
        described += [str(entry.composition or ""), entry.cas or "", entry.comment]
        described += [f"{index.value:.2f}" for index in entry.retention]
    return hashlib.blake2b(searchable("|".join(described)) + peaks, digest_size=16).digest()
