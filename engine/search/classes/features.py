"""A spectrum as the numbers that its class is judged by."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.spectrum import FULL_SCALE, Spectrum

_FIRST, _LAST = 39, 300
"""Ions in this range are features themselves; heavier ones count by series, losses and isotopes."""
_LIGHT = 90
"""So many of the lightest count twice, since even weak ones there betray oxygen or nitrogen."""
_HIGHEST = 900
_ARGON = 40
_FLOOR = 0.004
_STRONG = 0.03
_SERIES = 14
_SERIES_EDGES = (75, 130, 230)
_LOSSES = 100
_GAPS = np.array([15, 31, 32, 35, 36, 70, 74, 79, 80, 81, 90, 160])
"""Between any two ions: methyl, methoxy, halogens, a siloxane unit and trimethylsilanol."""
_ISOTOPE_EDGES = np.array([0.02, 0.06, 0.13, 0.24, 0.42, 0.55, 0.78, 1.15, 1.6, 2.4])
_NEXT_EDGES = np.array([0.06, 0.22, 0.6])
_MARGIN = 160


def features_of(spectra: Sequence[Spectrum]) -> tuple[Floats, Ints]:
    """A row for each spectrum, and how many ions each has that count."""
    count = len(spectra)
    mz, heights = map(np.concatenate, zip(*(each.unit for each in spectra), strict=True))
    owner = np.arange(count).repeat([len(each.unit.mz) for each in spectra])
    kept = (mz >= _FIRST) & (mz <= _HIGHEST) & (mz != _ARGON) & (heights >= _FLOOR * FULL_SCALE)
    mz, heights, owner = mz[kept], heights[kept].astype(np.float32), owner[kept]
    base = np.zeros(count, np.float32)
    np.maximum.at(base, owner, heights)
    heights /= base[owner]
    roots = np.sqrt(heights)
    table = np.zeros((count, _MARGIN + max(mz.max(initial=0) + 5, _LAST)), np.float32)
    flat, places = table.reshape(-1), owner * table.shape[1] + _MARGIN + mz
    flat[places] = roots

    def summed(whose: Ints, bins: Ints, values: Floats, width: int) -> Floats:
        cells = (whose * width + bins).ravel()
        sums = np.bincount(cells, values.ravel(), count * width)
        return sums.astype(np.float32).reshape(count, width)

    stretch = np.searchsorted(_SERIES_EDGES, mz)
    series = summed(owner, stretch * _SERIES + mz % _SERIES, heights, 4 * _SERIES)
    series = np.sqrt(series / (series.sum(axis=1, keepdims=True) + 1e-9))

    # The strong ions that lead a cluster, by the heights of the ions 2 and 4 above them.
    leads = (heights >= _STRONG) & (flat[places - 2] < 0.55 * roots) & (flat[places - 1] < roots)
    whose, at, root, mass = owner[leads], places[leads], roots[leads], mz[leads]
    one, two, four = ((flat[at + step] / root) ** 2 for step in (1, 2, 4))
    shape = np.searchsorted(_ISOTOPE_EDGES, two) * 4 + np.searchsorted(_NEXT_EDGES, four)
    weight = root * np.minimum(mass / 150, 1.5) ** 2 * np.where(one < 0.3 * (1 + two), 1, 0.3)
    isotopes = np.sqrt(summed(whose, shape, weight, 4 * (len(_ISOTOPE_EDGES) + 1)))
    apart = flat[at[:, None] - _GAPS] * (root * mass / 150)[:, None]
    gaps = summed(whose[:, None], np.arange(len(_GAPS)), apart, len(_GAPS))

    top = np.full(count, _FIRST)
    np.maximum.at(top, whose, mass)
    below_top = (np.arange(count) * table.shape[1] + _MARGIN + top)[:, None]
    losses = flat[below_top + np.arange(4, -_LOSSES, -1)]
    ions = np.bincount(owner, minlength=count)
    whole = np.column_stack([np.log1p(ions) / 3, top / 300, top % 2, base / FULL_SCALE])
    direct = table[:, _MARGIN + _FIRST : _MARGIN + _LAST]
    parts: list[Floats] = [
        direct,
        np.sqrt(direct[:, :_LIGHT]) / 2,
        2 * series,
        isotopes,
        np.sqrt(gaps),
        losses / 2,
        whole,
    ]
    return np.concatenate(parts, axis=1, dtype=np.float32), ions
