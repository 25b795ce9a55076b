"""Taking a mixture's first component out of the unknown."""

import numpy as np

from engine.library.index.snapshot import PeakLists
from engine.search.classic.matching import Matching
from engine.search.classic.unknown import Unknown, facing_one
from engine.search.settings import BETA_RULES, Thresholds
from engine.spectrum import Spectrum

# Under half a unit of the unknown's scale there is only rounding, which rescaling would blow up.
_NOTHING = 0.5


def betas_by_rule(unknown: Unknown, first: PeakLists, limits: Thresholds) -> dict[str, float]:
    squares = int(first.intensity @ first.intensity)
    fitted = int(unknown.at[first.mz] @ first.intensity) / max(squares, 1)
    rho_min = float(Matching(facing_one(unknown, first), first, limits).rho_min[0, 0])
    return dict(zip(BETA_RULES, (fitted, rho_min, max(rho_min, 0.5)), strict=True))


def subtract(unknown: Unknown, first: PeakLists, beta: float) -> Spectrum | None:
    """The residual on the unknown's scale, or None if nothing is left."""
    left = unknown.at.astype(float)
    left[first.mz] -= beta * first.intensity
    mz = np.flatnonzero(left > 0)
    return Spectrum(mz, left[mz]) if left.max() >= _NOTHING else None
