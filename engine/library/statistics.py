"""The library in numbers, and the records that look wrong."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError
from engine.formula import commonest_isotope, isotopes
from engine.key import MW_SHIFT, UserKey
from engine.library.derived_items import STRONG_PEAK, WEAKEST_PEAK, derive
from engine.library.mw_and_elements import Composition, Weights, of_composition, of_weights
from engine.library.sketch import ROOT_SCALE
from engine.library.snapshot import Snapshot
from engine.limits import MAX_MZ
from engine.progress import Progress, no_progress
from engine.record import Record
from engine.spectrum import FULL_SCALE

FAMILY, FAMILY_WEIGHTS = "C,H", "140-154"
"""The report's own example: hydrocarbons of those weights."""
_AT_ONCE = 5000
_FAR_ABOVE = 10
_SUSPECT_LOSS = 100


@dataclass(frozen=True, slots=True)
class Suspect:
    record: Record
    reasons: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Statistics:
    """The first four have one value a record. Only peaks of 1 % or more count."""

    mw: Ints
    base_peak: Ints
    peak_count: Ints
    highest_mz: Ints
    holding: Ints
    """By m/z, how many records have a peak there."""
    suspects: list[Suspect]


def family_of(
    snapshot: Snapshot, composition: Composition | None, weights: Weights
) -> list[Record]:
    fits = of_weights(snapshot, weights) & (
        not composition or of_composition(snapshot, composition)
    )
    return list(snapshot.records_at(np.flatnonzero(fits)))


def gather_statistics(snapshot: Snapshot, progress: Progress = no_progress) -> Statistics:
    size, mw = len(snapshot), snapshot.keys >> MW_SHIFT
    if not size:
        raise InputError("the library is empty, so there is nothing to chart")
    base, count, highest = np.zeros((3, size), int)
    holding, doubted = np.zeros(MAX_MZ + 1, int), set()
    twins: dict[int, list[int]] = defaultdict(list)
    for start in range(0, size, _AT_ONCE):
        progress(start / size)
        rows = np.arange(start, min(size, start + _AT_ONCE))
        peaks = snapshot.peaks("unit", rows)
        heights = (FULL_SCALE * (peaks.intensity / ROOT_SCALE) ** 2).round()
        kept = heights >= WEAKEST_PEAK
        row, mz, heights = rows[peaks.owner[kept]], peaks.mz[kept], heights[kept]
        np.maximum.at(base, row, mz * (peaks.intensity[kept] == ROOT_SCALE))
        np.maximum.at(highest, row, mz)
        np.add.at(count, row, 1)
        np.add.at(holding, mz, 1)
        loss = mw[row] - mz
        odd = ((loss < -_FAR_ABOVE) & (heights >= STRONG_PEAK)) | (
            (loss >= 4) & (loss <= 12) & (heights >= _SUSPECT_LOSS)
        )
        doubted |= set(row[odd].tolist())
        for each, first, length in zip(rows.tolist(), peaks.starts, peaks.counts, strict=True):
            part = slice(first, first + length)
            twins[hash(peaks.mz[part].tobytes() + peaks.intensity[part].tobytes())].append(each)

    twin_of = {
        row: rows[row == rows[0]] for rows in twins.values() if len(rows) > 1 for row in rows
    }
    suspects = []
    for each in sorted(doubted | twin_of.keys()):
        record = snapshot.record_at(each)
        reasons = list(_faults(record))
        if each in twin_of:
            reasons.append(f"the same peaks as {UserKey(int(snapshot.keys[twin_of[each]]))}")
        suspects += [Suspect(record, tuple(reasons))] if reasons else []
    return Statistics(mw, base, count, highest, holding, suspects)


def _faults(record: Record) -> Iterator[str]:
    derived, mw = derive(record), record.mw
    peaks = record.spectrum.rounded(WEAKEST_PEAK)
    if above := [
        mz for mz in peaks if mz > derived.highest_ion + _FAR_ABOVE and peaks[mz] >= STRONG_PEAK
    ]:
        derivative = record.field("Derivative_type")
        remark = f" (it is a derivative: {derivative})" if derivative else ""
        yield f"ions far above MW {mw}, up to m/z {max(above)}{remark}"
    elif record.composition and not any(
        _has_lighter_isotopes(a) for a, _ in record.composition.atoms
    ):
        for mz in (mz for mz in peaks if 4 <= mw - mz <= 12 and peaks[mz] >= _SUSPECT_LOSS):
            yield f"an impossible loss of {mw - mz}, at m/z {mz}"
            return


def _has_lighter_isotopes(atom: str) -> bool:
    """As tin has, whose molecular cluster reaches down into the impossible losses."""
    return any(
        n < commonest_isotope(atom)[0] - 1 and share > 0.05 for n, _, share in isotopes(atom)
    )
