"""Whether a run could have shown a target at all. If not, its absence proves nothing."""

import numpy as np

from engine.runs.run import Run

_BACKGROUND_IONS = 20
"""If the usual scan has so many, the file keeps the background, and no scan should be empty."""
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
    if not run.tic[near].any() and _keeps_background(run):
        return f"The scans around {minutes:.2f} min are empty, as when the filament is off"
    if quantifier < run.mz[0] or (quantifier > run.mz[-1] and _shows_end_of_scan(run)):
        return f"Its quantifier, m/z {quantifier}, is outside the run's {run.mz[0]} to {run.mz[-1]}"
    return None


def why_cut_off(run: Run, quantifier: int, minutes: float, window: float) -> str | None:
    """For a target that was not found: whether the run's start or end may have cut its peak."""
    near = np.abs(run.times - minutes) <= window
    if not (near[0] or near[-1]):
        return None
    signal = run.intensity[:, run.mz == quantifier].sum(axis=1)
    # A file that drops its noise has zeros, for which its weakest signal stands.
    usual = max(np.median(signal), run.intensity[run.intensity > 0].min(initial=np.inf))
    for end, word in ((0, "starts"), (-1, "ends")):
        if near[end] and signal[end] > _CUT_PEAK * usual:
            return (
                f"The quantifier, m/z {quantifier}, is high when the run {word}, at "
                f"{run.times[end]:.2f} min, so its peak may be cut off"
            )
    return None


def why_not_detected(run: Run, quantifier: int) -> str:
    words = f"The quantifier, m/z {quantifier}, has no peak in the window"
    if quantifier > run.mz[-1]:
        words += f". No scan has an ion above m/z {run.mz[-1]}, so check that it was scanned"
    return words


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
