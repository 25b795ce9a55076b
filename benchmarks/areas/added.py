"""Real spectra, added to real runs as simulated peaks of known area."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.stats import exponnorm

from engine.runs.deconvolution.components import find_components
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from engine.spectrum import Spectrum

A_RUN = 20
SHARE_OF_THE_HOST = (0.05, 0.3)
WIDTHS_FROM_THE_HOST = (0.3, 1)
BACK_FROM = 0.8


class Added(NamedTuple):
    minutes: float
    width: float
    spectrum: Spectrum
    area: float


def cosine(a, b) -> float:
    x, y = (np.bincount(*each.roots, minlength=10_001) for each in (a, b))
    return x @ y / np.sqrt((x @ x) * (y @ y))


class Adding:
    def __init__(self, run, seed: int) -> None:
        self.run, self.added = replace(run, intensity=run.intensity.copy()), []
        self.dice, self.typical = np.random.default_rng(seed), measure_noise_and_width(run)

    def scanned(self, spectrum) -> Spectrum | None:
        mz, heights = spectrum.unit
        kept = np.isin(mz, self.run.mz)
        return Spectrum(mz[kept], heights[kept]) if heights @ kept >= heights.sum() / 2 else None

    def add(self, spectrum, minutes: float, width: float, total: float, tail: float = 0) -> None:
        """`total` is the ion current at its top. A negative `tail` makes it front."""
        run, typical = self.run, self.typical
        near = np.flatnonzero(np.abs(run.times - minutes) < (2 + 4 * abs(tail)) * width)
        shape = _shape((run.times[near] - minutes) / width, tail)
        peak = np.outer(shape, total * spectrum.intensity / spectrum.intensity.sum())
        peak += typical.noise_factor * np.sqrt(peak) * self.dice.standard_normal(peak.shape)
        cells = np.ix_(near, run.mz.searchsorted(spectrum.mz))
        peak = np.maximum(peak, 0) * ((run.intensity[cells] > 0) | (peak >= typical.threshold))
        run.intensity[cells] += peak
        area = float(np.trapezoid(peak.sum(axis=1), 60 * run.times[near]))
        self.added.append(Added(minutes, width, spectrum, area))


def _shape(widths, tail: float):
    if not tail:
        return 0.5 ** ((2 * widths) ** 2)
    fine = np.linspace(-3, 12, 1501)
    curve = exponnorm.pdf(2.355 * fine, 2.355 * abs(tail))
    return np.interp(np.sign(tail) * widths + fine[curve.argmax()], fine, curve / curve.max())


def under_its_peaks(run, spectra, seed: int):
    """Weak peaks on the flanks of the run's own, which the apex method of 1986 finds."""
    adding = Adding(run, seed)
    dice, typical = adding.dice, adding.typical
    hosts = [
        each
        for each in find_components(run, "apex")
        if each.spectrum.intensity.max() > 300 * typical.threshold
        and each.width < 2.5 * typical.width * run.scan_minutes
    ]
    for host in (hosts[at] for at in dice.permutation(len(hosts))):
        apart = dice.choice([-1, 1]) * dice.uniform(*WIDTHS_FROM_THE_HOST)
        minutes = host.minutes + apart * host.width
        is_crowded = any(abs(minutes - each.minutes) < 4 * host.width for each in adding.added)
        if len(adding.added) == A_RUN or is_crowded:
            continue
        if spectrum := adding.scanned(spectra[dice.integers(len(spectra))]):
            total = dice.uniform(*SHARE_OF_THE_HOST) * host.spectrum.intensity.sum()
            adding.add(spectrum, minutes, host.width, total)
    return adding.run, adding.added


def anywhere(run, spectra, seed: int):
    """Of many sizes and widths. A third tail, and a sixth front."""
    adding = Adding(run, seed)
    dice, usual = adding.dice, adding.typical.width * run.scan_minutes
    places = np.arange(run.times[0] + 12 * usual, run.times[-1] - 12 * usual, 20 * usual)
    for minutes in dice.permutation(places)[:A_RUN]:
        if spectrum := adding.scanned(spectra[dice.integers(len(spectra))]):
            base = min(adding.typical.threshold * 10 ** dice.uniform(1.5, 3.5), run.intensity.max())
            total = base / 2 * spectrum.intensity.sum() / spectrum.intensity.max()
            tail = dice.choice([0, 0, 0, 0.4, 1, -0.6])
            adding.add(spectrum, minutes, usual * dice.uniform(0.8, 1.6), total, tail)
    return adding.run, adding.added


def came_back(added: list[Added], found) -> list[tuple[int, float]]:
    """For each: how many rows near it have its spectrum, and the best one's area over the true."""
    judged = []
    for peak in added:
        near = [each for each in found if abs(each.minutes - peak.minutes) <= 4 * peak.width]
        alike = [(cosine(each.recorded, peak.spectrum), each) for each in near]
        alike = [(its, each) for its, each in alike if its >= BACK_FROM]
        there = [
            (its, each.area / peak.area)
            for its, each in alike
            if abs(each.minutes - peak.minutes) <= peak.width / 2
        ]
        judged.append((len(alike), max(there)[1]) if there else (0, 0))
    return judged
