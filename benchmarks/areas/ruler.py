"""Areas against the raw signal. Nothing here uses msls's own idea of a peak."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

AT_THE_BASELINE = 0.03
"""Of the peak's height."""
SAME_SPECTRUM = 0.95
LEAST_SIGNAL_TO_NOISE = 50
A_ROW = 0.05
"""A row within the peak counts if it has this share of the ruler's area."""


class Ruled(NamedTuple):
    minutes: float
    start: float
    end: float
    area: float


def isolated_peaks(run) -> list[Ruled]:
    """With one top, back at the baseline on both sides, and the same spectrum on both flanks."""
    smooth = gaussian_filter1d(run.tic, 0.6)
    tops, shapes = find_peaks(smooth, prominence=0, width=1.5, wlen=401)
    found = (_ruled(run, smooth, *each) for each in zip(tops, shapes["widths"], strict=True))
    return [each for each in found if each]


def _ruled(run, smooth, top: int, width: float) -> Ruled | None:
    around = slice(max(0, top - int(15 * width)), top + int(15 * width))
    base = np.quantile(smooth[around], 0.2)
    height, noise = smooth[top] - base, np.median(np.abs(np.diff(run.tic[around], 2))) / 1.65
    if height < max(LEAST_SIGNAL_TO_NOISE * noise, base) or height < 1e-4 * smooth.max():
        return None
    feet = [_foot(smooth[top::step] - base, width) for step in (-1, 1)]
    if None in feet:
        return None
    start, end = top - feet[0], top + feet[1]
    table, seconds = run.intensity[start : end + 1].astype(float), 60 * run.times[start : end + 1]
    if table.max() >= 0.98 * run.intensity.max() and (table >= 0.98 * table.max()).sum() > 2:
        return None  # the detector may have cut it, so that the ruler is no measure
    above = table - np.linspace(table[0], table[-1], len(table))
    total, middle = above.sum(axis=1), top - start
    lower = (total < 0.7 * total.max())[:, None] * above
    front, back = (np.sqrt(np.maximum(e.sum(axis=0), 0)) for e in (lower[:middle], lower[middle:]))
    if np.count_nonzero(front * back) < 5 or front @ back < SAME_SPECTRUM * np.linalg.norm(
        front
    ) * np.linalg.norm(back):
        return None
    return Ruled(*run.times[[top, start, end]], float(np.trapezoid(above.sum(axis=1), seconds)))


def _foot(outward, width: float) -> int | None:
    """Where it stops falling, if it gets down to the baseline without a second top."""
    for at in range(1, min(len(outward) - 1, int(6 * width) + 3)):
        is_down = abs(outward[at]) <= AT_THE_BASELINE * outward[0]
        if outward[at + 1] >= outward[at] or outward[at] <= 0.001 * outward[0]:
            return at if is_down else None
    return None


def against_the_ruler(peaks: list[Ruled], components) -> list[tuple[int, float]]:
    """For each peak: how many rows it has, and the largest one's area over the ruler's."""
    judged = []
    for peak in peaks:
        areas = [e.area / peak.area for e in components if peak.start <= e.minutes <= peak.end]
        judged.append((sum(each >= A_ROW for each in areas), max(areas, default=0)))
    return judged


def overclaimed(run, components) -> tuple[int, int]:
    """How many ions the rows claim more of than was recorded, and how many they claim at all.

    It is judged in each stretch of overlapping rows, from their areas and spectra as reported.
    """
    rows = sorted((each for each in components if not each.is_saturated), key=lambda e: e.start)
    over = claimed = 0
    while rows:
        stretch, end = [rows.pop(0)], 0
        while rows and rows[0].start < (end := max(end, stretch[-1].end)):
            stretch.append(rows.pop(0))
        first, last = run.scan_at(stretch[0].start), run.scan_at(max(e.end for e in stretch))
        scans = slice(max(0, first - 1), last + 2)
        recorded = np.trapezoid(run.intensity[scans].astype(float), 60 * run.times[scans], axis=0)
        claims = np.zeros(len(run.mz))
        for each in stretch:
            ions = each.recorded
            claims[run.mz.searchsorted(ions.mz)] += (
                each.area * ions.intensity / ions.intensity.sum()
            )
        over, claimed = over + (claims > 1.001 * recorded).sum(), claimed + (claims > 0).sum()
    return int(over), int(claimed)
