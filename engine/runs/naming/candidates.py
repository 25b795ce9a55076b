"""The compounds that each component may be, by its spectrum alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.index import read_column
from engine.library.sketch import SKETCH_SCALE
from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.runs.naming.elution_curve import PeakIndices
from engine.search.best.grid import compounds_at, sketches_of
from engine.search.best.results import BestMatch
from engine.search.best.shortlist import shortlists, sketch_scores
from engine.search.best.single import best_matches
from engine.spectrum import Spectrum

_ALL = 1000
_HOPE_FROM = float(__import__("os").environ.get("H", 0))
_BY_RETENTION = 8
_LEAST_COSINE = 0.6
_BEHIND = 0.2 * SKETCH_SCALE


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
    shortlist: Ints
    """All the rows that were examined."""


def candidates_of(snapshot: Snapshot, unknowns: Sequence[Entry]) -> list[Candidates]:
    if not unknowns:
        return []
    listed = shortlists(snapshot, [each.spectrum for each in unknowns], None, _HOPE_FROM)
    return _examined(snapshot, unknowns, listed)


def with_those_that_elute(
    snapshot: Snapshot, spectra: Sequence[Spectrum], found: Sequence[Candidates], at: PeakIndices
) -> list[Candidates]:
    """Compounds that should elute at each peak get a look too, if their spectra are at all alike.

    Otherwise a homologue with a poor reference would be crowded out by those with better ones.
    """
    standing, longer = snapshot.column("standing"), {}
    for peak, scores in enumerate(
        chain.from_iterable(sketch_scores(snapshot, sketches_of(spectra)))
    ):
        listed = found[peak].shortlist
        least = max(_LEAST_COSINE * SKETCH_SCALE, scores[listed].max(initial=0) - _BEHIND)
        rows = np.setdiff1d(np.flatnonzero(scores >= least), listed, assume_unique=True)
        rows = rows[~np.isin(rows, snapshot.hidden)] if len(snapshot.hidden) else rows
        apart, sd = standing["ri"][rows] - at.index[peak], standing["ri_sd"][rows]
        rows = rows[apart**2 < 4 * (sd**2 + at.sd[peak] ** 2)]
        if len(rows):
            longer[peak] = np.union1d(listed, rows[np.argsort(-scores[rows])[:_BY_RETENTION]])
    unknowns = [Entry(spectrum=spectra[peak]) for peak in longer]
    anew = dict(zip(longer, _examined(snapshot, unknowns, list(longer.values())), strict=True))
    return [anew.get(peak, each) for peak, each in enumerate(found)]


def _examined(
    snapshot: Snapshot, unknowns: Sequence[Entry], listed: list[Ints]
) -> list[Candidates]:
    found = best_matches(snapshot, unknowns, listed, _ALL, from_a_run=True)
    return [_pooled(snapshot, *each) for each in zip(found, listed, strict=True)]


def _pooled(snapshot: Snapshot, best: BestMatch, shortlist: Ints) -> Candidates:
    """Libraries file one derivative under several formulas and names. They are one candidate."""
    rows = snapshot.keys.searchsorted([hit.key_value for hit in best.hits]).astype(int)
    structures = lines_of(snapshot, "structure")
    first_seen: dict[bytes, int] = snapshot.remembered("derivatives seen", dict)
    compounds = compounds_at(snapshot, rows)
    for at, row in enumerate(rows.tolist()):
        structure, is_derivative, _ = structures[row].partition(b"+")
        if is_derivative and not structure.startswith(b"/"):
            compounds[at] = first_seen.setdefault(structure, int(compounds[at]))
    _, leaders, members = np.unique(compounds, return_index=True, return_inverse=True)
    chances = np.bincount(members, [hit.probability for hit in best.hits], len(leaders)).astype(
        float
    )
    order = np.argsort(-chances, kind="stable")
    hits, rows = tuple(best.hits[at] for at in leaders[order].tolist()), rows[leaders[order]]
    standing = snapshot.column("standing")[rows]
    return Candidates(
        replace(best, hits=hits),
        rows,
        compounds[leaders[order]],
        np.array([hit.match for hit in hits], int),
        chances[order],
        standing["ri"].astype(float),
        standing["ri_sd"].astype(float),
        shortlist,
    )


def lines_of(snapshot: Snapshot, column: str) -> list[bytes]:
    return snapshot.remembered(
        f"{column} lines", lambda: read_column(snapshot.txn, column).split(b"\n")
    )
