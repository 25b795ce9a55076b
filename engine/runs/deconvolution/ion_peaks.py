"""The peaks of every single-ion trace."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
from scipy import ndimage, signal

from engine.arrays import Floats, Ints, Mask
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth

_REACH = 12
"""How many peak widths either way a peak must stand out over. Anything broader is background."""
_LEAST_DIP = 0.05


@dataclass(frozen=True)
class IonPeaks:
    """One item for each peak. Places and widths are in scans."""

    column: Ints
    apex: Floats
    width: Floats
    prominence: Floats
    strength: Floats
    """Signal to noise."""

    def take(self, at: Ints | Mask) -> "IonPeaks":
        return IonPeaks(*(getattr(self, each.name)[at] for each in fields(self)))

    @property
    def doubt(self) -> Floats:
        """How far noise may have moved the apex."""
        return self.width / self.strength


def smoothed(table: Floats, typical: NoiseAndWidth) -> Floats:
    smooth: Floats = ndimage.gaussian_filter1d(table, max(0.4, typical.width / 7), axis=0)
    return smooth


def find_ion_peaks(smooth: Floats, typical: NoiseAndWidth, least_strength: float) -> IonPeaks:
    scans = len(smooth)
    # All traces end to end, with a wall between them that no peak can look over.
    line = np.pad(
        smooth.T.astype(float), ((0, 0), (0, 1)), constant_values=2 * float(smooth.max())
    ).ravel()
    tops, _ = signal.find_peaks(line, height=least_strength * float(typical.noise(0)) / 2)
    tops = tops[tops % (scans + 1) != scans]
    with warnings.catch_warnings(action="ignore"):  # about flat tops, which then count for nothing
        prominence, *bases = signal.peak_prominences(
            line, tops, 2 * int(_REACH * typical.width) + 1
        )
    gain = max(1, typical.width / 4) ** 0.25  # part of what smoothing gains, as noise is not white
    strength = gain * prominence / typical.noise(line[tops] - prominence / 2)
    kept = (strength >= least_strength) & (prominence >= _LEAST_DIP * line[tops])
    tops, data = tops[kept], (prominence[kept], bases[0][kept], bases[1][kept])
    width = signal.peak_widths(line, tops, 0.5, data)[0]
    _, _, left, right = signal.peak_widths(line, tops, 0.3, data)
    apex = (left + right) / 2 % (scans + 1)  # steadier than the highest scan
    return IonPeaks(tops // (scans + 1), apex, width, data[0], strength[kept])


def groups_of(peaks: IonPeaks, order: Ints, reach: Floats) -> Iterator[IonPeaks]:
    """Each peak in turn that is still free gathers the free ones within its reach."""
    free, apex, doubt = np.ones(len(order), bool), peaks.apex, peaks.doubt
    by_time = np.argsort(apex)
    times, most_doubt = apex[by_time], doubt.max(initial=0)
    for seed in order.tolist():
        if free[seed]:
            widest = reach[seed] + most_doubt
            near = by_time[slice(*times.searchsorted([apex[seed] - widest, apex[seed] + widest]))]
            near = near[free[near] & (np.abs(apex[near] - apex[seed]) <= reach[seed] + doubt[near])]
            free[near] = False
            yield peaks.take(near)


def skew_of(peaks: IonPeaks, mz: Ints) -> float:
    """Scans by which an apex seems later for each unit of m/z, as a scan takes time.

    It is the median over the run's peaks, of which few are two compounds.
    """
    peaks = peaks.take(peaks.doubt < 0.2)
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


def without_skew(table: Floats, mz: Ints, skew: float) -> Floats:
    """Each trace as if every mass had been measured at one instant, by cubic interpolation."""
    middle = mz @ table.sum(axis=0) / table.sum()
    shift = ((mz - middle) * skew).astype(np.float32)
    roots = np.sqrt(np.pad(table, ((2, 2), (0, 0)), mode="edge"))  # roots overshoot less
    moved = np.zeros_like(table)
    for offset in range(-2, 3):
        d = np.abs(shift - offset)
        weight = np.where(
            d < 1,
            (1.5 * d - 2.5) * d * d + 1,
            np.where(d < 2, ((2.5 - 0.5 * d) * d - 4) * d + 2, 0),
        )
        moved += roots[2 + offset : len(roots) - 2 + offset] * weight
    return np.maximum(moved, 0) ** 2
