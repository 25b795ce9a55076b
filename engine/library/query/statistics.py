"""The library in numbers, and the records that look wrong."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError
from engine.key import MW_SHIFT, UserKey
from engine.library.index.derived_items import WEAKEST_PEAK
from engine.library.index.quality import flaws_of
from engine.library.index.sketch import ROOT_SCALE
from engine.library.index.snapshot import Snapshot
from engine.library.query.mw_and_elements import Composition, Weights, of_composition, of_weights
from engine.limits import MAX_MZ
from engine.progress import Progress, no_progress, part_of
from engine.record import Record
from engine.spectrum import FULL_SCALE

FAMILY, FAMILY_WEIGHTS = "C,H", "140-154"
"""The report's own example: hydrocarbons of those weights."""
_AT_ONCE = 5000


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
    quality: Ints
    """Of each record, in per cent. A library that is still of format 1 has none."""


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
    holding = np.zeros(MAX_MZ + 1, int)
    twins: dict[int, list[int]] = defaultdict(list)
    for start in range(0, size, _AT_ONCE):
        progress(start / size / 2)
        rows = np.arange(start, min(size, start + _AT_ONCE))
        peaks = snapshot.peaks("unit", rows)
        heights = (FULL_SCALE * (peaks.intensity / ROOT_SCALE) ** 2).round()
        kept = heights >= WEAKEST_PEAK
        row, mz = rows[peaks.owner[kept]], peaks.mz[kept]
        np.maximum.at(base, row, mz * (peaks.intensity[kept] == ROOT_SCALE))
        np.maximum.at(highest, row, mz)
        np.add.at(count, row, 1)
        np.add.at(holding, mz, 1)
        for each, first, length in zip(rows.tolist(), peaks.starts, peaks.counts, strict=True):
            part = slice(first, first + length)
            twins[hash(peaks.mz[part].tobytes() + peaks.intensity[part].tobytes())].append(each)

    twin_of = {
        row: rows[1] if row == rows[0] else rows[0]
        for rows in twins.values()
        if len(rows) > 1
        for row in rows
    }
    quality = snapshot.column("standing")["quality"]
    percent = (100 * quality).round().astype(int) if snapshot.txn.version > 1 else mw[:0]
    suspects = _suspects(snapshot, twin_of, part_of(progress, 0.5, 1))
    return Statistics(mw, base, count, highest, holding, suspects, percent)


def _suspects(snapshot: Snapshot, twin_of: dict[int, int], progress: Progress) -> list[Suspect]:
    """`twin_of` gives, for a row, another that has the very same peaks."""
    suspects, size = [], len(snapshot)
    for start in range(0, size, _AT_ONCE):
        progress(start / size)
        records = list(snapshot.records_at(np.arange(start, min(size, start + _AT_ONCE))))
        for at, (record, flaws) in enumerate(zip(records, flaws_of(records), strict=True), start):
            reasons = [flaw.reason for flaw in flaws if flaw.is_suspect]
            if contradiction := record.compound.contradiction:
                reasons.append(contradiction)
            if at in twin_of:
                reasons.append(f"the same peaks as {UserKey(int(snapshot.keys[twin_of[at]]))}")
            if reasons:
                suspects.append(Suspect(record, tuple(reasons)))
    return suspects
