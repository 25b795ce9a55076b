"""A signal between limits that the operator has set. Runs and targets are both measured so."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.runs.integration import Elution
from engine.runs.manual.marks import Marks, background_of
from engine.runs.run import Run


def ruled(run: Run, marks: Marks, signal: Floats, taken: Floats | float = 0) -> Elution:
    """What lies above a straight line through the backgrounds, or else through the limits.

    `signal` has a value for each scan of the run, and so has what other peaks have `taken` of it.
    """
    inside, left = _inside(run, marks), signal - taken
    line = _line(run, left, marks.background_scans(run), inside.start, inside.stop - 1)
    return Elution(run.times[inside], signal[inside], line[inside], (left - line)[inside])


def with_limits(run: Run, marks: Marks, old: Elution, signal: Floats, left: Floats) -> Elution:
    """A limit that moves in cuts the peak off upright. One that moves out may lower the baseline.

    `left` is what all peaks, the old one included, leave of its signal in each scan of the run.
    """
    inside, times = _inside(run, marks), run.times
    first, last = (run.scan_at(each) for each in old.times[[0, -1]].tolist())
    outer = [min(first, inside.start), max(last, inside.stop - 1)]
    before = _through(times, times[[first, last]], left[[first, last]])
    if marks.backgrounds:
        now = _line(run, left, marks.background_scans(run), *outer)
    else:  # a limit on a neighbour's flank must not lift the baseline
        level = np.maximum(before[outer], before[[first, last]])
        now = _through(times, times[outer], np.minimum(left[outer], level))
    share, under = left - now, slice(first, last + 1)
    # Under the old peak only the baseline has moved. What is left there is mostly model error.
    share[under] = np.minimum((before - now)[under], np.maximum(share[under], 0))
    share[under] += np.interp(times[under], old.times, old.share)
    drawn = _through(times, times[[first, last]], old.background[[0, -1]])
    background, share = (drawn + now - before)[inside], share[inside]
    return Elution(times[inside], np.maximum(signal[inside], background + share), background, share)


def parted(whole: Elution, minutes: float) -> tuple[Elution, Elution]:
    """Upright, so that the two areas add up to the whole."""
    at = int(np.abs(whole.times - minutes).argmin())
    if not 0 < at < len(whole.times) - 1:
        first, last = whole.times[[0, -1]].tolist()
        raise InputError(f"{minutes:.3f} min is not inside the peak, {first:.3f}-{last:.3f} min")
    front, back = (
        replace(whole, **{name: row[part] for name, row in vars(whole).items()})
        for part in (slice(at + 1), slice(at, None))
    )
    return front, back


def require_area(elution: Elution) -> Elution:
    if elution.area <= 0:
        first, last = elution.times[[0, -1]].tolist()
        raise InputError(f"from {first:.3f} to {last:.3f} min no signal is left above the baseline")
    return elution


def _inside(run: Run, marks: Marks) -> slice:
    first, last = marks.scans(run)
    if last - first < 2:
        raise InputError("a peak's limits must take in at least three scans")
    return slice(first, last + 1)


def _line(run: Run, signal: Floats, backgrounds: Ints, first: int, last: int) -> Floats:
    """For every scan of the run."""
    scans = backgrounds if len(backgrounds) else np.array([first, last])
    ends = run.times[[first, last]]
    return _through(run.times, ends, background_of(run.times[scans], signal[scans], ends))


def _through(times: Floats, ends: Floats, heights: Floats) -> Floats:
    line: Floats = heights[0] + (heights[1] - heights[0]) * (times - ends[0]) / (ends[1] - ends[0])
    return line
