"""A check that needs no labels: do the components account for the ions of each large peak?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.ion_peaks import total_current_peaks
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from engine.runs.run import Run

_LARGE = 0.01
"""Of the height of the third tallest peak, since the first two may be solvents."""
_CLEAR = 30
_MAJOR_ION = 0.2


class Accounted(NamedTuple):
    minutes: float
    share: float
    """Of the signal by which the peak's ions rise above its feet."""
    lost_ions: tuple[int, ...]
    """Those of a fifth of the base peak or more, of which the components have under half."""


def account_for_peaks(run: Run, components: Sequence[Component]) -> list[Accounted]:
    typical = measure_noise_and_width(run)
    total, peaks = total_current_peaks(run, typical)
    no_spike = peaks.width >= 1
    tops, heights, widths = peaks.tops[no_spike], peaks.prominence[no_spike], peaks.width[no_spike]
    if not len(tops):
        return []
    large = (heights >= _LARGE * np.sort(heights)[-3:][0]) & (heights >= 0.15 * total[tops])
    large &= heights >= _CLEAR * typical.noise(total[tops])
    apexes, reaches = np.array([[each.minutes, each.width] for each in components]).reshape(-1, 2).T
    accounts = []
    for top, width in zip(tops[large].tolist(), widths[large].tolist(), strict=True):
        reach = int(2 * width) + 2
        near, minutes = run.intensity[max(0, top - reach) : top + reach + 1], float(run.times[top])
        middle = min(top, reach)
        risen = near[middle] - np.maximum(near[: middle + 1].min(axis=0), near[middle:].min(axis=0))
        given = np.zeros(len(run.mz))
        for at in np.flatnonzero(np.abs(apexes - minutes) <= reaches + run.scan_minutes).tolist():
            spectrum = components[at].recorded
            given[run.mz.searchsorted(spectrum.mz)] += spectrum.intensity
        lost = (risen >= _MAJOR_ION * risen.max()) & (given < risen / 2)
        share = float(np.minimum(given, risen).sum() / (risen.sum() + 1e-9))
        accounts.append(Accounted(minutes, share, tuple(run.mz[lost].tolist())))
    return accounts
