"""Smoothing a curve, and measuring its peaks.

SciPy has all of these, and the tests compare ours with its. But importing that part of SciPy takes
longer than the whole analysis of a usual run, and each worker would have to do it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask

_POINTS_AT_ONCE = 1 << 14


class Peaks(NamedTuple):
    tops: Ints
    prominence: Floats
    width: Floats
    """At half of the prominence."""


def gaussian_smoothed(values: Floats, sigma: float) -> Floats:
    """Along the first axis, with its ends mirrored."""
    radius = int(4 * sigma + 0.5)
    kernel = np.exp(-0.5 * (np.arange(radius + 1) / sigma) ** 2)
    weights = (kernel / (2 * kernel.sum() - 1)).tolist()
    count = len(values)
    mirrored = np.arange(-radius, count + radius) % (2 * count)
    padded = values[np.minimum(mirrored, 2 * count - 1 - mirrored)]
    smooth: Floats = weights[0] * padded[radius : radius + count]
    for apart in range(1, radius + 1):
        both = padded[radius - apart :][:count] + padded[radius + apart :][:count]
        both *= weights[apart]
        smooth += both
    return smooth


def peaks_of(line: Floats, reach: int | None = None) -> Peaks:
    tops = tops_of(line)
    prominence = prominences(line, tops, reach)
    left, right = crossings(line, tops, prominence / 2)
    return Peaks(tops, prominence, right - left)


def tops_of(line: Floats, least: float = -np.inf) -> Ints:
    """The points that are higher than both neighbours; or the middle of such a flat stretch."""
    inner = line[1:-1]
    firsts = np.flatnonzero((inner > line[:-2]) & (inner >= line[2:]) & (inner >= least)) + 1
    heights = line[firsts]
    lasts = _walked(line, firsts, 1, len(line), lambda seen, at: seen != heights[at])
    falls = line.take(lasts + 1, mode="clip") < heights
    middles: Ints = (firsts + lasts) // 2
    return middles[falls]


def prominences(line: Floats, tops: Ints, reach: int | None = None) -> Floats:
    """How far one must go down from each top to get to higher ground, or to the end of `reach`."""
    heights, limit = line[tops], len(line) if reach is None else reach
    first, last = (
        _walked(line, tops, step, limit, lambda seen, at: seen > heights[at]) for step in (-1, 1)
    )
    bounds = np.column_stack([first, tops, last]).ravel()
    lowest = np.minimum.reduceat(line, bounds).reshape(-1, 3)
    # In steps, since mypy takes minutes over NumPy's calls within one another.
    before: Floats = lowest[:, 0]
    after: Floats = np.minimum(lowest[:, 1], line[last])
    prominence: Floats = heights - np.maximum(before, after)
    return prominence


def crossings(line: Floats, tops: Ints, drop: Floats) -> tuple[Floats, Floats]:
    """Where each peak's two flanks are `drop` under its top, which is less than its prominence."""
    levels = line[tops] - drop

    def crossing(step: int) -> Floats:
        above = _walked(line, tops, step, len(line), lambda seen, at: seen <= levels[at])
        fall = line[above] - line.take(above + step, mode="clip")
        place: Floats = above + step * (line[above] - levels) / np.where(fall > 0, fall, np.inf)
        return place

    return crossing(-1), crossing(1)


def _walked(
    line: Floats, starts: Ints, step: int, limit: int, stops: Callable[[Floats, Ints], Mask]
) -> Ints:
    """From each start, the last point before one that `stops` it, within `limit` and the line."""
    room = np.minimum(limit, starts if step < 0 else len(line) - 1 - starts)
    gone, going, done = room.copy(), np.flatnonzero(room), 0
    while len(going):
        # Most walks end within a few points, and the few long ones then take long strides.
        stride = min(max(2 * done, 4), max(_POINTS_AT_ONCE // len(going), 1))
        ahead = step * np.arange(done + 1, done + stride + 1)[:, None]
        stopped = stops(line.take(starts[going] + ahead, mode="clip"), going)
        ends = stopped.any(axis=0)
        gone[going[ends]] = done + stopped[:, ends].argmax(axis=0)
        done += stride
        going = going[~ends & (room[going] > done)]
    reached: Ints = starts + step * np.minimum(gone, room)
    return reached


def made_to_rise(values: list[float]) -> list[float]:
    """The nearest values that never fall, by pooling each that does with those before it."""
    pools: list[tuple[float, int]] = []
    for value in values:
        mean, count = value, 1
        while pools and pools[-1][0] > mean:
            earlier, more = pools.pop()
            mean, count = (mean * count + earlier * more) / (count + more), count + more
        pools.append((mean, count))
    return [mean for mean, count in pools for _ in range(count)]
