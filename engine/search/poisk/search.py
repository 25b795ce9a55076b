"""POISK (Derendyaev, Koptyug, Lebedev and Sharapova, 1978): the compound, or its analogues."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Mask
from engine.library.index.packed_peaks import PackedPeaks, at_unit_mass
from engine.library.index.reduced_spectrum import (
    COMMON,
    FIRST_MZ,
    FIRST_SLOT,
    INTERVAL,
    LAST_MZ,
    LEVELS,
    key_peaks,
    reduced_slots,
)
from engine.library.index.snapshot import Snapshot
from engine.library.query.mw_and_elements import Composition, Weights, of_composition, of_weights
from engine.record import Entry, Record
from engine.search.poisk import chances
from engine.search.ranking import Ranking
from engine.search.results import SearchResult
from engine.search.scope import of_elements

SCORES = ("fs",)
MOST_ANSWERS = 15
_LEAST_W, _LEAST_FS = 17, 30
_LEADING = 3
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, kw_only=True)
class PoiskTask:
    weights: Weights = ()
    composition: Composition | None = None
    answers: int = MOST_ANSWERS
    mode: int = 2


@dataclass(frozen=True, slots=True)
class PoiskHit:
    record: Record
    fs: float

    @property
    def scores(self) -> dict[str, float]:
        return {"fs": self.fs}

    def __repr__(self) -> str:
        return f"<Hit {self.record.label}: FS {self.fs:.0f}>"

    @property
    def analogue_chance(self) -> int:
        """The paper's chance, in %, that a hit of this FS is a structural analogue."""
        return chances.ANALOGUE[chances.band_of(self.fs)]

    @property
    def measured_chance(self) -> int:
        """The same, as measured on MassBank for hits that are not the compound itself."""
        return chances.MEASURED_ANALOGUE[chances.band_of(self.fs)]


class ReducedPeak(NamedTuple):
    mz: int
    intensity: int
    """Of 1000."""
    level: int
    """The paper's I, from 1 to 5."""
    rarity: int
    """Its M, in this library."""


@dataclass(frozen=True, slots=True)
class SharedSubstructure:
    smiles: str
    ranks: tuple[int, ...]
    """Of the hits that were compared, from 1."""


@dataclass(frozen=True, slots=True)
class PoiskResult:
    unknown: Entry
    task: PoiskTask
    compared: int
    hits: tuple[PoiskHit, ...]
    reduced: tuple[ReducedPeak, ...] = ()
    """The unknown's peaks that were compared."""

    def __repr__(self) -> str:
        first = f"first {self.hits[0]!r}" if self.hits else "no hit"
        return f"<PoiskResult {self.unknown.name or 'unknown'}: {first}>"

    @property
    def identity_chance(self) -> float | None:
        """The paper's chance, in %, that the first hit is the compound; it has one for mode 1."""
        if self.task.mode != 1 or not self.hits:
            return None
        return chances.first_is_the_compound(self.hits[0].fs, self.task.weights)

    def chance_by_mw(self, hit: PoiskHit) -> float | None:
        """The paper's chance of an analogue, in %, for an unknown of the stated weight."""
        return chances.analogue_by_mw(hit.fs, self.task.weights)

    @property
    def shared_substructure(self) -> SharedSubstructure | None:
        """What the first three compounds of known structure have in common; two will do."""
        compounds: dict[str, tuple[int, str]] = {}
        for place, hit in enumerate(self.hits, 1):
            if smiles := hit.record.smiles:
                compounds.setdefault((hit.record.inchikey or "")[:14] or smiles, (place, smiles))
        if len(compounds) < 2:
            return None
        from engine.chemistry.shared_substructure import shared_substructure

        ranks, structures = zip(*list(compounds.values())[:_LEADING], strict=True)
        shared = shared_substructure(structures)
        return SharedSubstructure(shared, ranks) if shared else None


def rank(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    """POISK 2, as one of the methods of a search."""
    settings = results[0].settings
    task = PoiskTask(weights=(settings.mw,) if settings.mw else (), answers=settings.limits.listed)
    if (fits := of_elements(snapshot, settings)) is not None:
        snapshot = snapshot.without(np.union1d(snapshot.hidden, np.flatnonzero(~fits)))
    found = (search_poisk(snapshot, each.unknown, task).hits for each in results)
    return [
        each.with_ranking("poisk", Ranking(hits, len(hits)))
        for each, hits in zip(results, found, strict=True)
    ]


def search_poisk(snapshot: Snapshot, unknown: Entry, task: PoiskTask) -> PoiskResult:
    peaks, _ = at_unit_mass([unknown.spectrum])
    rows = np.flatnonzero(_compared(snapshot, unknown, peaks, task))
    slots, rarity = snapshot.remembered("poisk", lambda: _slots_and_rarity(snapshot))

    # What a reference earns for each coded peak: M for the m/z, and I too if that is equal.
    earned = np.zeros((LAST_MZ + 1, LEVELS), np.int16)
    coded = [divmod(code, LEVELS) for code in reduced_slots(peaks)[0].tolist() if code]
    for mz, level in coded:
        earned[mz] = rarity[mz]
        earned[mz, level] += level
    intervals = {(mz - FIRST_MZ) // INTERVAL for mz, _ in coded}
    used = [slot for each in intervals for slot in range(FIRST_SLOT[each], FIRST_SLOT[each + 1])]
    w = np.zeros(len(rows), np.int16)
    for slot in used:
        w += earned.take(slots[slot] if len(rows) == len(snapshot) else slots[slot].take(rows))

    fs = 100.0 * w / max(1, sum(int(earned[peak]) for peak in coded))
    listed = np.flatnonzero((w >= _LEAST_W) & (fs >= _LEAST_FS))
    listed = listed[np.argsort(-w[listed], kind="stable")[: task.answers]]
    hits = map(PoiskHit, snapshot.records_at(rows[listed]), fs[listed].tolist(), strict=True)
    heights = dict(zip(peaks.mz.tolist(), peaks.intensity.tolist(), strict=True))
    reduced = (ReducedPeak(mz, heights[mz], level, int(rarity[mz])) for mz, level in sorted(coded))
    return PoiskResult(unknown, task, len(rows), tuple(hits), tuple(reduced))


def _compared(snapshot: Snapshot, unknown: Entry, peaks: PackedPeaks, task: PoiskTask) -> Mask:
    weights = task.weights
    if task.mode == 1 and not weights and not task.composition:
        highest = max(unknown.spectrum.rounded(at_least=5))
        weights = ((math.ceil(6 * highest / 10), 19 * highest // 10),)
    fits = of_weights(snapshot, weights)
    fits[snapshot.hidden] = False
    if task.composition:
        fits &= of_composition(snapshot, task.composition)
    if task.mode == 1:
        ours = list(filter(None, key_peaks(peaks, 2)[0].tolist()))
        if set(ours).isdisjoint(COMMON):  # the index lets those give way, but has every other
            fits &= np.isin(snapshot.column("strongest"), ours).any(axis=1)
        rows = np.flatnonzero(fits)
        fits[rows] = np.isin(_three_strongest(snapshot, rows), ours).any(axis=1)
    return fits


def _three_strongest(snapshot: Snapshot, rows: Ints) -> Ints:
    """The m/z for each of these references, which is read only once."""
    known = snapshot.remembered("three strongest", lambda: np.zeros((len(snapshot), 3), np.int64))
    new = rows[known[rows, 0] == 0]
    for start in range(0, len(new), _ROWS_AT_ONCE):
        part = new[start : start + _ROWS_AT_ONCE]
        lists = snapshot.peaks("unit", part)
        peaks = PackedPeaks(len(part), lists.owner, lists.mz, lists.intensity)
        peaks = peaks.take(peaks.falling(peaks.intensity)).first(3)
        known[part] = peaks.padded(peaks.mz, 3)
    return known[rows]


def _slots_and_rarity(snapshot: Snapshot) -> tuple[Ints, Ints]:
    """The reduced spectra slot by slot; and M for each m/z."""
    slots = snapshot.column("reduced").T.copy()
    counts = sum(np.bincount(slot // LEVELS, minlength=LAST_MZ + 1) for slot in slots)
    return slots, (0.5 - np.log2(np.maximum(counts, 1) / max(len(snapshot), 1))).astype(int)
