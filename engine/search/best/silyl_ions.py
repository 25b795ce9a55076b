"""A silyl derivative must show its silyl ions.

Many references of derivatives start above them, and would then pass for the free compound.
"""

import numpy as np

from engine.arrays import Floats
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cell
from engine.search.best.grid import Candidates, Grid

_PENALTY = 6.0
_CLEAR = 0.15
_SILICON_30 = 0.02
"""The least m/z 75 beside a silyl group's m/z 73. A free acid's m/z 73 has far less."""


def penalties_for_silyl_ions(snapshot: Snapshot, grid: Grid, candidates: Candidates) -> Floats:
    """In log odds. A reference that has those ions is judged on them as on any others."""

    def height(mz: int) -> Floats:
        heights: Floats = (grid.unknown**2 * (grid.mz == mz)).sum(axis=-1)
        return heights

    floor = np.where(grid.unknown > 0, grid.unknown, 1).min(axis=-1) ** 2
    # Where m/z 75 would be under the floor, only a tall m/z 73 speaks for silicon.
    is_hidden = (2 * _SILICON_30 * height(73) < floor) & (height(73) >= 2 * _CLEAR)
    is_silicon = (height(75) >= _SILICON_30 * height(73)) | is_hidden
    shows = ((height(73) >= _CLEAR) & is_silicon) | (np.maximum(height(75), height(147)) >= _CLEAR)
    scanned = snapshot.scanned
    starts = scanned.low or np.where(grid.unknown > 0, grid.mz, grid.mz.max()).min(axis=-1)
    is_lacking = ~shows & (starts <= 73) & bool(scanned.keeps(np.array([73, 75])).all())
    is_excused = ~((grid.references > 0) & (grid.mz <= 75)).any(axis=-1)
    is_open = is_lacking & is_excused
    rows = np.broadcast_to(candidates.rows, is_open.shape)[is_open].tolist()
    penalties = np.zeros(is_open.shape)
    penalties[is_open] = [_PENALTY if _is_silylated(snapshot, row) else 0 for row in rows]
    return penalties


def _is_silylated(snapshot: Snapshot, row: int) -> bool:
    return b"MS" in text_cell(snapshot, "structure", row).partition(b"+")[2]
