"""Whether a match rests on enough ions to name a compound."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.search.best.grid import Grid

_ENOUGH_IONS = 5
_TELLING, _STRONG, _TOO_TALL = 0.02**0.5, 0.1**0.5, 5**0.5  # heights are square roots
_USUAL_START = 35


def support_of(grid: Grid, top: tuple[Ints, Ints], quality: Floats) -> Floats:
    """From 0 to 1, for each unknown's leading reference: the square of shared over needed ions.

    Fewer are needed where a sound reference shows that the compound has fewer, as argon has; but
    not if the unknown has a strong ion besides, or nitrogen would pass for carbon monoxide.
    """
    mz, unknown, reference = grid.mz[:, 0], grid.unknown[:, 0], grid.references[top]
    in_unknown = unknown > 0
    scanned = (mz >= _USUAL_START) | np.logical_or.accumulate(in_unknown, axis=-1)
    telling = ((reference >= _TELLING) & scanned).sum(axis=-1)
    has_more = ((unknown >= _STRONG) & (unknown > _TOO_TALL * reference)).any(axis=-1)
    needed = np.where(has_more, _ENOUGH_IONS, np.clip(telling / quality, 1, _ENOUGH_IONS))
    shared = (in_unknown & (reference > 0)).sum(axis=-1)
    support: Floats = np.minimum(1, shared / needed) ** 2
    return support
