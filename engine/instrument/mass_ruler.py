"""Peaks lie a whole number of masses apart, so they are a ruler against which to check a scale."""

import numpy as np

from engine.arrays import Floats

_DEGREE = 3
_COUNTED_PEAKS = 50
_KEPT_COUNTS = 300
_BEST_COUNTS = 12
_SHIFTS = np.arange(-6, 7)
_PEAK_ERROR = 0.06
_SCALE_ERROR = 0.25
"""Of √m/z, in a scale that is to be corrected."""
_STRAY_SIGMAS = 3.5
_LEAST_SCATTER = 0.015
_STRAY = 0.25


def scales_near(places: Floats, heights: Floats, seeds: Floats) -> tuple[Floats, Floats]:
    """Smooth scales that put the peaks on whole masses, and the log likelihood of each.

    A scale is a row with every peak's m/z; the seeds are rough ones.
    """
    powers = (2 * (places - places[0]) / np.ptp(places) - 1)[:, None] ** np.arange(_DEGREE + 1)
    tall = np.sort(np.argsort(-heights)[:_COUNTED_PEAKS])
    counts = np.vstack([seeds[:, tall].round(), *(_counts(powers[tall], s[tall]) for s in seeds)])
    whole = np.unique((counts[:, None] + _SHIFTS[:, None]).reshape(-1, len(tall)), axis=0)
    whole = whole[(whole >= 1).all(axis=1)]
    weights = np.sqrt(whole)
    for _ in range(3):  # each time with less regard to strays, such as doubly charged ions
        inverse = np.linalg.pinv(powers[tall] * weights[..., None])
        scales = ((inverse @ (np.sqrt(whole) * weights)[..., None])[..., 0] @ powers.T) ** 2
        weights = np.sqrt(whole) / (1 + ((scales[:, tall] - whole) / 0.15) ** 2)
    scatter = np.minimum(np.abs(scales[:, tall] - whole), _STRAY).mean(axis=1)
    return scales, -spare_peaks(len(places)) * np.log(np.hypot(scatter, _LEAST_SCATTER))


def spare_peaks(peaks: int) -> int:
    """How many of those counted are left to check a scale, after those that fix it."""
    return min(peaks, _COUNTED_PEAKS) - _DEGREE - 1


def _counts(powers: Floats, rough: Floats) -> Floats:
    """Whole masses for the peaks, found peak by peak while a Kalman filter corrects the scale."""
    slopes = 2 * np.sqrt(np.maximum(rough, 1))[:, None] * powers
    covariance = np.eye(powers.shape[1]) * _SCALE_ERROR**2
    corrections, costs = np.zeros((1, powers.shape[1])), np.zeros(1)
    counts, left = np.zeros((1, len(rough))), list(range(len(rough)))
    while left:
        variances = ((slopes[left] @ covariance) * slopes[left]).sum(axis=1) + _PEAK_ERROR**2
        at, variance = left.pop(int(variances.argmin())), variances.min()  # the surest next
        expected = rough[at] + corrections @ slopes[at]
        steps = np.arange(-2, 3) if len(left) < len(rough) - 1 else np.zeros(1)
        tried = expected.round()[:, None] + steps
        miss = tried - expected[:, None]
        stray = (miss**2 > _STRAY_SIGMAS**2 * variance) & (steps == 0)
        total = costs[:, None] + np.where(stray, _STRAY_SIGMAS**2, miss**2 / variance)
        row, step = np.unravel_index(np.argsort(total, axis=None)[:_KEPT_COUNTS], total.shape)
        gain = covariance @ slopes[at] / variance
        corrections = corrections[row] + np.outer((miss * ~stray)[row, step], gain)
        covariance -= np.outer(gain, gain) * variance
        counts, costs = counts[row], total[row, step]
        counts[:, at] = tried[row, step]
    return counts[:_BEST_COUNTS]
