"""The two ways from a run to spectra."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import signal

from engine.arrays import Floats
from engine.progress import Progress, no_progress
from engine.runs.deconvolution.ion_peaks import find_ion_peaks, skew_of, smoothed, without_skew
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth, measure_noise_and_width
from engine.runs.deconvolution.profiles import Profile, find_profiles, independent, neighbours_of
from engine.runs.run import Run
from engine.spectrum import Spectrum

Extraction = Literal["deconvolution", "apex"]

_ION_STRENGTH = 4
_COMPONENT_STRENGTH = 14
_SIGNIFICANT = 2.5
_FEWEST_IONS = 3
_AIR = (14, 16, 17, 18, 28, 29, 32, 40, 44)
_SAME_SPECTRUM = 0.9


@dataclass(frozen=True)
class Component:
    minutes: float
    start: float
    end: float
    area: float
    """Total ion current times seconds."""
    spectrum: Spectrum
    """Heights at the apex."""


def find_components(
    run: Run,
    extraction: Extraction = "deconvolution",
    sensitivity: float = 1,
    progress: Progress = no_progress,
) -> list[Component]:
    """In order of time. At twice the sensitivity, peaks of half the signal to noise are found."""
    typical = measure_noise_and_width(run)
    if extraction == "apex":
        return _by_apex(run, typical, sensitivity)
    return _deconvolved(run, typical, sensitivity, progress)


def _by_apex(run: Run, typical: NoiseAndWidth, sensitivity: float) -> list[Component]:
    """As in 1986: each peak of the total ion current, less the mean of the scans at its feet."""
    total = smoothed(run.tic, typical)
    apexes, found = signal.find_peaks(
        total, prominence=0, width=0, wlen=2 * int(12 * typical.width) + 1
    )
    ions = (run.intensity[apexes] > 0).sum(axis=1)
    noise = np.hypot(typical.noise(total[apexes]), np.sqrt(ions) * typical.threshold / 3)
    kept = found["prominences"] >= np.maximum(
        _COMPONENT_STRENGTH / 2 / sensitivity * noise, 0.05 * total[apexes]
    )
    apexes, widths, components = apexes[kept], found["widths"][kept], []
    for at, (apex, width) in enumerate(zip(apexes, widths, strict=True)):
        low = max(apexes[at - 1] if at else 0, apex - int(2 * width) - 2)
        high = min(
            apexes[at + 1] if at + 1 < len(apexes) else len(total) - 1, apex + int(4 * width) + 2
        )
        start, end = low + total[low:apex].argmin(), apex + total[apex : high + 1].argmin()
        background = (run.intensity[start] + run.intensity[end]) / 2
        above = np.maximum(run.tic[start : end + 1] - background.sum(), 0)
        if spectrum := run.spectrum_of(run.intensity[apex] - background):
            area = float(np.trapezoid(above, 60 * run.times[start : end + 1]))
            minutes, first, last = run.times[[apex, start, end]].tolist()
            components.append(Component(minutes, first, last, area, spectrum))
    return components


def _deconvolved(
    run: Run, typical: NoiseAndWidth, sensitivity: float, progress: Progress
) -> list[Component]:
    table, least = run.intensity, max(2.5, _ION_STRENGTH / sensitivity**0.5)
    smooth = smoothed(table, typical)
    peaks = find_ion_peaks(smooth, typical, least)
    progress(0.3)
    if skew := skew_of(peaks, run.mz):
        table = without_skew(table, run.mz, skew)
        smooth = smoothed(table, typical)
        peaks = find_ion_peaks(smooth, typical, least)
    profiles = find_profiles(
        table, smooth, run.mz, peaks, typical, _COMPONENT_STRENGTH / sensitivity
    )
    profiles = independent(profiles, len(table))
    while True:
        progress(0.7)
        heights = [_heights(table, each, profiles, typical) for each in profiles]
        spare = _repeats(profiles, heights)
        if not spare:
            break
        profiles = [each for each in profiles if each not in spare]
    components = (_component(run, *each) for each in zip(profiles, heights, strict=True))
    return [each for each in components if each and not _is_air(each.spectrum)]


def _heights(
    table: Floats, profile: Profile, profiles: list[Profile], typical: NoiseAndWidth
) -> Floats:
    """This profile's part, with each ion's trace fitted as nearby profiles on a sloping base."""
    start, end = profile.window(2, len(table))
    shapes = np.array(
        [each.over(start, end) for each in (profile, *neighbours_of(profile, profiles, start, end))]
    ).T
    active = np.flatnonzero(table[start:end].any(axis=0))
    measured = table[start:end, active].astype(float)
    noise = typical.noise(measured.mean(axis=0))

    background = np.linalg.qr(np.vander(np.arange(end - start, dtype=float), 2))[0]
    shapes, measured = (each - background @ (background.T @ each) for each in (shapes, measured))
    gram, pull = shapes.T @ shapes + 1e-3 * np.eye(shapes.shape[1]), shapes.T @ measured
    parts = np.maximum(np.linalg.solve(gram, pull), 0)
    for _ in range(40 if len(gram) > 1 else 0):  # non-negative least squares, for all ions at once
        for at in range(len(gram)):
            parts[at] = np.maximum(parts[at] + (pull[at] - gram[at] @ parts) / gram[at, at], 0)

    scatter = np.sqrt(((measured - shapes @ parts) ** 2).mean(axis=0))
    error = np.maximum(scatter, noise / 2) * min(np.linalg.inv(gram)[0, 0], 4 / gram[0, 0]) ** 0.5
    heights = np.zeros(table.shape[1])
    heights[active] = np.where(parts[0] > _SIGNIFICANT * error, parts[0], 0)
    return heights


def _repeats(profiles: list[Profile], heights: list[Floats]) -> set[Profile]:
    """Profiles that got next to no ions, or whose spectrum is a stronger one's within its peak."""
    spare = {
        p for p, its in zip(profiles, heights, strict=True) if np.count_nonzero(its) < _FEWEST_IONS
    }
    if spare:
        return spare
    for at in range(len(profiles) - 1):
        pair, (a, b) = profiles[at : at + 2], np.sqrt(heights[at : at + 2])
        close = pair[1].apex - pair[0].apex < 0.8 * max(each.width for each in pair)
        if close and a @ b > _SAME_SPECTRUM * np.linalg.norm(a) * np.linalg.norm(b):
            spare.add(pair[int(b @ b < a @ a)])
    return spare


def _component(run: Run, profile: Profile, heights: Floats) -> Component | None:
    spectrum = run.spectrum_of(heights.round(1))
    times = run.times[profile.start : profile.end]
    minutes = float(np.interp(profile.apex, np.arange(len(run.times)), run.times))
    area = float(heights.sum() * np.trapezoid(profile.shape, 60 * times))
    return (
        Component(minutes, float(times[0]), float(times[-1]), area, spectrum) if spectrum else None
    )


def _is_air(spectrum: Spectrum) -> bool:
    air = spectrum.intensity[np.isin(spectrum.mz, _AIR)].sum()
    led_by_air = spectrum.mz[spectrum.intensity.argmax()] in (18, 28, 32)
    return bool(air > (0.6 if led_by_air else 0.95) * spectrum.intensity.sum())
