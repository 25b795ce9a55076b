"""From scan signal to m/z: √m/z as a polynomial, fitted on peaks whose masses the user names."""

import re
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.polynomial import Polynomial

from engine.arrays import Floats, Ints
from engine.errors import InputError, quoted
from engine.instrument.magnet_scan import MagnetScan
from engine.instrument.mass_ruler import scales_near, spare_peaks
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.spectrum import FULL_SCALE, Spectrum
from engine.user_input import number_or_none, plain

PFK = (69, 119, 169, 219, 281, 331)
"""Tall peaks of perfluorokerosene, the usual mass reference."""

# Guessing which peaks the references are.
_TRIED_PEAKS = 60  # the tallest
_GREATEST_BOW = 0.3  # how far from straight the scale may be
_REFINED = 20_000  # the guesses that get a fit of their own
_SEEDS = 4  # the fits that are then checked against all the peaks

# What a calibration must meet, in m/z.
_WORST_RESIDUAL = 0.3  # at a reference
_WORST_SCATTER = 0.12  # the mean distance of all peaks from whole numbers
_FARTHEST_SIGNAL = 0.7  # between a reference and the signal that the user gave for it

# Checking a fit against the spacing of all the peaks, which serve as a ruler.
_FEWEST_FOR_A_RULER = 8
_FARTHEST_REFERENCE = 0.35  # from its peak, in m/z; beyond that it counts as absent
_WORST_DRIFT = 0.1  # of the references' curve from the ruler, which otherwise replaces it
_FAINT, _MINOR, _TALL = 0.003, 0.05, 0.2  # shares of the tallest peak
_ABSENT = 0.3  # how likely a user is to name an absent peak, beside a faint one
_CHANCE_SCATTER, _CLEAN_SCATTER = 0.25, 0.025  # of peaks at random, and of a good scan
# In log likelihood: how far the chosen scale must lead any other, and lead chance.
_LEAD, _LEAD_ON_A_MINOR_PEAK, _LEAD_OVER_CHANCE = 1, 5, 14

References = dict[float, float | None]
"""Each named m/z, with the signal near which its peak lies if the user knows that."""


@dataclass(frozen=True, eq=False)
class Calibration:
    masses: Floats
    signals: Floats
    curve: Polynomial

    def mz_at(self, signal: Floats) -> Floats:
        mz: Floats = np.maximum(self.curve(signal), 0) ** 2
        return mz

    @property
    def residuals(self) -> Floats:
        return self.mz_at(self.signals) - self.masses


@dataclass(frozen=True, eq=False)
class CalibratedScan:
    magnet_scan: MagnetScan
    calibration: Calibration
    mz: Floats
    """As fitted, before rounding."""
    heights: Floats

    @property
    def entry(self) -> Entry:
        return Entry(
            spectrum=Spectrum(self.mz.round(), self.heights.round(1)),
            names=(self.magnet_scan.name,),
        )

    @property
    def doubtful(self) -> Floats:
        return self.mz[np.abs(self.mz - self.mz.round()) > _WORST_RESIDUAL]


def parse_references(text: str) -> References:
    """
    >>> parse_references("69, 119=5.43, 169")
    {69.0: None, 119.0: 5.43, 169.0: None}
    """
    words = re.findall(r"[^\s,;]+", re.sub(r"\s*=\s*", "=", plain(text)))
    references: References = {}
    for word in map(str, PFK) if [word.upper() for word in words] == ["PFK"] else words:
        mass, _, near = word.partition("=")
        mz, signal = number_or_none(mass), number_or_none(near)
        if not mz or not 1 <= mz <= MAX_MZ or (near and signal is None):
            raise InputError(f"{quoted(word)} is not an m/z, or one with its signal as in 69=4.15")
        references[mz] = signal
    if len(references) < 3:
        raise InputError("name at least three reference peaks, such as 69,119,169")
    return references


def calibrate(magnet_scan: MagnetScan, references: References) -> Calibration:
    """Find the references among the scan's peaks, and fit the scale. A doubtful fit is refused."""
    places, heights = magnet_scan.peaks
    masses = np.array(sorted(references))
    if len(places) < len(masses):
        raise InputError(
            f"{magnet_scan.name}: it has {len(places)} peaks, fewer than the references"
        )
    stated = {
        at: int(np.abs(places - near).argmin())
        for at, mz in enumerate(masses)
        if (near := references[mz]) is not None
    }
    guesses = _guesses(places, heights, masses, stated)[:_SEEDS]
    fits = [_fitted(masses, places[guess]) for guess in guesses if (np.diff(guess) > 0).all()]
    if fits and len(places) >= _FEWEST_FOR_A_RULER:
        fits = _checked(magnet_scan, fits, stated)
    else:
        fits = [fit for fit in fits[:1] if _is_at_the_signals(fit, references)]
    for fit in fits[:1]:
        whole = len(stated) == len(masses) or _scatter(fit.mz_at(places), heights) <= _WORST_SCATTER
        if whole and np.abs(fit.residuals).max() <= _WORST_RESIDUAL:
            return fit
    raise InputError(
        f"{magnet_scan.name}: no peaks fit those masses. Name only peaks that are there, "
        "tall and spread over the range; name more of them, or give their signals, as in 69=4.15"
    )


def _fitted(masses: Floats, signals: Floats) -> Calibration:
    return Calibration(masses, signals, Polynomial.fit(signals, np.sqrt(masses), _degree(masses)))


def _is_at_the_signals(fit: Calibration, references: References) -> bool:
    given = np.array([(mz, near) for mz, near in references.items() if near is not None])
    return all(abs(fit.mz_at(near) - mz) < _FARTHEST_SIGNAL for mz, near in given)


def _checked(
    scan: MagnetScan, fits: list[Calibration], stated: dict[int, int]
) -> list[Calibration]:
    """The calibration that all the peaks bear out; none if that is in doubt.

    A curve through a few references bends to take a neighbour for one that is absent. The
    spacing of the other peaks gives that away.
    """
    (places, heights), masses = scan.peaks, fits[0].masses
    scales, merit = scales_near(places, heights, np.array([fit.mz_at(places) for fit in fits]))
    if not len(scales):
        return []
    misses = np.abs(scales[:, None] - masses.round()[:, None])
    nearest, found = misses.argmin(axis=2), misses.min(axis=2) < _FARTHEST_REFERENCE
    freedom = spare_peaks(len(places))
    over_chance = merit + freedom * np.log(_CHANCE_SCATTER)
    enough = min(_LEAD_OVER_CHANCE, freedom * np.log(_CHANCE_SCATTER / _CLEAN_SCATTER))
    # People name tall peaks, and seldom one that is absent.
    tallness = np.log(np.clip(heights / heights.max(), _FAINT, _TALL))
    merit += np.where(found, tallness[nearest], np.log(_FAINT * _ABSENT)).sum(axis=1)
    best_of_all = merit.max()
    for at, peak in stated.items():
        merit[(nearest[:, at] != peak) | ~found[:, at]] = -np.inf
    best = merit.argmax()
    if not found[best].all() or merit[best] < best_of_all - _LEAD or over_chance[best] < enough:
        return []
    major = heights >= _MINOR * heights.max()
    rivals = (scales.round() != scales[best].round())[:, major].any(axis=1)
    lead = _LEAD if major[nearest[best]].all() else _LEAD_ON_A_MINOR_PEAK
    if len(stated) < len(masses) and (merit[rivals] > merit[best] - lead).any():
        return []
    fit, scale = _fitted(masses, places[nearest[best]]), scales[best]
    if np.abs(fit.mz_at(places) - scale).max() > _WORST_DRIFT:
        fit = replace(fit, curve=Polynomial.fit(places, np.sqrt(scale), 3))
    return [fit]


def apply(
    calibration: Calibration, magnet_scan: MagnetScan, without_references: bool = False
) -> CalibratedScan:
    """Give each peak of a scan its m/z. The calibration may come from another scan."""
    places, heights = magnet_scan.peaks
    mz = calibration.mz_at(places)
    kept = (mz >= 1) & ~(without_references & np.isin(mz.round(), calibration.masses.round()))
    if not kept.any():
        raise InputError(f"{magnet_scan.name}: it has no peaks but the references")
    return CalibratedScan(
        magnet_scan, calibration, mz[kept], FULL_SCALE * heights[kept] / heights[kept].max()
    )


def _guesses(places: Floats, heights: Floats, masses: Floats, stated: dict[int, int]) -> Ints:
    """Which peak each mass may be, likeliest first.

    Each way of taking three peaks for the first, middle and last mass, with a little more or less
    of an S-bend between them, implies the others.
    """
    if len(stated) == len(masses):
        return np.array([list(stated.values())])
    tried = sorted({*np.argsort(-heights)[:_TRIED_PEAKS].tolist(), *stated.values()})
    anchors = places[np.array(list(combinations(tried, 3)))]
    x = (np.sqrt(masses) - masses[0] ** 0.5) / np.ptp(np.sqrt(masses))
    middle = x[len(x) // 2]
    span = anchors[:, 2:] - anchors[:, :1] + 1e-30
    bow = ((anchors[:, 1:2] - anchors[:, :1]) / span - middle) / (middle * (1 - middle))
    gentle = np.abs(bow[:, 0]) < _GREATEST_BOW
    start, span, bow = anchors[gentle, :1], span[gentle], bow[gentle]
    bends = np.linspace(-0.15, 0.15, 21 if len(masses) > 3 else 1)[:, None, None]
    expected = start + span * (x + x * (1 - x) * (bow + bends * (x - middle)))

    nearest = ((places[1:] + places[:-1]) / 2).searchsorted(expected)
    miss = (np.abs(places[nearest] - expected) / span).mean(axis=-1)
    miss += sum(nearest[..., at] != peak for at, peak in stated.items())
    likeliest = nearest.reshape(-1, len(masses))[np.argsort(miss, axis=None)[:_REFINED]]
    guesses = np.unique(likeliest[(np.diff(likeliest) > 0).all(axis=1)], axis=0)

    powers = ((places - places[0]) / np.ptp(places))[:, None] ** np.arange(_degree(masses) + 1)
    mz = (np.linalg.pinv(powers[guesses]) @ np.sqrt(masses) @ powers.T) ** 2
    residuals = np.abs(np.take_along_axis(mz, guesses, axis=1) - masses).mean(axis=1)
    ranked: Ints = guesses[np.argsort(residuals + _scatter(mz, heights))]
    return ranked


def _degree(masses: Floats) -> int:
    return 2 if len(masses) < 5 else 3


def _scatter(mz: Floats, heights: Floats) -> Floats:
    """How far the peaks lie from whole numbers. At random it would be 0.25."""
    weights = np.sqrt(heights)
    scatter: Floats = np.abs(mz - mz.round()) @ weights / weights.sum()
    return scatter
