"""The part of a reference's quality that depends on the other spectra of its compound."""

import struct
from collections.abc import Mapping, Sequence

import numpy as np

from engine.library.index.sketch import SKETCH_SCALE, copies_among, sketches_in

LEAST_FACTOR = 0.1
"""No one flaw lowers a quality further."""
AGREEMENT = 0.7
"""Replicates reach this cosine between their sketches, whichever instruments they come from."""


def qualities_among(replicates: Sequence[Mapping[str, bytes]]) -> list[float]:
    """Of one compound's records, given their cells.

    A record is judged by the closest of those replicates that are of its energy, and not clearly
    poorer. Unless two of them agree with each other, it takes only half the blame. A copy of
    a spectrum does not vouch for it.
    """
    own = [struct.unpack("<f", cells["own_quality"])[0] for cells in replicates]
    if len(own) < 2:
        return own
    sketches = sketches_in(replicates)
    itself = copies_among(sketches) | np.eye(len(own), dtype=bool)
    rows = sketches / np.float32(SKETCH_SCALE)
    closest = np.where(itself, 0, rows @ rows.T).max(axis=1)
    agreeing, qualities = closest >= AGREEMENT, list(own)
    for at in np.flatnonzero(~agreeing).tolist():
        witnesses = [
            other
            for other, cells in enumerate(replicates)
            if not itself[at, other]
            and cells["low_energy"] == replicates[at]["low_energy"]
            and own[other] >= 0.9 * own[at]
        ]
        if witnesses:
            blame = 1 - max(LEAST_FACTOR, float(closest[at]) / AGREEMENT)
            qualities[at] *= 1 - (blame if agreeing[witnesses].any() else blame / 2)
    return qualities
