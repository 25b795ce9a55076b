"""Taking a mixture's first component out of the unknown."""

import numpy as np

from engine.library.snapshot import PeakLists
from engine.search.classic.matching import Matching
from engine.search.classic.unknown import Unknown
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum

# Under half a unit of the unknown's scale there is only rounding, which rescaling would blow up.
_NOTHING = 0.5


def find_beta(unknown: Unknown, first: PeakLists, settings: SearchSettings) -> float:
    if not isinstance(settings.beta, str):
        return settings.beta
    if settings.beta == "least-squares":
        squares = int(first.intensity @ first.intensity)
        return int(unknown.at[first.mz] @ first.intensity) / max(squares, 1)
    rho_min = float(Matching(unknown, first, settings.limits).rho_min[0, 0])
    return rho_min if settings.beta == "rho-min" else max(rho_min, 0.5)


def subtract(unknown: Unknown, first: PeakLists, beta: float) -> Spectrum | None:
    """The residual on the unknown's scale, or None if nothing is left."""
    left = unknown.at.astype(float)
    left[first.mz] -= beta * first.intensity
    mz = np.flatnonzero(left > 0)
    return Spectrum(mz, left[mz]) if left.max() >= _NOTHING else None
