"""A scan takes time, so the ions of one compound seem to peak one after another."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.ion_peaks import IonPeaks, groups_of

_MOST_PEAKS = 4000
_COLUMNS_AT_ONCE = 32


def skew_of(peaks: IonPeaks, mz: Ints) -> float:
    """Scans by which an apex seems later for each unit of m/z, as a scan takes time.

    It is the median over the run's peaks, of which few are two compounds.
    """
    peaks = peaks.take(peaks.doubt < 0.2)
    peaks = peaks.take(np.argsort(-peaks.strength)[:_MOST_PEAKS])
    slopes, weights = [], []
    for ions in groups_of(peaks, np.argsort(-peaks.strength), np.full(len(peaks.apex), 0.8)):
        weight = 1 / (ions.doubt**2 + 0.05**2)
        apart = mz[ions.column] - np.average(mz[ions.column], weights=weight)
        if len(apart) >= 5:
            slopes.append(weight @ (apart * ions.apex) / (weight @ apart**2 + 1e-9))
            weights.append((weight @ apart**2) ** 0.5 + 1e-9)
    if len(slopes) < 3:
        return 0
    limit = 1 / float(np.ptp(mz))
    median = np.quantile(slopes, 0.5, weights=np.array(weights), method="inverted_cdf")
    return float(np.clip(median, -limit, limit))


def lateness(table: Floats, mz: Ints, skew: float) -> Floats:
    """The part of a scan by which each m/z seems later than the run's average ion."""
    totals = table.sum(axis=0, dtype=float)
    late: Floats = (mz - mz @ totals / totals.sum()) * skew if skew else np.zeros(len(mz))
    return late


def without_skew(table: Floats, late: Floats) -> Floats:
    """As if every mass had been measured at one instant, by cubic interpolation."""
    table = table.copy()
    for start in range(0, len(late), _COLUMNS_AT_ONCE):
        columns = slice(start, start + _COLUMNS_AT_ONCE)
        shift = late[columns].astype(np.float32)
        # Square roots overshoot less.
        roots = np.sqrt(np.pad(table[:, columns], ((2, 2), (0, 0)), mode="edge"))
        moved = np.zeros_like(roots[4:])
        for offset in range(-2, 3):
            d = np.abs(shift - offset)
            near, far = (1.5 * d - 2.5) * d * d + 1, ((2.5 - 0.5 * d) * d - 4) * d + 2
            moved += roots[2 + offset : len(roots) - 2 + offset] * np.where(
                d < 1, near, far * (d < 2)
            )
        table[:, columns] = np.maximum(moved, 0) ** 2
    return table
