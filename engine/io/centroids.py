"""Telling profile data from peaks, and reducing each profile peak to one m/z and one intensity."""

import numpy as np

from engine.arrays import Floats, Ints

MAX_POINTS = 4_000_000
"""Of one profile scan. The limit on peaks holds for what is left of it."""
_WIDEST_STEP = 0.3
_WIDEST_STATED_STEP = 0.51
_WIDEST_PEAK = 0.7
_SHARE_ON_A_GRID = {True: 0.4, None: 0.6, False: 0.85}


def is_profile(mz: Floats, heights: Floats, stated: bool | None = None) -> bool:
    """Whether the intensity lies in close, evenly spaced points of like height.

    `stated` is what the file says, if anything. That decides unless the points plainly contradict
    it, since converters often write a default. The points may be many scans end to end.
    """
    if len(mz) < 5:
        return False
    with np.errstate(all="ignore"):
        steps, heights = np.abs(np.diff(mz)), np.maximum(heights, 0)
        short, long = np.minimum(steps[:-1], steps[1:]), np.maximum(steps[:-1], steps[1:])
        close = long <= (_WIDEST_STATED_STEP if stated else _WIDEST_STEP)
        flanked = np.maximum(heights[:-2], heights[2:]) >= 0.1 * heights[1:-1]
        inner = heights[1:-1][close & flanked & (short > 0.65 * long)]
        enough = np.count_nonzero(inner) >= 3
        return bool(enough and inner.sum() > _SHARE_ON_A_GRID[stated] * heights.sum())


def centroided(mz: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Each peak's centre and the sum of its points. What is plainly no profile is left as it is."""
    order = np.argsort(mz)
    if not (np.isfinite(mz).all() and np.isfinite(heights).all()):
        return mz, heights
    if not is_profile(mz[order], heights[order], stated=True):
        return mz, heights
    return centroided_scans(np.zeros(len(mz), int), mz[order], heights[order])[1:]


def centroided_scans(scan: Ints, mz: Floats, heights: Floats) -> tuple[Ints, Floats, Floats]:
    """The same for many scans end to end. `scan` numbers each point's scan."""
    from scipy import ndimage

    steps = np.where(np.diff(scan) == 0, np.abs(np.diff(mz)), np.inf)
    steps = np.append(np.inf, steps)
    near = ndimage.minimum_filter1d(np.where(steps > 0, steps, np.inf), 7)
    grid_step = np.clip(near, 1e-6, _WIDEST_STATED_STEP)
    width = _width_in_points(heights, steps, grid_step)
    # Files leave out the zeros between peaks, so a few are put back, for the peaks to stand apart.
    gap = int(2 * width) + 3
    strides = np.where(steps > _WIDEST_STATED_STEP, gap, np.rint(steps / grid_step).clip(1, gap))
    kept = heights > 0
    places = strides.astype(np.intp).cumsum()[kept]
    scan, mz, heights = scan[kept], mz[kept], heights[kept]
    if not len(mz):
        return scan, mz, heights
    strides = np.diff(places, prepend=-gap).clip(max=gap)
    places = strides.cumsum()
    line = np.zeros(places[-1] + gap)
    line[places] = heights / heights.max()
    first = strides == gap
    first[np.minimum(places.searchsorted(_borders(line, width)), len(places) - 1)] = True
    starts, weights = np.flatnonzero(first), line[places] ** 2 + 1e-300
    centres = np.add.reduceat(weights * mz, starts) / np.add.reduceat(weights, starts)
    return scan[starts], centres.round(6), np.add.reduceat(heights, starts)


def _width_in_points(heights: Floats, steps: Floats, grid_step: Floats) -> float:
    """At half height, from some of the tallest peaks."""
    widths, size, least = [], len(heights) // 15 + 1, 0.05 * heights.max()
    for start in range(0, len(heights), size):
        top = start + int(heights[start : start + size].argmax())
        around = slice(max(0, top - 100), top + 100)
        if heights[top] < least or heights[top] < heights[max(0, top - 3) : top + 4].max():
            continue
        ends = (heights[around] < heights[top] / 2) | (steps[around] > 3 * grid_step[top])
        stretch = ends.cumsum()
        count = np.count_nonzero((stretch == stretch[top - around.start]) & ~ends)
        widths.append(min(count, _WIDEST_PEAK / grid_step[top]))
    return float(np.clip(np.median(widths or [1]), 1, 60))


def _borders(line: Floats, width: float) -> Floats:
    """Between each two peaks, where Gaussian peaks of their heights would cross."""
    from scipy import ndimage

    smooth = ndimage.gaussian_filter1d(line, width / 7)
    reach = 2 * max(1, int(0.6 * width)) + 1
    is_top = (smooth == ndimage.maximum_filter1d(smooth, reach)) & (smooth > np.roll(smooth, 1))
    # A weak isotope peak may be only a shoulder on its neighbour. A mere tail never bends down.
    bend = ndimage.correlate1d(smooth, [-1, 2, -1])
    is_shoulder = (bend == ndimage.maximum_filter1d(bend, reach)) & (bend > 1e-6 * smooth)
    is_shoulder &= ~ndimage.maximum_filter1d(is_top, 2 * int(1.2 * width) + 1)
    tops = np.flatnonzero(is_top | is_shoulder)
    apart, fall = np.diff(tops), -np.diff(np.log(smooth[tops] + 1e-300))
    shift = ((width / 2.355) ** 2 * fall / apart).clip(-0.35 * apart, 0.35 * apart)
    borders: Floats = tops[:-1] + apart / 2 + shift
    return borders[borders < np.flatnonzero(line)[-1]]
