"""Finding the spectra that have certain peaks."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError, quoted
from engine.library.index.sketch import ROOT_SCALE
from engine.library.index.snapshot import Snapshot
from engine.limits import MAX_MZ
from engine.spectrum import FULL_SCALE
from engine.user_input import plain

PeaksGiven = str | float | Mapping[int, float] | Iterable[float | tuple[int, float]]
_PEAK = re.compile(r"(\d{1,5})(?:\.0)?(?:(?:>=?|:)(\d{1,4}(?:\.\d+)?)(%?))?")
_ROWS_AT_ONCE = 4096


class WantedPeak(NamedTuple):
    mz: int
    least: float
    """Where the base peak is 1000."""


def parse_wanted_peaks(given: PeaksGiven) -> tuple[WantedPeak, ...]:
    """
    >>> [tuple(each) for each in parse_wanted_peaks("149:500,167>5%,279")]
    [(149, 500.0), (167, 50.0), (279, 0.0)]
    """
    if isinstance(given, str):
        parts = plain(given).replace(",", " ").split() or [given]
    else:
        items = given.items() if isinstance(given, Mapping) else given
        parts = [
            ":".join(map(str, each)) if isinstance(each, tuple | list) else str(each)
            for each in (items if isinstance(items, Iterable) else [items])
        ]
    return tuple(map(_wanted_peak, parts))


def _wanted_peak(text: str) -> WantedPeak:
    if found := _PEAK.fullmatch(text):
        peak = WantedPeak(int(found[1]), float(found[2] or 0) * (10 if found[3] else 1))
        if 1 <= peak.mz <= MAX_MZ and peak.least <= FULL_SCALE:
            return peak
    raise InputError(
        f"{quoted(text)} is not a peak: give a whole m/z, as 149, or add its least intensity, "
        "as 149:500 (of 1000) or 149:50%"
    )


def with_peaks(snapshot: Snapshot, rows: Ints, wanted: Iterable[WantedPeak]) -> Ints:
    fits = np.ones(len(rows), bool)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        peaks = snapshot.peaks("unit", rows[start : start + _ROWS_AT_ONCE])
        ends = peaks.counts.cumsum()
        for mz, least in wanted:
            places = np.flatnonzero(peaks.mz == mz)
            heights = (peaks.intensity[places] / ROOT_SCALE) ** 2 * FULL_SCALE
            has = np.zeros(len(ends), bool)
            # As a printout rounds them.
            has[ends.searchsorted(places[heights + 0.5 >= least], side="right")] = True
            fits[start : start + _ROWS_AT_ONCE] &= has
    return rows[fits]
