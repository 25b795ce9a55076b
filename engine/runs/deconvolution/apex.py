"""The 1986 way from a run to spectra."""

from dataclasses import replace

import numpy as np

from engine.runs.deconvolution.component import Component, ScansTaken
from engine.runs.deconvolution.ion_peaks import total_current_peaks
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.integration import Elution
from engine.runs.run import Run

_LEAST_STRENGTH = 7


def by_apex(run: Run, typical: NoiseAndWidth, sensitivity: float) -> list[Component]:
    """Each peak of the total ion current, less the mean of the scans at its feet."""
    total, (apexes, prominence, widths) = total_current_peaks(run, typical)
    ions = (run.intensity[apexes] > 0).sum(axis=1)
    noise = np.hypot(typical.noise(total[apexes]), np.sqrt(ions) * typical.threshold / 3)
    kept = prominence >= np.maximum(_LEAST_STRENGTH / sensitivity * noise, 0.05 * total[apexes])
    strengths = (prominence / noise)[kept].tolist()
    apexes, widths, components = apexes[kept], widths[kept], []
    for at, (apex, width) in enumerate(zip(apexes, widths, strict=True)):
        low = max(apexes[at - 1] if at else 0, apex - int(2 * width) - 2)
        high = min(
            apexes[at + 1] if at + 1 < len(apexes) else len(total) - 1, apex + int(4 * width) + 2
        )
        start, end = low + total[low:apex].argmin(), apex + total[apex : high + 1].argmin()
        if component := component_of(run, ScansTaken(int(apex) + 1, int(start) + 1, int(end) + 1)):
            minutes = width * run.scan_minutes
            components.append(replace(component, width=minutes, signal_to_noise=strengths[at]))
    return components


def component_of(run: Run, scans: ScansTaken) -> Component | None:
    """None if the background leaves nothing. The coefficient has no part in the area."""
    apex, start, end = scans.apex - 1, scans.before - 1, scans.after - 1
    sample, before, after = (run.intensity[each.rows].mean(axis=0) for each in scans.parts)
    background = (before + after) / 2
    if not (spectrum := run.spectrum_of(sample - scans.coefficient * background)):
        return None
    above = np.maximum(run.tic[start : end + 1] - background.sum(), 0)
    level = np.full(len(above), float(background.sum()))
    elution = Elution(run.times[start : end + 1], run.tic[start : end + 1], level, above)
    minutes, first, last = run.times[[apex, start, end]].tolist()
    width = float((above >= above.max() / 2).sum()) * run.scan_minutes
    return Component(
        minutes, first, last, elution.area, spectrum, width, scans=scans, elution=elution
    )
