"""Two compounds with nearly one apex, told apart by the shapes of their ions' peaks."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.runs.deconvolution.fitting import LocalFit
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import Profile

_LEAST_GAP = 0.06
"""By this share the two shapes must differ. Apexes a twentieth of a width apart give 0.08."""
_FEW_SCANS = 4
"""Across a narrower peak, the ions' shapes differ merely by when each was sampled."""
_LEAST_DOUBT, _GREATEST_DOUBT = 0.015, 0.15
_BEYOND_CHANCE = 15
"""The chi-squared of the difference, above the 1 for each ion that noise gives."""
_BY_MASS = 0.6


def split_off(fit: LocalFit, mz: Ints, typical: NoiseAndWidth) -> Profile | None:
    """A second profile, if the strong ions fall into two camps. The first keeps the other camp."""
    profile, size = fit.profile, np.linalg.norm(fit.shapes[0])
    own = profile.heights[fit.columns]
    # An ion near the threshold loses its flanks, and so seems sharper than it is.
    doubt = (np.maximum(typical.noise(fit.level / 2), fit.noise) + typical.threshold / 3) / (
        own * size + 1e-9
    )
    strong = np.flatnonzero((doubt < _GREATEST_DOUBT) & (fit.purity > 0.5))
    if len(strong) < 6:
        return None
    misfits, doubt, masses = (
        fit.left[:, strong] / own[strong],
        doubt[strong],
        mz[fit.columns[strong]],
    )
    weights = 1 / (doubt**2 + _LEAST_DOUBT**2)
    # How far each ion is shifted and broadened; then the blend of those in which they differ most.
    slope = np.gradient(fit.shapes[0])
    slope_and_bend = np.column_stack([slope, np.gradient(slope)])
    changes = np.linalg.qr(slope_and_bend)[0].T @ misfits / size
    changes -= (changes @ weights / weights.sum())[:, None]
    places = np.linalg.eigh((changes * weights) @ changes.T)[1][:, -1] @ changes
    camps = _camps(places, weights, _LEAST_GAP * max(1, _FEW_SCANS / profile.width) ** 2)
    if camps is None:
        return None
    # What is left of a scan's skew also spreads the ions, but it parts light ones from heavy ones.
    mingled = min(masses[camp].max() for camp in camps) > max(masses[camp].min() for camp in camps)
    if (
        not mingled
        or _correlation(places, masses, weights) ** 2 > _BY_MASS
        or min(np.ptp(masses[camp]) for camp in camps) < 5
    ):
        return None
    second = replace(profile, heights=profile.heights / 2)
    profile.heights = profile.heights / 2
    for each, camp in zip((profile, second), camps, strict=True):
        fit.change_shape(each, misfits[:, camp] @ weights[camp] / weights[camp].sum())
    return second


def _camps(places: Floats, weights: Floats, least_gap: float) -> tuple[Mask, Mask] | None:
    """The ions at either end, if the best cut between them is beyond chance. Their mean is 0."""
    order = np.argsort(places)
    below, pull = (np.cumsum(each[order])[1:-2] for each in (weights, weights * places))
    above = weights.sum() - below
    cut = int((pull**2 * (1 / below + 1 / above)).argmax())
    low, high = pull[cut] / below[cut], -pull[cut] / above[cut]
    if high - low < least_gap or (high - low) * -pull[cut] < _BEYOND_CHANCE + len(places):
        return None
    # Those in between are shared by both compounds.
    margin = (high - low) / 5
    second, last_but_one = places[order[[1, -2]]].tolist()
    return places <= max(low + margin, second), places >= min(high - margin, last_but_one)


def _correlation(a: Floats, b: Ints, weights: Floats) -> float:
    (aa, ab), (_, bb) = np.cov(a, b, aweights=weights)
    return float(ab / np.sqrt(aa * bb))
