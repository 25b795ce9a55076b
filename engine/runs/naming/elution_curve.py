"""Retention index against time, learnt from peaks whose compounds are known."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.retention import Placed

FEWEST_ANCHORS = 3
_OUTLIER = 3
_STEEPEST = 6
"""No stretch of a run is this many times as steep as the run is on the whole."""
_BENDS = (0.1, 0.3, 1, 3, 10)
"""How far the curve may bend, as a share of the indices' range. The anchors choose among these."""
_MOST_ANCHORS = 150


@dataclass(frozen=True)
class Anchors:
    """In order of time. A peak may offer several."""

    peak: Ints
    index: Floats
    sd: Floats
    weight: Floats

    def take(self, which: Ints) -> Anchors:
        return Anchors(self.peak[which], self.index[which], self.sd[which], self.weight[which])


@dataclass(frozen=True)
class PeakIndices:
    """Each peak's index and its uncertainty. None rests on what that very peak was taken for."""

    index: Floats
    sd: Floats

    def of(self, peak: int) -> Placed:
        return Placed(round(float(self.index[peak]), 1), round(float(self.sd[peak]), 1))


def fit_elution_curve(minutes: Floats, offered: Anchors) -> PeakIndices | None:
    """A smooth curve, as a Gaussian process, through the anchors that agree with one another."""
    anchors = _rising_chain(
        minutes, offered.take(np.sort(np.argsort(-offered.weight)[: 2 * _MOST_ANCHORS]))
    )
    anchors = anchors.take(np.sort(np.argsort(-anchors.weight)[:_MOST_ANCHORS]))
    while len(anchors.peak) >= FEWEST_ANCHORS and np.ptp(minutes[anchors.peak]) > 0:
        curve = _smoothed(minutes, anchors)
        misses = np.abs(anchors.index - curve.index[anchors.peak])
        misses /= np.hypot(anchors.sd, curve.sd[anchors.peak])
        if misses.max() <= _OUTLIER:
            return curve
        kept = misses < max(_OUTLIER, 0.85 * float(misses.max()))
        anchors = anchors.take(np.flatnonzero(kept))
    return None


def _rising_chain(minutes: Floats, anchors: Anchors) -> Anchors:
    """The weightiest choice, one a peak, whose indices rise with time and do not leap."""
    times, index = minutes[anchors.peak], anchors.index
    if len(times) < 2:
        return anchors
    later, higher = times[:, None] - times, index[:, None] - index
    far = later >= np.ptp(times) / 5
    slope = float(np.median(higher[far] / np.maximum(later[far], 1e-9)))
    slack = 2 * np.hypot(anchors.sd[:, None], anchors.sd)
    follows = (later > 0) & (higher > -slack) & (higher < _STEEPEST * abs(slope) * later + slack)
    totals, before = anchors.weight.copy(), np.full(len(times), -1)
    for at in np.flatnonzero(follows.any(axis=1)).tolist():
        before[at] = (totals * follows[at]).argmax()
        totals[at] += totals[before[at]]
    chain = [int(totals.argmax())]
    while before[chain[-1]] >= 0:
        chain.append(int(before[chain[-1]]))
    return anchors.take(np.array(chain[::-1]))


def _smoothed(minutes: Floats, anchors: Anchors) -> PeakIndices:
    """The index goes with time under a ramp, and with its logarithm while the oven is held."""
    middle, span = anchors.index.mean(), max(float(np.ptp(anchors.index)), 100)
    values, noise = (anchors.index - middle) / span, np.diag((anchors.sd / span) ** 2 + 1e-7)
    choices = []
    for axis in (minutes, np.log(minutes + 0.01 * minutes.max())):
        x = (axis - axis[anchors.peak].mean()) / np.ptp(axis[anchors.peak])
        for bend in _BENDS[0 if len(values) > 6 else 2 :]:
            covariance = _kernel(x[anchors.peak, None], x[anchors.peak], bend) + noise
            inverse = np.linalg.inv(covariance)
            choices.append(
                (values @ inverse @ values + np.linalg.slogdet(covariance)[1], x, bend, inverse)
            )
    _, x, bend, inverse = min(choices, key=lambda each: each[0])
    cross = _kernel(x[:, None], x[anchors.peak], bend)
    mean = cross @ inverse @ values
    variance = _kernel(x, x, bend) - np.vecdot(cross @ inverse, cross)
    # An anchor's own place is worked out from the others.
    mean[anchors.peak] = values - inverse @ values / inverse.diagonal()
    variance[anchors.peak] = 1 / inverse.diagonal() - noise.diagonal()
    return PeakIndices(middle + span * mean, span * np.sqrt(np.maximum(variance, 0)))


def _kernel(a: Floats, b: Floats, bend: float) -> Floats:
    """A straight line, and a curve of Matérn 3/2 about it."""
    apart = np.abs(a - b) * 3**0.5 / 2
    covariance: Floats = 4 + 4 * a * b + bend**2 * (1 + apart) * np.exp(-apart)
    return covariance
