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
    widest = _WIDEST_STATED_STEP if stated else _WIDEST_STEP
    with np.errstate(all="ignore"):
        steps = np.abs(mz[1:] - mz[:-1])
        if len(mz) < 5 or steps.min() > widest:
            return False
        heights = np.maximum(heights, 0)
        short, long = np.minimum(steps[:-1], steps[1:]), np.maximum(steps[:-1], steps[1:])
        close = long <= widest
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

    is_same_scan, steps = np.diff(scan) == 0, abs(np.diff(mz))
    steps = np.where(is_same_scan, steps, np.inf)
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
    tops, stretch = _tops(line, width), (strides == gap).cumsum()
    tops = _nearest(places, tops)
    without_top = np.setdiff1d(stretch, stretch[tops])
    tops = np.union1d(tops, stretch.searchsorted(without_top))
    peak, shares = _shared_out(places, line[places], tops, stretch, width)
    weights = (shares * line[places]) ** 2 + 1e-300 * (shares > 0)
    centres = _sums(peak, weights * mz) / _sums(peak, weights)
    return scan[tops], centres.round(6), _sums(peak, shares * heights)


def _width_in_points(heights: Floats, steps: Floats, grid_step: Floats) -> float:
    """At half height, from some of the tallest peaks."""
    widths, size, least = [], len(heights) // 15 + 1, max(0.05 * heights.max(), 1e-300)
    for start in range(0, len(heights), size):
        top = start + int(heights[start : start + size].argmax())
        if heights[top] < max(least, heights[max(0, top - 3) : top + 4].max()):
            continue
        width = 0.0
        for side, strides in (
            (heights[top::-1], steps[top::-1]),
            (heights[top:], steps[top + 1 :]),
        ):
            joined = np.append(strides[:100] > 3 * grid_step[top], True).argmax()
            falling = np.append(side[: joined + 1] / heights[top], 0)
            under = (falling < 0.5).argmax()
            width += under - (0.5 - falling[under]) / (falling[under - 1] - falling[under])
        widths.append(min(width, _WIDEST_PEAK / grid_step[top]))
    return float(np.clip(np.median(widths or [1]), 1, 60))


def _tops(line: Floats, width: float) -> Ints:
    from scipy import ndimage

    smooth = ndimage.gaussian_filter1d(line, width / 7)
    reach = 2 * max(1, int(0.6 * width)) + 1
    is_top = (smooth == ndimage.maximum_filter1d(smooth, reach)) & (smooth > np.roll(smooth, 1))
    # A weak isotope peak may be only a shoulder on its neighbour. A mere tail never bends down.
    bend = ndimage.correlate1d(smooth, [-1, 2, -1])
    is_shoulder = (bend == ndimage.maximum_filter1d(bend, reach)) & (bend > 1e-6 * smooth)
    is_shoulder &= ~ndimage.maximum_filter1d(is_top, 2 * int(1.2 * width) + 1)
    return np.flatnonzero(is_top | is_shoulder)


def _nearest(places: Ints, wanted: Ints) -> Ints:
    nearest: Ints = ((places[1:] + places[:-1]) / 2).searchsorted(wanted)
    return nearest


def _shared_out(
    places: Ints, heights: Floats, tops: Ints, stretch: Ints, width: float
) -> tuple[Ints, Floats]:
    """For each point, the peaks on its two sides, and their shares of it if they are Gaussian."""
    before = tops.searchsorted(np.arange(len(places)), "right") - 1
    peak = np.array([before, before + 1]).clip(0, len(tops) - 1)
    barred = np.where(stretch[tops][peak] == stretch, 0, -np.inf)
    barred[1, peak[0] == peak[1]] = -np.inf  # the outer flanks have only one peak
    centres, sizes = places[tops].astype(float), heights[tops] + 1e-300
    for _ in range(4):
        logs = np.log(sizes)[peak] - np.log(16) * ((places - centres[peak]) / width) ** 2 + barred
        shares = np.exp(logs - np.logaddexp(*logs))
        shares[0, tops] = shares[0, tops].clip(1e-9)  # so that no peak is left with nothing
        parts = shares * (heights + 1e-250)
        sizes = _sums(peak, parts)
        centres = _sums(peak, parts * places) / sizes
    return peak, shares


def _sums(peak: Ints, values: Floats) -> Floats:
    return np.bincount(peak.ravel(), values.ravel()).astype(float)
