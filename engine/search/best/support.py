"""Whether a match rests on enough ions to name a compound."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.search.best.grid import Grid

_ENOUGH_IONS = 5
_TELLING = 0.02**0.5
_USUAL_START = 35


def support_of(grid: Grid, top: tuple[Ints, Ints], quality: Floats) -> Floats:
    """From 0 to 1, for each unknown's leading reference: the square of shared over needed ions.

    Fewer are needed where a sound reference shows that the compound has fewer, as argon has.
    """
    mz, in_unknown, reference = grid.mz[:, 0], grid.unknown[:, 0] > 0, grid.references[top]
    scanned = (mz >= _USUAL_START) | np.logical_or.accumulate(in_unknown, axis=-1)
    telling = ((reference >= _TELLING) & scanned).sum(axis=-1)
    needed = np.clip(telling / quality, 1, _ENOUGH_IONS)
    shared = (in_unknown & (reference > 0)).sum(axis=-1)
    support: Floats = np.minimum(1, shared / needed) ** 2
    return support
