"""The compounds that each component may be, by its spectrum alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import accumulate, pairwise

import numpy as np

from engine.arrays import Floats, Ints
from engine.chemistry.structure import parent_of_silylated
from engine.chemistry.tables import made_in_bulk
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cells
from engine.record import Entry
from engine.search.best.grid import compounds_at
from engine.search.best.results import BestMatch
from engine.search.best.scan_range import seen_and_shortlisted
from engine.search.best.single import best_matches

_ALL = 1000
_HOPE_FROM = 0.6
"""A component that no reference is this like gets no name, so a few hits will do for it."""
_BY_NAMES = 0.5
"""Samples hold compounds of many names more often than the replicates do, which were fitted."""
_IN_BULK = 5
"""The odds in favour of a compound that industry makes by the thousand tonnes."""


@dataclass(frozen=True)
class Candidates:
    """The arrays have an item for each hit."""

    best: BestMatch
    rows: Ints
    compound: Ints
    match: Ints
    probability: Floats
    index: Floats
    """Expected; 0 where it is not known."""
    index_sd: Floats
    commonness: Floats
    """How much likelier a sample is to hold it than some obscure compound."""
    time_factor: Floats
    """How much likelier its record's own time makes it; 0 where that is not used."""
    due_later: Floats
    """The minutes by which that time is after the peak's."""

    def take(self, places: Ints) -> Candidates:
        best = replace(self.best, hits=tuple(self.best.hits[at] for at in places.tolist()))
        return Candidates(best, *(getattr(self, each.name)[places] for each in fields(self)[1:]))


class AllHits:
    """Every peak's candidates, end to end. What is worked out for them comes in the same order."""

    def __init__(self, candidates: Sequence[Candidates]) -> None:
        self.by_peak = candidates
        counts = [len(each.rows) for each in candidates]
        self.peak: Ints = np.arange(len(candidates)).repeat(counts)
        self._ends: list[int] = [0, *accumulate(counts)]
        self.rows: Ints = np.concatenate([each.rows for each in candidates])
        self.compound: Ints = np.concatenate([each.compound for each in candidates])
        self.match: Ints = np.concatenate([each.match for each in candidates])
        self.probability: Floats = np.concatenate([each.probability for each in candidates])
        self.index: Floats = np.concatenate([each.index for each in candidates])
        self.index_sd: Floats = np.concatenate([each.index_sd for each in candidates])
        self.commonness: Floats = np.concatenate([each.commonness for each in candidates])
        self.time_factor: Floats = np.concatenate([each.time_factor for each in candidates])
        self.due_later: Floats = np.concatenate([each.due_later for each in candidates])

    def peak_total(self, values: Floats) -> Floats:
        """For each hit, the sum over all the hits of its peak."""
        totals: Floats = np.bincount(self.peak, values, len(self.by_peak)).astype(float)[self.peak]
        return totals

    def split(self, values: Floats) -> list[Floats]:
        return [values[start:end] for start, end in pairwise(self._ends)]


def candidates_of(
    snapshot: Snapshot, unknowns: Sequence[Entry], popularity: bool = True
) -> list[Candidates]:
    if not unknowns:
        return []
    unknowns, listed = seen_and_shortlisted(snapshot, unknowns, None, _HOPE_FROM)
    found = best_matches(snapshot, unknowns, listed, _ALL, popularity, from_a_run=True)
    return [_pooled(snapshot, each, popularity) for each in found]


def _pooled(snapshot: Snapshot, best: BestMatch, popularity: bool) -> Candidates:
    """Libraries file one derivative under several formulas and names. They are one candidate."""
    rows = snapshot.keys.searchsorted([hit.key_value for hit in best.hits]).astype(int)
    structures = _eluting_structures(snapshot, rows.tolist())
    # Each run is named in a snapshot of its own, so that no run depends on those before it.
    first_seen: dict[bytes, int] = snapshot.scratch.setdefault("derivatives seen", {})
    leaders: dict[int, int] = {}
    chances: dict[int, float] = defaultdict(float)
    each_hit = zip(rows.tolist(), compounds_at(snapshot, rows).tolist(), strict=True)
    for at, (row, compound) in enumerate(each_hit):
        structure, is_derivative, _ = structures[row].partition(b"+")
        if is_derivative and not structure.startswith(b"/"):
            compound = first_seen.setdefault(structure, compound)
        leaders.setdefault(compound, at)
        chances[compound] += best.hits[at].probability
    compounds = sorted(chances, key=lambda each: (-chances[each], each))
    order = [leaders[each] for each in compounds]
    hits, rows = tuple(best.hits[at] for at in order), rows[order]
    standing = snapshot.column("standing")[rows]
    return Candidates(
        BestMatch(hits, best.verdict, best.contenders),
        rows,
        np.array(compounds, int),
        np.array([hit.match for hit in hits], int),
        np.array([chances[each] for each in compounds], float),
        standing["ri"].astype(float),
        standing["ri_sd"].astype(float),
        _commonness(snapshot, rows) if popularity else np.ones(len(rows)),
        np.zeros(len(rows)),
        np.zeros(len(rows)),
    )


def _eluting_structures(snapshot: Snapshot, rows: list[int]) -> dict[int, bytes]:
    """Their structure cells. One drawn with its TMS groups takes that of its parent's record."""
    cells, smiles = text_cells(snapshot, "structure"), text_cells(snapshot, "smiles")
    structures = {row: cells[row] for row in rows}
    of_derivatives = {each for each in structures.values() if b"+" in each}
    for row in rows if of_derivatives else ():
        if b"[Si]" in smiles[row] and (found := parent_of_silylated(smiles[row].decode())):
            skeleton, count = found
            spellings = (f"{skeleton}/+{each}TMS".encode() for each in (count, ""))
            structures[row] = next((x for x in spellings if x in of_derivatives), cells[row])
    return structures


def _commonness(snapshot: Snapshot, rows: Ints) -> Floats:
    stated, looked_up = text_cells(snapshot, "cas"), text_cells(snapshot, "other_cas")
    numbers = ((stated[row] + b" " + looked_up[row]).split() for row in rows.tolist())
    is_rare = np.fromiter(map(made_in_bulk().isdisjoint, numbers), bool, len(rows))
    by_names: Floats = (1.0 + snapshot.column("familiarity")[rows]) ** _BY_NAMES
    return np.where(is_rare, by_names, _IN_BULK * by_names)
