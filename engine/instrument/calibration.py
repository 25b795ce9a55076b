"""From scan signal to m/z: √m/z as a polynomial, fitted on peaks whose masses the user names."""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.polynomial import Polynomial

from engine.arrays import Floats, Ints
from engine.errors import InputError, quoted
from engine.instrument.scan_trace import ScanTrace
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.spectrum import FULL_SCALE, Spectrum
from engine.typed import number_or_none, plain

PFK = (69, 119, 169, 219, 281, 331)
_TRIED_PEAKS = 60
_REFINED = 300
_WORST_RESIDUAL = 0.3
_WORST_SCATTER = 0.2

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
    trace: ScanTrace
    calibration: Calibration
    mz: Floats
    """As fitted, before rounding."""
    heights: Floats

    @property
    def entry(self) -> Entry:
        return Entry(
            spectrum=Spectrum(self.mz.round(), self.heights.round(1)), names=(self.trace.name,)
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


def calibrate(trace: ScanTrace, references: References) -> Calibration:
    places, heights = trace.peaks()
    masses = np.array(sorted(references))
    if len(places) < len(masses):
        raise InputError(f"{trace.name}: it has {len(places)} peaks, fewer than the references")
    stated = {
        at: int(np.abs(places - near).argmin())
        for at, mz in enumerate(masses)
        if (near := references[mz]) is not None
    }
    guesses = _guesses(places, heights, masses, stated)
    fits = [fit for guess in guesses if (fit := _refined(places, masses, guess))]
    best = min(fits, key=lambda fit: _misfit(fit, places, heights), default=None)
    if (
        best is None
        or np.abs(best.residuals).max() > _WORST_RESIDUAL
        or _scatter(best.mz_at(places), heights) > _WORST_SCATTER
    ):
        raise InputError(
            f"{trace.name}: no peaks fit those masses. Name only peaks that are there, spread over "
            "the range, or give their signals, as in 69=4.15"
        )
    return best


def apply(
    calibration: Calibration, trace: ScanTrace, without_references: bool = False
) -> CalibratedScan:
    places, heights = trace.peaks()
    mz = calibration.mz_at(places)
    kept = (mz >= 1) & ~(without_references & np.isin(mz.round(), calibration.masses.round()))
    if not kept.any():
        raise InputError(f"{trace.name}: it has no peaks but the references")
    return CalibratedScan(
        trace, calibration, mz[kept], FULL_SCALE * heights[kept] / heights[kept].max()
    )


def _guesses(places: Floats, heights: Floats, masses: Floats, stated: dict[int, int]) -> Ints:
    """Each way of taking three peaks for the first, middle and last mass implies the others."""
    if len(stated) == len(masses):
        return np.array([list(stated.values())])
    anchors, roots = [0, len(masses) // 2, len(masses) - 1], np.sqrt(masses)
    tried = sorted({*np.argsort(-heights)[:_TRIED_PEAKS].tolist(), *stated.values()})
    triples = np.array(list(combinations(tried, 3)))
    span = np.ptp(places) or 1
    x = (places - places[0]) / span
    # The parabola through the three, from signal to √m/z, at every peak.
    curves = np.linalg.pinv(x[triples][..., None] ** np.arange(3)) @ roots[anchors]
    gentle = np.abs(curves[:, 2]) < 0.35 * curves[:, 1]
    triples, curves = triples[gentle], curves[gentle]
    powers = x[:, None] ** np.arange(3)
    nearest = (
        np.column_stack([np.abs(curves @ powers.T - root).argmin(axis=1) for root in roots])
        if len(curves)
        else np.zeros((0, len(roots)), int)
    )
    miss = np.abs(np.einsum("tmk,tk->tm", powers[nearest], curves) ** 2 - masses).mean(axis=1)
    miss += _scatter((curves @ powers.T) ** 2, heights) + 9 * sum(
        nearest[:, at] != peak for at, peak in stated.items()
    )
    return nearest[np.argsort(miss)[:_REFINED]]


def _refined(places: Floats, masses: Floats, guess: Ints) -> Calibration | None:
    if (np.diff(guess) <= 0).any():
        return None
    degree = 2 if len(masses) < 5 else 3
    return Calibration(
        masses, places[guess], Polynomial.fit(places[guess], np.sqrt(masses), degree)
    )


def _scatter(mz: Floats, heights: Floats) -> Floats:
    """How far the peaks lie from whole numbers. At random it would be 0.25."""
    weights = np.sqrt(heights)
    scatter: Floats = np.abs(mz - mz.round()) @ weights / weights.sum()
    return scatter


def _misfit(fit: Calibration, places: Floats, heights: Floats) -> float:
    return float(np.abs(fit.residuals).mean() + _scatter(fit.mz_at(places), heights))
