"""Simulated runs, for walk-throughs, tests and benchmarks. Each says so in its name."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.runs.run import Run
from engine.spectrum import FULL_SCALE, Spectrum

SCAN_SECONDS = 0.4
_AIR_AND_BLEED = {28: 4000, 32: 1100, 40: 150, 44: 120, 73: 60, 207: 300, 281: 100}
_THRESHOLD = 20


class Eluting(NamedTuple):
    spectrum: Spectrum
    minutes: float
    height: float = 100_000
    """Of its base peak."""


def simulate_run(
    compounds: Iterable[Eluting], minutes: float, width_seconds: float = 3, seed: int = 0
) -> Run:
    """Gaussian peaks of that width at half height, over air and bleed, with counting noise."""
    eluting = list(compounds)
    times = np.arange(0, minutes, SCAN_SECONDS / 60)
    mz = np.unique(
        np.concatenate([list(_AIR_AND_BLEED), *(each.spectrum.unit.mz for each in eluting)])
    )
    table = np.zeros((len(times), len(mz)))
    table[:, mz.searchsorted(list(_AIR_AND_BLEED))] = list(_AIR_AND_BLEED.values())
    for spectrum, apex, height in eluting:
        shape = height * 0.5 ** ((120 * (times - apex) / width_seconds) ** 2)
        table[:, mz.searchsorted(spectrum.unit.mz)] += np.outer(
            shape, spectrum.unit.intensity / FULL_SCALE
        )
    table += 2 * np.sqrt(table + 10) * np.random.default_rng(seed).standard_normal(table.shape)
    return Run("SIMULATED RUN", times, mz, (table * (table >= _THRESHOLD)).astype(np.float32))
