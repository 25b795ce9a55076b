"""The stretches of time in which a run could see anything."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Mask
from engine.runs.integration import PAUSE
from engine.runs.run import Run, Span

_BACKGROUND_IONS = 20
"""If the usual scan has so many, the file keeps the background, and no scan should be empty."""
_FEWEST_SCANS = 3
_EVER_PRESENT = 0.95


def unbroken_stretches(run: Run, mz: int | None = None) -> list[slice]:
    """The scans in which the ion was measured, parted at pauses and at the edges of SIM windows."""
    seen = ~_filament_off(run)
    if run.recorded is not None and mz:
        seen &= run.recorded[:, run.mz == mz].any(axis=1)
    steps = np.diff(run.times)
    beside = np.pad(np.maximum(steps, run.scan_minutes), 1, "edge")  # times may be rounded
    goes_on = seen[:-1] & seen[1:] & (steps <= PAUSE * np.maximum(beside[:-2], beside[2:]))
    edges = np.flatnonzero(np.diff(goes_on, prepend=False, append=False)).reshape(-1, 2)
    return [slice(a, b + 1) for a, b in edges.tolist() if b + 1 - a >= _FEWEST_SCANS]


def seen_spans(run: Run) -> tuple[Span, ...]:
    ends = ([each.start, each.stop - 1] for each in unbroken_stretches(run))
    return tuple(Span(*run.times[each].tolist()) for each in ends)


def sees(spans: Sequence[Span], minutes: float, reach: float) -> bool:
    return any(each.covers(minutes - reach) and each.covers(minutes + reach) for each in spans)


def _filament_off(run: Run) -> Mask:
    """The empty scans of a run that has some ion, as of air or bleed, in nearly all its others."""
    is_empty: Mask = run.tic == 0
    if not 0 < is_empty.mean() < 0.5:
        return np.zeros_like(is_empty)
    most = np.count_nonzero(run.intensity, axis=0).max() / np.count_nonzero(~is_empty)
    return is_empty & bool(most >= _EVER_PRESENT or keeps_background(run))


def keeps_background(run: Run) -> bool:
    return bool(np.median(np.count_nonzero(run.intensity, axis=1)) >= _BACKGROUND_IONS)
