"""The one integrator: a compound's area is its share of the signal above a straight background.

A model of the peak decides only how each ion's signal in each scan is shared with the neighbours.
So the shares never add up to more than the detector recorded.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

_FLAT = 0.01
"""A tail ends where it falls by less than this share of the height in one peak width."""
_MODEL_ERROR = 0.3
"""Where peaks stand, the background is known no better than to this share of their height."""
PAUSE = 2.5
"""A step of so many times the usual one has lost two scans or more."""
_LEVEL = 0.01
"""Keeps the line level if the background shows on one side only."""
_MOST_BEYOND_THE_MODEL = 2
"""Signal past this many times the models, and the noise, is some other compound's."""


@dataclass(frozen=True, eq=False)
class Elution:
    """A peak from its first limit to its last. Each array sums the peak's ions in each scan."""

    times: Floats
    signal: Floats
    background: Floats
    share: Floats
    """The peak's own part of the signal above the background."""

    @property
    def area(self) -> float:
        """In counts times seconds."""
        return float(_weights(60 * self.times) @ self.share)

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.share, 0, 0)

    def scaled(self, share: float) -> Elution:
        return replace(self, share=self.share * share)

    def __add__(self, other: Elution) -> Elution:
        """Of two parts of one peak, the larger first."""
        times = np.union1d(self.times, other.times)
        background = np.interp(times, self.times, self.background)
        share = self.at(times) + other.at(times)
        signal = np.interp(times, self.times, self.signal, 0, 0)
        return Elution(times, np.maximum(signal, background + share), background, share)


class Integral(NamedTuple):
    elution: Elution
    ion_areas: Floats
    """They add up to the elution's area."""
    shares: Floats
    """Of each ion in each scan within the limits."""


class Window(NamedTuple):
    """The scans around a peak, with a column for each of its ions."""

    times: Floats
    signal: Floats
    noise: Floats
    """Of each ion's background."""
    limits: slice


def feet(curve: Floats, width: float) -> tuple[int, int]:
    """The places on both sides of a smooth peak where it has stopped falling."""
    ahead = max(2, round(width))

    def foot(outward: Floats) -> int:
        further = np.append(outward[ahead:], np.full(min(ahead, len(outward)), outward[-1]))
        is_flat = outward - further < _FLAT * curve.max()
        is_flat[-1] = True
        return min(int(is_flat.argmax()) + 1, len(outward) - 1)

    first, last = np.flatnonzero(curve >= curve.max() / 2)[[0, -1]].tolist()
    return first - foot(curve[first::-1]), last + foot(curve[last:])


def integrated(window: Window, own: Floats, others: Floats | float = 0) -> Integral:
    """`own` and `others` model the peak and its neighbours, in the shape of the window's signal."""
    peaks = own + others
    background = _background(window, peaks)
    times, signal, background, own, peaks = (
        each[window.limits] for each in (window.times, window.signal, background, own, peaks)
    )
    above = np.minimum(signal - background, _MOST_BEYOND_THE_MODEL * peaks + 3 * window.noise)
    # Noise under the background counts too, or every weak peak would be too large.
    shares = above * own / np.maximum(peaks, 1e-30)
    areas = _weights(60 * times) @ shares
    counts = areas > 0
    elution = Elution(times, signal @ counts, background @ counts, shares @ counts)
    return Integral(elution, areas * counts, shares * counts)


def _weights(seconds: Floats) -> Floats:
    """Of the trapezoid rule. A pause counts as one scan, since nothing was recorded in it."""
    steps = np.zeros(len(seconds) + 1)
    steps[1:-1] = seconds[1:] - seconds[:-1]
    if (longest := steps.max()) > 2 * steps.sum() / len(seconds):
        usual = np.median(steps[steps > 0]) if longest else 0
        steps[steps > PAUSE * usual] = usual
    return (steps[1:] + steps[:-1]) / 2


def _background(window: Window, peaks: Floats) -> Floats:
    """For each ion, a line through what the peaks leave, going by the scans where they are low."""
    left = window.signal - peaks
    place = np.arange(len(left)) * (2 / (len(left) - 1)) - 1
    powers = np.array([np.ones(len(left)), place, place**2])
    variance = window.noise**2 + (_MODEL_ERROR * peaks) ** 2
    weights = 1 / variance
    for side in (slice(len(left) // 2), slice(len(left) // 2, None)):
        for _ in range(2):  # a peak that was not modelled must not lift the line
            level = (weights[side] * left[side]).sum(axis=0) / weights[side].sum(axis=0)
            weights[side] = 1 / (variance[side] + np.maximum(left[side] - level, 0) ** 2)
    (total, middle, spread), (mean, pull) = powers @ weights, powers[:2] @ (weights * left)
    middle, mean = middle / total, mean / total
    slope = (pull / total - middle * mean) / (spread / total - middle**2 + _LEVEL)
    line: Floats = mean + slope * (place[:, None] - middle)
    return np.maximum(line, 0)


def likeness(a: Floats, b: Floats) -> float:
    """Of two rows of ions' heights: the cosine of their square roots."""
    return float(np.sqrt(a * b).sum() / (np.sqrt(a.sum() * b.sum()) + 1e-30))
