"""The quality index of a reference: a product of factors, each from 0 to 1."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.compound import CompoundFacts
from engine.library.packed_peaks import PackedPeaks
from engine.record import Entry


def own_qualities(
    entries: Sequence[Entry], facts: Sequence[CompoundFacts], unit: PackedPeaks
) -> Floats:
    """From each record alone."""
    return np.ones(len(entries))


def qualities_among(replicates: Sequence[Mapping[str, bytes]]) -> list[float]:
    """Of one compound's records, given their cells."""
    return [float(np.frombuffer(cells["own_quality"], "<f4")[0]) for cells in replicates]
