"""Whether a run could have shown a target at all. If not, its absence proves nothing."""

import numpy as np

from engine.runs.coverage import keeps_background, unbroken_stretches
from engine.runs.run import Run

_EDGE_IONS = 3
_EDGE_SHARE = 0.1
_CUT_PEAK = 10
"""A first or last scan with so many times an ion's usual signal lies on a peak."""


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
    if not run.tic[near].any() and keeps_background(run):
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


def _shows_end_of_scan(run: Run) -> bool:
    """Whether noise fills the highest masses.

    Many files keep only what rose above a threshold. Their heaviest ion may lie far below the end
    of the scan, whereas their lightest is near its start, where there is always background.
    """
    is_unbroken = np.ptp(run.mz[-_EDGE_IONS:]) == _EDGE_IONS - 1
    shares = (run.intensity[:, -_EDGE_IONS:] > 0).mean(axis=0)
    return bool(is_unbroken and shares.min() >= _EDGE_SHARE)
