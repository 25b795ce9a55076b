"""The area of a known compound in a run's raw data, where no component was found for it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.alignment.likeness import width_of
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.curves import gaussian_smoothed
from engine.runs.integration import Window, feet, integrated
from engine.runs.run import Run
from engine.spectrum import Spectrum

_IONS = 12
_WINDOW = 3
_SHIFTS = (0, -0.25, 0.25, -0.5, 0.5)
"""In peak widths, as the window is."""
_NEIGHBOUR_ERROR = 0.3
_RATIO_ERROR = 0.25
_ION_STRENGTH, _PEAK_STRENGTH = 3, 6
"""In standard errors."""


def filled_areas(
    run: Run, wanted: Sequence[Component], found: Sequence[Component]
) -> list[float | None]:
    """None where nothing significant is there. Each gets only what the others have left."""
    # Instruments record nothing below a threshold, so a trace of zeros is not free of noise.
    floor = float(run.intensity.min(where=run.intensity > 0, initial=run.intensity.max())) / 2
    taken, areas = list(found), dict[int, float]()
    for at in sorted(range(len(wanted)), key=lambda at: -wanted[at].area):
        if peak := _filled(run, wanted[at], taken, floor):
            taken.append(peak)
            areas[at] = peak.area
    return [areas.get(at) for at in range(len(wanted))]


def _fractions(spectrum: Spectrum, mz: Ints) -> Floats:
    every = np.bincount(spectrum.mz.astype(int), spectrum.intensity, mz.max() + 1)
    fractions: Floats = every[mz] / spectrum.intensity.sum()
    return fractions


def _filled(run: Run, peak: Component, taken: list[Component], floor: float) -> Component | None:
    width = width_of(peak)
    reach = max(_WINDOW * width, 4 * run.scan_minutes)
    scans = slice(*run.times.searchsorted([peak.minutes - reach, peak.minutes + reach]))
    times, mz = run.times[scans], peak.spectrum.mz[np.argsort(-peak.spectrum.intensity)].astype(int)
    mz = mz[(mz >= run.mz[0]) & (mz <= run.mz[-1])]
    if len(times) < 6 or not len(mz) or not times[0] < peak.minutes < times[-1]:
        return None
    columns, expected = run.mz.searchsorted(mz), _fractions(peak.spectrum, mz)
    traces = run.intensity[scans][:, columns] * (run.mz[columns] == mz).astype(float)
    others = np.zeros_like(traces)
    for each in taken:
        if each.elution and each.start < times[-1] and each.end > times[0]:
            others += np.outer(each.elution.at(times), _fractions(each.recorded, mz))
    left, main = traces - others, slice(_IONS)
    fits = [
        (*_fit(shape, left[:, main], others[:, main], expected[main], floor), shape)
        for shape in (_shape(peak, times - shift * width) for shift in _SHIFTS)
    ]
    strength, height, shape = max(fits, key=lambda each: each[0])
    # The end of a plateau fits a peak's shape too, but does not fall away on both sides.
    signal = gaussian_smoothed(left @ expected, max(0.5, width / run.scan_minutes / 6))
    top = np.flatnonzero(np.abs(times - peak.minutes) <= max(width / 2, run.scan_minutes))
    at = top[signal[top].argmax()]
    rise = signal[at] - max(signal[: at + 1].min(), signal[at:].min())
    if strength < _PEAK_STRENGTH or rise < height * (expected @ expected) / 3:
        return None
    first, last = feet(shape, width / run.scan_minutes)
    steps = abs(np.diff(traces, axis=0))
    noise = floor + np.median(steps, axis=0)
    window = Window(times, left, noise, slice(first, last + 1))
    elution, areas, _ = integrated(window, np.outer(shape, height * expected))
    if not areas.any():
        return None
    start, end = elution.times[[0, -1]].tolist()
    ions = Spectrum(mz[areas > 0], areas[areas > 0])
    return replace(peak, start=start, end=end, area=elution.area, overloaded=ions, elution=elution)


def _shape(peak: Component, times: Floats) -> Floats:
    """Gaussian, since the shape that it has elsewhere carries that run's noise and neighbours."""
    shape: Floats = 0.5 ** ((2 * (times - peak.minutes) / width_of(peak)) ** 2)
    return shape


def _fit(
    shape: Floats, left: Floats, others: Floats, expected: Floats, floor: float
) -> tuple[float, float]:
    """The strength and height of the peak that the ions agree on; zeros if they do not."""
    places = np.linspace(-1, 1, len(shape))
    model = np.column_stack([shape, np.vander(places, 2)])
    solver = np.linalg.pinv(model)
    solved = solver @ left
    noise = ((left - model @ solved) ** 2).sum(axis=0) / (len(shape) - 3) + floor**2
    doubt = _NEIGHBOUR_ERROR * np.abs(solver[0]) @ others
    heights = solved[0] / expected
    errors = np.sqrt(noise * (solver[0] ** 2).sum() + doubt**2) / expected
    order = np.argsort(heights)
    votes = (errors[order] ** -1).cumsum()
    middle = heights[order[votes.searchsorted(votes[-1] / 2)]]
    spread = np.hypot(errors, _RATIO_ERROR * middle)
    agrees = np.abs(heights - middle) < 3 * spread
    is_lacking = (heights + 2 * errors < middle / 3) & (expected > expected.max() / 4)
    seen = agrees & (heights > _ION_STRENGTH * errors)
    if middle <= 0 or is_lacking.any() or seen.sum() < min(2, len(heights)):
        return 0, 0
    height = float(np.average(heights[agrees], weights=spread[agrees] ** -2))
    return height * float(np.sqrt((errors[agrees] ** -2).sum())), height
