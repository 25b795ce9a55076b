"""A run's noise and its usual peak width, measured from the run itself."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.curves import gaussian_smoothed, peaks_of
from engine.runs.run import Run

_WIDTH_FROM_PEAKS = 15
_CLEAR_PEAK = 12
"""The signal to noise from which a peak says something about the width."""
_STRETCH_WIDTHS = 30
_MOST_STRETCHES_SAMPLED = 40


@dataclass(frozen=True, eq=False)
class NoiseAndWidth:
    width: float
    """Of a typical peak at half height, in scans."""
    noise_factor: float
    """Counting noise is this times the square root of the signal."""
    threshold: float
    """The height of the stray counts that appear in one scan and are gone in the next."""
    stretch: int
    restlessness: Floats
    """For each stretch of that many scans and each m/z, how much its signal jumps about."""

    def noise(self, level: Floats | float) -> Floats:
        """At least what a signal shows that flickers across the threshold."""
        counting = self.noise_factor**2 * (np.maximum(level, 0) + self.threshold)
        noise: Floats = np.sqrt(counting + (self.threshold / 3) ** 2)
        return noise

    def noise_at(self, level: Floats, scan: Ints | int, column: Ints) -> Floats:
        """Also of an ion that is noisier than counting explains, such as one by a bin's edge."""
        stretch = np.minimum(scan // self.stretch, len(self.restlessness) - 1)
        restless: Floats = self.restlessness[stretch, column]
        noise: Floats = np.maximum(self.noise(level), restless)
        return noise


def measure_noise_and_width(run: Run) -> NoiseAndWidth:
    width, table = peak_width(run), run.intensity
    # Some data systems smooth, so scans are compared over a good part of a peak's width.
    lag = max(1, min(round(width / 4), (len(table) - 1) // 2))
    stretch = min(len(table), max(int(_STRETCH_WIDTHS * width), 2 * lag + 1))
    starts = range(0, len(table) - stretch + 1, stretch)
    restlessness = np.zeros((len(starts), table.shape[1]), np.float32)
    levels, bends, strays = [], [], []
    for number, start in enumerate(starts):
        part = table[start : start + stretch]
        before, middle, after = part[: -2 * lag], part[lag:-lag], part[2 * lag :]
        bend = np.abs(before - 2 * middle + after) / 6**0.5
        if len(bend) > 10 * width:  # else the peaks' own bends would be taken for noise
            restlessness[number] = np.sort(bend, axis=0)[len(bend) // 2] / 0.6745
        if number % (len(starts) // _MOST_STRETCHES_SAMPLED + 1) == 0:
            whole = (before > 0) & (middle > 0) & (after > 0)
            levels.append((before + middle + after)[whole] / 3)
            bends.append(bend[whole])
            strays.append(part[1:-1][(part[1:-1] > 0) & (part[:-2] == 0) & (part[2:] == 0)])
    level, bend, stray = map(np.concatenate, (levels, bends, strays))
    least = float(table.min(initial=table.max(), where=table > 0))
    threshold = float(np.median(stray)) if len(stray) >= 20 else least
    quiet = (bend / np.sqrt(level))[level <= np.median(level)] if len(level) else np.zeros(1)
    factor = max(float(np.median(quiet)) / 0.6745, 0.05 * threshold**0.5)
    return NoiseAndWidth(width, factor, threshold, stretch, restlessness)


def peak_width(run: Run) -> float:
    """In scans, from the base-peak chromatogram's most prominent peaks."""
    table = run.intensity
    usual = np.median(table[:: len(table) // 400 + 1], axis=0) * (len(table) > 200)
    raw = np.concatenate(
        [(part - usual).max(axis=1) for part in np.array_split(table, len(table) // 4096 + 1)]
    )
    peaks = peaks_of(gaussian_smoothed(raw.astype(float), 0.5))
    jumps = np.abs(np.diff(raw, 2, prepend=raw[0], append=raw[-1]))
    around = sliding_window_view(np.pad(jumps, 50, "symmetric"), 101)[peaks.tops]
    clear = peaks.prominence >= _CLEAR_PEAK * np.sort(around)[:, 50]
    if not clear.any():
        return 5
    prominences, widths = peaks.prominence[clear], peaks.width[clear]
    leading = np.argsort(-prominences)[:_WIDTH_FROM_PEAKS]
    leading = leading[prominences[leading] >= 0.1 * np.sqrt(prominences[leading[[0, -1]]].prod())]
    weights = np.sqrt(prominences[leading])
    weights = np.minimum(weights, weights[:3].min() * 3)  # one solvent must not decide
    return max(1.5, weighted_quantile(widths[leading], weights, 0.5))


def weighted_quantile(values: Floats, weights: Floats, share: float) -> float:
    order = np.argsort(values)
    sums = weights[order].cumsum()
    place = int(sums.searchsorted(share * sums[-1]))
    return float(values[order[min(place, len(order) - 1)]])
