"""The compounds that each component may be, by its spectrum alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.index import read_column
from engine.library.sketch import SKETCH_SCALE
from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.search.best.grid import compounds_at, sketches_of
from engine.search.best.results import BestMatch
from engine.search.best.shortlist import leading_rows, shortlists, sketch_scores
from engine.search.best.single import best_matches

_ALL = 1000
_BY_RETENTION = 8
_LEAST_COSINE = 0.5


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


def candidates_of(
    snapshot: Snapshot,
    unknowns: Sequence[Entry],
    indices: tuple[Floats, Floats] | None = None,
) -> list[Candidates]:
    """With the unknowns' `indices` and their uncertainties, compounds that elute there get a look.

    Otherwise a homologue with a poor reference would be crowded out by those with better ones.
    """
    if not unknowns:
        return []
    spectra, standing = [each.spectrum for each in unknowns], snapshot.column("standing")
    listed = shortlists(snapshot, spectra, None)
    if indices is not None:
        expected, variance = standing["ri"].copy(), standing["ri_sd"] ** 2
        for at, scores in enumerate(sketch_scores(snapshot, sketches_of(spectra))):
            alike = scores >= _LEAST_COSINE * SKETCH_SCALE
            alike[listed[at]] = False
            alike &= (expected - indices[0][at]) ** 2 < 4 * (variance + indices[1][at] ** 2)
            more = leading_rows(snapshot, scores * alike, _BY_RETENTION, None)
            listed[at] = np.union1d(listed[at], more)
    found = best_matches(snapshot, unknowns, listed, _ALL, from_a_run=True)
    return [_pooled(snapshot, each) for each in found]


def _pooled(snapshot: Snapshot, best: BestMatch) -> Candidates:
    """Libraries file one derivative under several formulas and names. They are one candidate."""
    rows = snapshot.keys.searchsorted([hit.key.value for hit in best.hits]).astype(int)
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
    )


def lines_of(snapshot: Snapshot, column: str) -> list[bytes]:
    return snapshot.remembered(
        f"{column} lines", lambda: read_column(snapshot.txn, column).split(b"\n")
    )
