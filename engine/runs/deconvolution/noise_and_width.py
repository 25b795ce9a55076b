"""A run's noise and its usual peak width, measured from the run itself."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from engine.arrays import Floats
from engine.runs.run import Run

_WIDTH_FROM_PEAKS = 15


@dataclass(frozen=True)
class NoiseAndWidth:
    width: float
    """Of a typical peak at half height, in scans."""
    noise_factor: float
    """Counting noise is this times the square root of the signal."""
    threshold: float
    """The least intensity that the instrument records."""

    def noise(self, level: Floats | float) -> Floats:
        """At least what a signal shows that flickers across the threshold."""
        counting = self.noise_factor**2 * (np.maximum(level, 0) + self.threshold)
        return np.sqrt(counting + (self.threshold / 3) ** 2)


def measure_noise_and_width(run: Run) -> NoiseAndWidth:
    width, table = _peak_width(run), run.intensity
    threshold = float(np.percentile(table[table > 0], 0.1))
    # Some data systems smooth, so scans are compared over a good part of a peak's width.
    lag = max(1, min(round(width / 4), (len(table) - 1) // 2))
    before, middle, after = table[: -2 * lag], table[lag:-lag], table[2 * lag :]
    whole = (before > 0) & (middle > 0) & (after > 0)
    before, middle, after = before[whole], middle[whole], after[whole]
    level = (before + middle + after) / 3
    bend = np.abs(before - 2 * middle + after) / np.sqrt(6 * level)
    quiet = bend[level <= np.median(level)] if len(level) else np.zeros(1)  # not the peaks' bends
    return NoiseAndWidth(
        width, max(float(np.median(quiet)) / 0.6745, 0.05 * threshold**0.5), threshold
    )


def _peak_width(run: Run) -> float:
    """From the base-peak chromatogram's most prominent peaks."""
    measured = run.intensity - np.median(run.intensity, axis=0) * (len(run.times) > 200)
    tallest = ndimage.gaussian_filter1d(measured.max(axis=1).astype(float), 0.5)
    _, found = signal.find_peaks(tallest, prominence=0, width=0)
    if not len(found["widths"]):
        return 5
    leading = np.argsort(-found["prominences"])[:_WIDTH_FROM_PEAKS]
    prominences = found["prominences"][leading]
    leading = leading[prominences >= 0.1 * np.sqrt(prominences[0] * prominences[-1])]
    widths, weights = found["widths"][leading], np.sqrt(found["prominences"][leading])
    order = np.argsort(widths)
    weights = np.minimum(
        weights, np.sort(weights)[::-1][:3].min() * 3
    )  # one solvent must not decide
    middle = weights[order].cumsum().searchsorted(weights.sum() / 2)
    return max(1.5, float(widths[order][middle]))
