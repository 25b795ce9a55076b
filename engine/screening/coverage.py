"""Whether a run could have shown a target at all. If not, its absence proves nothing."""

import numpy as np

from engine.arrays import Mask
from engine.runs.run import Run

_BACKGROUND_IONS = 20
"""If the usual scan has so many, the file keeps the background, and no scan should be empty."""
_EDGE_IONS = 3
_EDGE_SHARE = 0.1
_CUT_PEAK = 10
"""A first or last scan with so many times an ion's usual signal lies on a peak."""
_PAUSE = 2.5
"""A step of so many times the steps beside it has lost two scans or more."""
_FEWEST_SCANS = 3
_EVER_PRESENT = 0.95


def unbroken_stretches(run: Run, mz: int) -> list[slice]:
    """The scans in which the ion was measured, parted at pauses and at the edges of SIM windows."""
    seen = ~_filament_off(run)
    if run.recorded is not None:
        seen &= run.recorded[:, run.mz == mz].any(axis=1)
    steps = np.diff(run.times)
    beside = np.pad(steps, 1, "edge")
    goes_on = seen[:-1] & seen[1:] & (steps <= _PAUSE * np.maximum(beside[:-2], beside[2:]))
    edges = np.flatnonzero(np.diff(goes_on, prepend=False, append=False)).reshape(-1, 2)
    return [slice(a, b + 1) for a, b in edges.tolist() if b + 1 - a >= _FEWEST_SCANS]


def why_not_recorded(run: Run, quantifier: int, minutes: float, window: float) -> str | None:
    """None if the quantifier was being measured at that time, as far as the file tells."""
    if not run.times[0] <= minutes <= run.times[-1]:
        span = f"{run.times[0]:.2f} to {run.times[-1]:.2f} min"
        return f"It is expected at {minutes:.2f} min, but the run covers {span}"
    near = np.abs(run.times - minutes) <= max(window, run.scan_minutes)
    if not near.any():
        return f"The run has no scans around {minutes:.2f} min, where it is expected"
    if run.is_sim:
        return None
    if not run.tic[near].any() and _keeps_background(run):
        return f"The scans around {minutes:.2f} min are empty, as when the filament is off"
    if quantifier < run.mz[0] or (quantifier > run.mz[-1] and _shows_end_of_scan(run)):
        return f"Its quantifier, m/z {quantifier}, is outside the run's {run.mz[0]} to {run.mz[-1]}"
    return None


def why_cut_off(
    run: Run, quantifier: int, minutes: float, window: float, least: float = 0
) -> str | None:
    """Whether the recording starts or stops in the window, on a peak taller than `least`.

    Such a peak may lack its top, and then it is not found.
    """
    stretches = unbroken_stretches(run, quantifier)
    edges = [
        (scan, word)
        for each in stretches
        for scan, word in ((each.start, "starts"), (each.stop - 1, "ends"))
        if abs(run.times[scan] - minutes) <= window
    ]
    if not edges:
        return None
    signal = run.ion_chromatogram(quantifier)
    # A file that drops its noise has zeros, for which its weakest signal stands.
    weakest = run.intensity[run.intensity > 0].min(initial=np.inf)
    usual = max(np.median(np.concatenate([signal[each] for each in stretches])), weakest)
    for scan, word in edges:
        if signal[scan] > max(_CUT_PEAK * usual, least):
            return (
                f"m/z {quantifier} is high when its recording {word}, at "
                f"{run.times[scan]:.2f} min, so the target's peak may be cut off there"
            )
    return None


def why_not_detected(run: Run, quantifier: int) -> str:
    words = f"The quantifier, m/z {quantifier}, has no peak in the window"
    if quantifier > run.mz[-1]:
        words += f". No scan has an ion above m/z {run.mz[-1]}, so check that it was scanned"
    return words


def _filament_off(run: Run) -> Mask:
    """The empty scans of a run that has some ion, as of air or bleed, in nearly all its others."""
    is_empty: Mask = run.tic == 0
    if not 0 < is_empty.mean() < 0.5:
        return np.zeros_like(is_empty)
    most = np.count_nonzero(run.intensity, axis=0).max() / np.count_nonzero(~is_empty)
    return is_empty & bool(most >= _EVER_PRESENT or _keeps_background(run))


def _keeps_background(run: Run) -> bool:
    return bool(np.median(np.count_nonzero(run.intensity, axis=1)) >= _BACKGROUND_IONS)


def _shows_end_of_scan(run: Run) -> bool:
    """Whether noise fills the highest masses.

    Many files keep only what rose above a threshold. Their heaviest ion may lie far below the end
    of the scan, whereas their lightest is near its start, where there is always background.
    """
    is_unbroken = np.ptp(run.mz[-_EDGE_IONS:]) == _EDGE_IONS - 1
    shares = (run.intensity[:, -_EDGE_IONS:] > 0).mean(axis=0)
    return bool(is_unbroken and shares.min() >= _EDGE_SHARE)
