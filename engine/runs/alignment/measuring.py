"""The area of a known compound in a run's raw data, where no component was found for it."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.alignment.likeness import width_of
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.curves import gaussian_smoothed
from engine.runs.run import Run

_IONS = 12
_WINDOW = 3
_SHIFTS = (0, -0.25, 0.25, -0.5, 0.5)
"""In peak widths, as the window is."""
_NEIGHBOUR_ERROR = 0.3
_RATIO_ERROR = 0.25
_ION_STRENGTH, _PEAK_STRENGTH = 3, 6
"""In standard errors."""


def measured_areas(
    run: Run, wanted: Sequence[Component], found: Sequence[Component]
) -> list[float | None]:
    """None where nothing significant is there. What the `found` peaks explain is not counted."""
    minutes = np.array([each.minutes for each in found])
    widths = np.array([width_of(each) for each in found])
    # Instruments record nothing below a threshold, so a trace of zeros is not free of noise.
    floor = float(run.intensity.min(where=run.intensity > 0, initial=run.intensity.max())) / 2
    areas = []
    for peak in wanted:
        near = np.abs(minutes - peak.minutes) < 2 * widths + _WINDOW * width_of(peak)
        areas.append(_area(run, peak, [found[at] for at in np.flatnonzero(near).tolist()], floor))
    return areas


def _shape(times: Floats, minutes: float, width: float) -> Floats:
    shape: Floats = 0.5 ** ((2 * (times - minutes) / width) ** 2)
    return shape


def _heights(peak: Component, mz: Ints) -> Floats:
    heights: Floats = (mz[:, None] == peak.spectrum.mz) @ peak.spectrum.intensity
    return heights


def _area(run: Run, peak: Component, neighbours: list[Component], floor: float) -> float | None:
    width = width_of(peak)
    reach = max(_WINDOW * width, 4 * run.scan_minutes)
    scans = slice(*run.times.searchsorted([peak.minutes - reach, peak.minutes + reach]))
    times = run.times[scans]
    mz = peak.spectrum.mz[np.argsort(-peak.spectrum.intensity)[:_IONS]].astype(int)
    mz = mz[(mz >= run.mz[0]) & (mz <= run.mz[-1])]
    if len(times) < 6 or not len(mz) or not times[0] < peak.minutes < times[-1]:
        return None
    columns = run.mz.searchsorted(mz)
    traces = run.intensity[scans][:, columns] * (run.mz[columns] == mz).astype(float)
    others = np.zeros_like(traces)
    for each in neighbours:
        others += np.outer(_shape(times, each.minutes, width_of(each)), _heights(each, mz))
    left, expected, fits = traces - others, _heights(peak, mz), []
    for shift in _SHIFTS:
        shape = _shape(times, peak.minutes + shift * width, width)
        model = np.column_stack([shape, np.ones(len(times)), times - peak.minutes])
        solver = np.linalg.pinv(model)
        solved = solver @ left
        noise = ((left - model @ solved) ** 2).sum(axis=0) / (len(times) - 3) + floor**2
        doubt = _NEIGHBOUR_ERROR * np.abs(solver[0]) @ others
        errors = np.sqrt(noise * (solver[0] ** 2).sum() + doubt**2)
        fits.append(_agreed(solved[0] / expected, errors / expected, expected))
    strength, scale = max(fits)
    # The end of a plateau fits a peak's shape too, but does not fall away on both sides.
    signal = gaussian_smoothed(left @ expected, max(0.5, width / run.scan_minutes / 6))
    top = np.flatnonzero(np.abs(times - peak.minutes) <= max(width / 2, run.scan_minutes))
    at = top[signal[top].argmax()]
    rise = signal[at] - max(signal[: at + 1].min(), signal[at:].min())
    is_peak = strength >= _PEAK_STRENGTH and rise >= scale * (expected @ expected) / 3
    return scale * peak.area if is_peak else None


def _agreed(scales: Floats, errors: Floats, expected: Floats) -> tuple[float, float]:
    """The strength and size of the peak that the ions agree on; zeros if they do not."""
    order = np.argsort(scales)
    votes = (errors[order] ** -1).cumsum()
    middle = scales[order[votes.searchsorted(votes[-1] / 2)]]
    spread = np.hypot(errors, _RATIO_ERROR * middle)
    agrees = np.abs(scales - middle) < 3 * spread
    is_lacking = (scales + 2 * errors < middle / 3) & (expected > expected.max() / 4)
    seen = agrees & (scales > _ION_STRENGTH * errors)
    if middle <= 0 or is_lacking.any() or seen.sum() < min(2, len(scales)):
        return 0, 0
    scale = float(np.average(scales[agrees], weights=spread[agrees] ** -2))
    return scale * float(np.sqrt((errors[agrees] ** -2).sum())), scale
