"""Simulated runs with the faults of real ones, and what was put into them."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from engine.runs.deconvolution.components import find_components
from engine.runs.integration import likeness
from engine.runs.run import Run
from tests.samples import named

ADIPATE, ANTHRACENE, ACID = "DIMETHYL ADIPATE", "ANTHRACENE", "NONADECANOIC ACID"
ESTER, HCB, STEROL = "ETHYL DICHLOROACETATE", "HEXACHLOROBENZENE", "CHOLESTEROL"
SECONDS = np.arange(0, 120, 0.4)
_MZ = np.arange(450)


class Peak(NamedTuple):
    """Times are in seconds."""

    what: str | dict
    """A starter name, or a simulated spectrum."""
    at: float = 60
    height: float = 1e5
    width: float = 3
    tail: float = 0
    """The time constant of a tail; of a front if it is negative."""
    protonated: float = 0
    """The share of its odd ions that gain a proton at the top, as in an overloaded ion trap."""

    def signal(self, skew=0):
        shape = 0.5 ** ((2 * (SECONDS - self.at) / self.width) ** 2)
        if self.tail:
            way = int(np.sign(self.tail))
            shape = np.convolve(shape[::way], np.exp(-SECONDS / abs(self.tail)))[: len(shape)][
                ::way
            ]
        shape = shape / shape.max()
        table = np.outer(shape, self.height * heights_of(self.what))
        moved = table * self.protonated * shape[:, None] * (_MZ % 2)
        table += np.roll(moved, 1, axis=1) - moved
        for mz in np.flatnonzero(table.any(axis=0)) if skew else ():
            table[:, mz] = np.interp(SECONDS + skew * mz, SECONDS, table[:, mz])
        return table


@cache
def starter_peaks(name):
    return named(name).spectrum.unit.by_mz()


def heights_of(what):
    peaks = starter_peaks(what) if isinstance(what, str) else what
    return np.bincount(list(peaks), list(peaks.values()), len(_MZ)) / max(peaks.values())


def recorded(seed, *peaks, under=0, jitter=0, flicker=0, skew=0):
    """With counting noise. Each reading is also off by `jitter`, and each scan by `flicker`.

    `under` is a background, and `skew` the seconds that a scan takes for each m/z.
    """
    table = np.zeros((len(SECONDS), len(_MZ))) + 4000 * heights_of({28: 40, 32: 11, 207: 3})
    table += sum(each.signal(skew) for each in peaks) + under
    mz, dice = np.flatnonzero(table.any(axis=0)), np.random.default_rng(seed)
    table = table[:, mz]
    table += 2 * np.sqrt(table + 10) * dice.standard_normal(table.shape)
    table *= dice.normal(1, jitter, table.shape) * dice.normal(1, flicker, (len(table), 1))
    return Run("SIMULATED RUN", SECONDS / 60, mz, (table * (table >= 20)).astype(np.float32))


def background(what, level):
    return np.outer(level * np.ones(len(SECONDS)), heights_of(what))


def area_of(peak):
    return np.trapezoid(peak.signal().sum(axis=1), SECONDS)


def assert_found(seed, *peaks, within=0.1, **faults):
    """A row for each peak, with the area and the spectrum that were put in, and no other row."""
    found = find_components(recorded(seed, *peaks, **faults))
    assert len(found) == len(peaks)
    for row, peak in zip(found, peaks, strict=True):
        assert row.area == pytest.approx(area_of(peak), rel=within)
        assert likeness(heights_of(row.recorded.unit.by_mz()), peak.signal().sum(axis=0)) > 0.9
    return found
