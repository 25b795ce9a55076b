"""The stretches of time in which a run could see anything."""

import numpy as np

from engine.runs.run import Chromatogram, Run, Span

_PAUSE = 10
"""In scans."""
_STRAY_EMPTY = 0.01


def seen_spans(run: Run | Chromatogram) -> list[Span]:
    """Without its pauses: where there are no scans, or the filament was off.

    Empty scans mean that only in a file which has a background everywhere else.
    """
    is_empty = run.tic == 0
    edges = np.flatnonzero(np.diff(is_empty, prepend=False, append=False)).reshape(-1, 2)
    is_off = np.zeros(len(is_empty), bool)
    for start, end in edges[edges[:, 1] - edges[:, 0] >= _PAUSE]:
        is_off[start:end] = True
    has_background = is_off.mean() < 0.5 and (is_empty & ~is_off).mean() < _STRAY_EMPTY
    times = run.times[~is_off] if has_background else run.times
    steps = np.diff(times)
    parts = np.split(times, np.flatnonzero(steps > _PAUSE * np.median(steps)) + 1)
    return [Span(float(each[0]), float(each[-1])) for each in parts]


def sees(spans: list[Span], minutes: float, reach: float) -> bool:
    return any(each.covers(minutes - reach) and each.covers(minutes + reach) for each in spans)
