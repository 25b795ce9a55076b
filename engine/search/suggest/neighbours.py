"""The references most like an unknown, when ions may also be shifted by the difference in weight.

This is the hybrid search of Moorthy, Wallace, Kearsley, Tchekhovskoi and Stein (2017), on sketches.
"""

import re
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.key import MW_SHIFT
from engine.library.index.sketch import SKETCH_SCALE, SKETCH_SIZE, sketch_of
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cell
from engine.search.suggest.structures import Molecule, molecule_of
from engine.spectrum import Spectrum

_NEAREST, _CHECKED = 10, 60
_FARTHEST = 130
"""A reference's weight may differ by so much."""
_SHARPNESS = 15


@dataclass(frozen=True)
class Neighbours:
    """For one supposed weight: compounds of known structure, the most like the unknown first."""

    rows: list[int]
    molecules: list[Molecule]
    cosines: Floats

    @property
    def shares(self) -> Floats:
        """How much each is listened to."""
        odds = np.exp(_SHARPNESS * self.cosines)
        shares: Floats = odds / odds.sum()
        return shares


def neighbours_of(
    snapshot: Snapshot, spectrum: Spectrum, weights: list[int]
) -> dict[int, Neighbours]:
    unknown = sketch_of(*spectrum.roots).astype(np.float32)
    sketches, mw = snapshot.column("sketch"), snapshot.keys >> MW_SHIFT
    # By shift and m/z: the unknown's ion there, or the one that much higher if that is stronger.
    cells = np.arange(SKETCH_SIZE)
    shifted = (cells + cells[:, None]) % SKETCH_SIZE
    places = np.where(unknown[shifted] > unknown, shifted, cells)
    offered, bounds = unknown[places], np.zeros((len(weights), len(mw)), np.float32)
    for each in range(max(min(weights) - _FARTHEST, 0), max(weights) + _FARTHEST):
        span, shifts = slice(*snapshot.span_of_mw(each, each)), np.array(weights) - each
        bounds[:, span] = offered[shifts % SKETCH_SIZE] @ sketches[span].T.astype(np.float32)
    bounds[:, snapshot.hidden] = 0
    found = {}
    for weight, its in zip(weights, bounds, strict=True):
        rows = np.argpartition(-its, min(_CHECKED, len(its)) - 1)[:_CHECKED] if len(its) else mw
        rows = rows[its[rows] > 0]
        goes_to = (
            places[(weight - mw[rows]) % SKETCH_SIZE] + SKETCH_SIZE * np.arange(len(rows))[:, None]
        )
        moved = np.bincount(goes_to.ravel(), sketches[rows].ravel() / SKETCH_SCALE, goes_to.size)
        moved = moved.reshape(-1, SKETCH_SIZE)
        cosines = moved @ unknown / np.sqrt(np.vecdot(moved, moved))
        order = np.argsort(-cosines, kind="stable")
        found[weight] = _of_known_structure(snapshot, rows[order], cosines[order])
    return found


def _of_known_structure(snapshot: Snapshot, rows: Ints, cosines: Floats) -> Neighbours:
    """One record of each compound."""
    found: dict[bytes, tuple[int, Molecule, float]] = {}
    for row, cosine in zip(rows.tolist(), cosines.tolist(), strict=True):
        structure = text_cell(snapshot, "structure", row)
        groups = re.sub(r"(?<=[A-Z])(?=\d|TMS|TBDMS)", " ", structure.partition(b"+")[2].decode())
        if structure not in found and len(found) < _NEAREST:
            molecule = molecule_of(text_cell(snapshot, "smiles", row).decode(), groups)
            if molecule and molecule.formula:
                found[structure] = row, molecule, cosine
    kept = found.values()
    return Neighbours([x[0] for x in kept], [x[1] for x in kept], np.array([x[2] for x in kept]))
