"""Telling a modulated run (GC×GC), which its file seldom says that it is.

A modulator cuts each compound into narrow slices, exactly one period apart, whose heights rise and
fall as the first column's peak did. A ladder's peaks may be as evenly spaced, but do not die away.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.problems import Kind, Problem
from engine.runs.run import Run

# In seconds.
_WIDEST_SLICE, _SHORTEST_PERIOD, _LONGEST_PERIOD = 1.0, 0.5, 20.0
_PEAKS_TRIED, _IONS, _MOST_SLICES_A_SIDE = 40, 12, 8


class _Train(NamedTuple):
    period: float
    slack: float
    slices: int


def modulation_remarks(run: Run) -> Iterator[Problem]:
    if period := _period(run):
        cause = (
            f"it looks modulated (GC×GC) with a period of {period:.1f} s, so each compound comes "
            "as several peaks, each with a part of its area; msls does not join them"
        )
        yield Problem(run.name, cause, Kind.REMARK)


def _period(run: Run) -> float | None:
    """The one that many of the tallest peaks agree on."""
    seconds, left = 60 * run.times, run.tic.copy()
    if np.median(np.diff(seconds)) > _WIDEST_SLICE / 2:
        return None
    trains: list[_Train] = []
    peaks = 0
    for _ in range(_PEAKS_TRIED):
        if left[top := int(left.argmax())] <= 0:
            break
        left[np.abs(seconds - seconds[top]) < _LONGEST_PERIOD / 2] = 0
        found = _trains(run, seconds, top)
        peaks += found is not None
        trains += found or []
    best: list[_Train] = []
    for train in trains:
        best = max(
            best, [t for t in trains if abs(t.period - train.period) <= train.slack], key=len
        )
    is_sure = len(best) >= peaks / 4 and sum(each.slices - 1 for each in best) >= 3
    return float(np.median([each.period for each in best])) if is_sure else None


def _trains(run: Run, seconds: Floats, top: int) -> list[_Train] | None:
    """Those whose tallest slice is this peak. None if it speaks neither for nor against them."""
    near = slice(*seconds.searchsorted(seconds[top] + np.array([-1, 1]) * _LONGEST_PERIOD))
    around = run.intensity[near]
    ground = np.median(around[:: 1 + len(around) // 40], axis=0)
    ions = (run.intensity[top] - ground).argsort()[-_IONS:]
    spectrum = (run.intensity[top] - ground)[ions].astype(float).clip(0)
    # A stray count is as narrow as a slice, but has no spectrum.
    if (spectrum > 0.02 * spectrum.max()).sum() < (1 if run.is_sim else 3):
        return None
    reach = _LONGEST_PERIOD * (_MOST_SLICES_A_SIDE + 1)
    part = slice(*seconds.searchsorted([seconds[top] - reach, seconds[top] + reach]))
    rows = run.intensity[part][:, ions].astype(float) - ground[ions]
    times, at = seconds[part] - seconds[top], top - part.start
    trace = rows @ spectrum / (spectrum @ spectrum)  # 1 at the peak itself
    # Where the instrument's threshold hides the noise, only what is well above it counts.
    threshold = np.quantile(around[around > 0], 0.05) / spectrum.max()
    steps = abs(np.diff(trace))
    floor = max(0.01, 3 * threshold, 8 * np.median(steps))
    low = times[trace < 0.5]
    if floor > 0.2 or not (len(low) and low[0] < 0 < low[-1]):
        return None
    step = float(np.ptp(times)) / (len(times) - 1)
    width = max(step, low[low > 0][0] - low[low < 0][-1] - step)
    if width > _WIDEST_SLICE:
        return []

    alike = rows @ spectrum > 0.9 * np.linalg.norm(rows, axis=1) * np.linalg.norm(spectrum)
    padded = np.pad(trace, span := max(1, round(width / step)))
    tops = trace == np.lib.stride_tricks.sliding_window_view(padded, 2 * span + 1).max(axis=1)
    (apexes,) = np.nonzero(alike & tops & (trace > floor) & (np.arange(len(trace)) != at))
    lags, heights = times[apexes], trace[apexes]
    return _trains_among(lags, heights, max(_SHORTEST_PERIOD, 3 * width), 1.5 * step + width / 2)


def _trains_among(
    lags: Floats, heights: Floats, shortest: float, slack: float
) -> list[_Train] | None:
    """The lags and heights are those of the peaks that have the tallest one's spectrum."""
    trains: list[_Train] = []
    repeating: list[float] = []
    for period in np.sort(np.abs(lags)).tolist():
        is_multiple = any(abs(period - each * round(period / each)) <= slack for each in repeating)
        if is_multiple or not shortest <= period <= _LONGEST_PERIOD:
            continue
        before, after = (_slices(way * lags, heights, period, slack) for way in (-1, 1))
        others = len(before) + len(after)
        repeating += [period] * (others > 1)
        # Two or three peaks are evenly spaced by chance, if there are more to choose from.
        are_alone = (np.abs(lags) < 4 * period).sum() == others
        if (
            _falls(before)
            and _falls(after)
            and (are_alone if others < 3 else _end_low(before, after))
        ):
            trains.append(_Train(period, slack, 1 + others))
    # What repeats and does not die away is a lesser slice, modulated bleed, or a ladder.
    return None if repeating and not trains else trains


def _slices(lags: Floats, heights: Floats, period: float, slack: float) -> list[float]:
    """The heights of the peaks that follow one another at this period."""
    found: list[float] = []
    last = 0.0
    while len(found) <= _MOST_SLICES_A_SIDE:
        off = np.abs(lags - last - period)
        if off.min() > slack:
            break
        last = lags[off.argmin()]
        found.append(float(heights[off.argmin()]))
    return found


def _falls(heights: list[float]) -> bool:
    """Roughly, since a scan may miss the top of so narrow a slice."""
    return len(heights) <= _MOST_SLICES_A_SIDE and bool((np.diff([1, *heights]) < 0.15).all())


def _end_low(*sides: list[float]) -> bool:
    return all(each and each[-1] < 0.35 for each in sides)
