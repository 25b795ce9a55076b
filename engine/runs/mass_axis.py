"""Measuring a mass axis that is out of calibration, so that each ion goes into its own bin."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.limits import MAX_MZ
from engine.spectrum import unit_mass

_BAND = 5
_NEAR_THE_EDGE = 0.04
"""The share of the strong points that may lie by a bin's edge before the axis is in doubt."""
_LEAST_ORDER = 0.5
"""How closely the points must gather at whole numbers once corrected: 0 at random, 1 exactly."""
_TIME_STRETCHES = 8
_GREATEST_DEFECT = 0.0013
"""For each unit of mass. An alkane has 0.0011."""
_SLIGHT_ERROR = 0.15
_BEYOND = 100
"""The curve is followed this far past the heaviest m/z that it was fitted on."""
_DOUBLY_CHARGED_BELOW = 160
"""Such ions lie at half masses, and would flicker between two bins whose edge was there."""


class Correction(NamedTuple):
    curve: np.polynomial.Polynomial
    drift: tuple[list[float], list[float]]
    """Times, and what the curve leaves of the error at each."""
    ends: tuple[float, float]
    """Of the range of m/z in which it was measured."""

    def __str__(self) -> str:
        """What is read less what is true, at both ends."""
        return " and ".join(f"{self.curve(mz):+.1f} at m/z {round(mz)}" for mz in self.ends)

    def errors(self, mz: Floats, minutes: Floats) -> Floats:
        by_mass = self.curve(np.minimum(mz, self.ends[1] + _BEYOND))
        errors: Floats = by_mass + np.interp(minutes, *self.drift)
        return errors

    def applied(self, mz: Floats, minutes: Floats) -> Floats:
        """Whole masses."""
        edge = np.where(mz < _DOUBLY_CHARGED_BELOW, 0.68, 0.5)
        whole: Floats = np.floor(mz - self.errors(mz, minutes) + 1 - edge).clip(1, MAX_MZ)
        return whole


def mass_correction(mz: Floats, heights: Floats, minutes: Floats) -> Correction | None:
    """From a sample of a run's points; None if the usual bins serve, or no correction fits.

    Ions lie near whole numbers, so the error is the smooth curve along which the strong points'
    fractions gather. It is taken to be under half a unit at the low end.
    """
    strong = np.flatnonzero(heights >= np.quantile(heights, 0.9))
    masses, bands = mz[strong], (mz[strong] // _BAND).astype(int)
    weights = np.sqrt(heights[strong])
    # Otherwise the many light ions would outvote the few heavy ones, where the error is greatest.
    weights /= np.sqrt(np.bincount(bands, weights))[bands]
    if len(strong) < 200 or not (masses % 1).any():
        return None
    turns = weights * np.exp(2j * np.pi * masses)
    low, high = np.quantile(masses, [0.002, 0.998])
    curve = _best_curve(masses, turns, bands, low, high)
    turns *= np.exp(-2j * np.pi * curve(masses))
    if abs(turns.sum()) < _LEAST_ORDER * weights.sum():
        return None
    correction = Correction(curve, _drift_in_time(minutes[strong], turns), (low, high))
    if np.quantile(np.abs(correction.errors(masses, minutes[strong])), 0.95) < _SLIGHT_ERROR:
        return None  # the points only scatter, as an overloaded ion trap's do
    moved = correction.applied(masses, minutes[strong]) != unit_mass(masses)
    # No compound's own mass defect is so great, so the axis is wrong even where bins still serve.
    if curve(high) > max(0.5, _GREATEST_DEFECT * high) and moved.any():
        return correction
    at_the_edge = np.average(np.abs(masses % 1 - 0.7) < 0.1, weights=weights) >= _NEAR_THE_EDGE
    matters = np.average(moved, weights=weights) >= _NEAR_THE_EDGE / 4
    return correction if at_the_edge and matters else None


def _best_curve(
    masses: Floats, turns: np.ndarray, bands: np.ndarray, low: float, high: float
) -> np.polynomial.Polynomial:
    sums = np.bincount(bands, turns.real) + 1j * np.bincount(bands, turns.imag)
    used = np.flatnonzero(sums)
    x = (np.bincount(bands, masses)[used] / np.bincount(bands)[used] - low) / (high - low + 1)
    steepest = 0.008 * (high - low + 1)
    grid = np.meshgrid(np.linspace(-steepest, steepest, 161), np.linspace(-0.6, 0.6, 25))
    rise, bow = (each.ravel() for each in grid)
    gathered = np.exp(-2j * np.pi * (np.outer(rise, x) + np.outer(bow, x * (x - 1)))) @ sums[used]
    best = (np.abs(gathered) * (1 - 0.02 * np.abs(bow) - 0.005 * np.abs(rise))).argmax()
    terms = [np.angle(gathered[best]) / (2 * np.pi), rise[best] - bow[best], bow[best]]
    return np.polynomial.Polynomial(terms, domain=[low, high + 1], window=[0, 1])


def _drift_in_time(times: Floats, turns: np.ndarray) -> tuple[list[float], list[float]]:
    stretches = np.array_split(np.argsort(times), _TIME_STRETCHES)
    left = [np.angle(turns[each].sum()) / (2 * np.pi) for each in stretches]
    return [float(times[each].mean()) for each in stretches], left
