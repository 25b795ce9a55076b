"""The compounds that each component may be, by its spectrum alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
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
    found = []
    for best in best_matches(snapshot, unknowns, listed, _ALL, from_a_run=True):
        rows = snapshot.keys.searchsorted([hit.key.value for hit in best.hits]).astype(int)
        match = np.array([hit.match for hit in best.hits], int)
        chances = np.array([hit.probability for hit in best.hits], float)
        index, sd = (standing[name][rows].astype(float) for name in ("ri", "ri_sd"))
        found.append(
            Candidates(best, rows, compounds_at(snapshot, rows), match, chances, index, sd)
        )
    return found
