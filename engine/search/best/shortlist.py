"""The references worth a close look: those of the highest cosine between sketches."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.sketch import SKETCH_SCALE
from engine.library.snapshot import Snapshot
from engine.search.best.grid import sketches_of
from engine.spectrum import Spectrum

_FEWEST, _MOST = 16, 40
_MARGIN = 0.2
"""Past the fewest, a reference must be within this of the highest cosine."""
_CONVERTED_ROWS = 2048  # as floats, this many stay in the processor's cache
_SMALL_LIBRARY = 50_000
_CHECKED = 120
"""In a larger library sketches are alike by chance, so this many get the exact cosine."""
_SCORES_AT_ONCE = 1 << 24
_STRIDE = 32


def sketch_scores(snapshot: Snapshot, sketches: Floats) -> Iterator[Floats]:
    """For each sketch, its score against every row, which holds until the next is asked for."""
    stored = snapshot.column("sketch")
    at_once = max(1, _SCORES_AT_ONCE // max(len(stored), 1))
    room = np.empty((min(at_once, len(sketches)), len(stored)), np.float32)
    for start in range(0, len(sketches), at_once):
        batch = sketches[start : start + at_once].astype(np.float32)
        scores = room[: len(batch)]
        if len(stored) <= _SMALL_LIBRARY:
            floats = snapshot.remembered("sketch floats", lambda: stored.astype(np.float32))
            np.matmul(batch, floats.T, out=scores)
        else:
            first, last = np.flatnonzero(batch.any(axis=0) | (not batch.any()))[[0, -1]]
            used = slice(first, last + 1)
            for row in range(0, len(stored), _CONVERTED_ROWS):
                rows = slice(row, row + _CONVERTED_ROWS)
                np.matmul(
                    batch[:, used], stored[rows, used].astype(np.float32).T, out=scores[:, rows]
                )
        yield from scores


def leading_rows(snapshot: Snapshot, scores: Floats, count: int, allowed: Mask | None) -> Ints:
    """In key order. Rows that share no peak with the unknown are left out."""
    if allowed is not None:
        scores = scores * allowed
    if len(snapshot.hidden):
        scores = scores.copy()
        scores[snapshot.hidden] = 0
    floor = 1e-6
    if len(scores) > 2 * count * _STRIDE:
        # The count-th greatest of the groups' maxima cannot exceed the count-th greatest score.
        maxima = scores[: len(scores) // _STRIDE * _STRIDE].reshape(_STRIDE, -1).max(axis=0)
        floor = max(floor, np.partition(maxima, -count)[-count])
    rows: Ints = (scores >= floor).nonzero()[0]
    if len(rows) > count:
        rows = _highest(rows, scores[rows], count)
    return rows


def shortlist(snapshot: Snapshot, scores: Floats, allowed: Mask | None) -> Ints:
    """Fewer where a few stand well clear of the rest. Like lengths can be examined together."""
    rows = leading_rows(snapshot, scores, _MOST, allowed)
    its_scores = scores[rows]
    close = int((its_scores >= its_scores.max(initial=0) - _MARGIN * SKETCH_SCALE).sum())
    count = max(_FEWEST, -(-close // 8) * 8)
    return _highest(rows, its_scores, count)


def shortlists(snapshot: Snapshot, spectra: Sequence[Spectrum], allowed: Mask | None) -> list[Ints]:
    # Unknowns of like mass go together, so that a batch of light ones reads few columns.
    order = sorted(range(len(spectra)), key=lambda at: spectra[at].unit.mz[-1])
    all_scores = sketch_scores(snapshot, sketches_of([spectra[at] for at in order]))
    found = {
        at: shortlist(snapshot, scores, allowed)
        if len(snapshot) <= _SMALL_LIBRARY
        else _by_exact_cosine(
            snapshot, spectra[at], leading_rows(snapshot, scores, _CHECKED, allowed)
        )
        for at, scores in zip(order, all_scores, strict=True)
    }
    return [found[at] for at in range(len(spectra))]


def _by_exact_cosine(snapshot: Snapshot, spectrum: Spectrum, rows: Ints) -> Ints:
    peaks, (mz, roots) = snapshot.peaks("unit", rows), spectrum.roots
    owner, weighted = peaks.owner, peaks.intensity * peaks.mz.astype(float)
    unknown = np.bincount(mz, roots * mz, peaks.mz.max(initial=0) + 1)
    products = np.bincount(owner, weighted * unknown[peaks.mz], len(rows))
    cosines = products / np.sqrt(np.bincount(owner, weighted**2, len(rows)))
    return _highest(rows, cosines, _MOST)


def _highest(rows: Ints, scores: Floats, count: int) -> Ints:
    """In key order."""
    return np.sort(rows[np.argsort(-scores, kind="stable")[:count]])
