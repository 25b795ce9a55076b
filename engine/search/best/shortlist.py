"""The references worth a close look: those of the highest cosine between sketches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.sketch import SKETCH_SCALE, SKETCH_SIZE, folded
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import rows_holding
from engine.limits import MAX_MZ
from engine.scanned import Scanned
from engine.search.best.grid import sketches_of
from engine.spectrum import Spectrum

_FEWEST, _MOST = 16, 40
_MARGIN = 0.2
"""Past the fewest, a reference must be within this of the highest cosine."""
WITHOUT_HOPE = 8
"""The length of the list for a spectrum that no reference is fairly like."""
_CONVERTED_ROWS = 2048  # as floats, this many stay in the processor's cache
_SMALL_LIBRARY = 50_000
_CHECKED = 120
"""In a larger library sketches are alike by chance, so this many get the exact cosine."""
_SKETCHES_AT_ONCE = 128
_SCORES_AT_ONCE = 1 << 24
_STRIDE = 32
_LIGHT = 2
"""Heavy ions make a sketch. The start of a scan matters only to a spectrum that ends so near."""
_LEAST_SCORE = 1e-6


class Leaders(NamedTuple):
    """The rows most like one spectrum, the best first."""

    rows: Ints
    cosines: Floats

    def first(self, count: int) -> Ints:
        """In key order."""
        return np.sort(self.rows[:count])


def sketch_scores(snapshot: Snapshot, sketches: Floats) -> Iterator[Floats]:
    """Some sketches at a time, against every row. Each table is overwritten by the next."""
    stored = snapshot.column("sketch")
    at_once = min(_SKETCHES_AT_ONCE, max(1, _SCORES_AT_ONCE // max(len(stored), 1)))
    room = np.empty((min(at_once, len(sketches)), len(stored)), np.float32)
    for start in range(0, len(sketches), at_once):
        batch = sketches[start : start + at_once].astype(np.float32)
        first, last = np.flatnonzero(batch.any(axis=0) | (not batch.any()))[[0, -1]]
        used, scores = slice(first, last + 1), room[: len(batch)]
        if len(stored) <= _SMALL_LIBRARY:
            floats = snapshot.remembered("sketch floats", lambda: stored.astype(np.float32))
            np.matmul(batch[:, used], floats[:, used].T, out=scores)
        else:
            for row in range(0, len(stored), _CONVERTED_ROWS):
                rows = slice(row, row + _CONVERTED_ROWS)
                floats = stored[rows, used].astype(np.float32)
                np.matmul(batch[:, used], floats.T, out=scores[:, rows])
        if snapshot.scanned:
            cut_rows, cut = _cut_sketches(snapshot)
            scores[:, cut_rows] = batch[:, used] @ cut[:, used].T.astype(np.float32)
        yield scores


def _cut_sketches(snapshot: Snapshot) -> tuple[Ints, Ints]:
    """The rows that may have strong ions which were not scanned, and their sketches without."""
    scanned = snapshot.scanned
    kept: dict[Scanned, tuple[Ints, Ints]] = snapshot.remembered("cut sketches", dict)
    if (found := kept.get(scanned)) is None:
        top = snapshot.column("ions")["top"]
        is_cut = (top > (scanned.high or MAX_MZ)) | bool(scanned.ignored)
        is_cut |= top < _LIGHT * (scanned.low or 0)
        if scanned.high:  # a derivative's ions reach past the top that the 1986 rules give it
            is_cut[rows_holding(snapshot, "structure", b"+")] = True
        rows = np.flatnonzero(is_cut)
        cut = np.zeros((len(rows), SKETCH_SIZE), np.uint8)
        for start in range(0, len(rows), _CONVERTED_ROWS):
            some = slice(start, start + _CONVERTED_ROWS)
            peaks = snapshot.peaks("unit", rows[some])
            roots = peaks.intensity * scanned.keeps(peaks.mz).astype(float)
            cut[some] = np.round(
                SKETCH_SCALE * folded(len(peaks.counts), peaks.owner, peaks.mz, roots)
            )
        kept.clear()
        found = kept[scanned] = rows, cut
    return found


def leaders(
    snapshot: Snapshot, sketches: Floats, count: int, allowed: Mask | None
) -> Iterator[Leaders]:
    """For each sketch. Rows that share no peak with it are left out."""
    for scores in sketch_scores(snapshot, sketches):
        if allowed is not None:
            scores *= allowed
        scores[:, snapshot.hidden] = 0
        found = np.flatnonzero(scores >= _floors(scores, count))
        whose, rows = np.divmod(found, max(scores.shape[1], 1))
        cosines = scores.take(found).astype(float) / SKETCH_SCALE
        order = np.lexsort((-cosines, whose.astype(np.int16)))  # short integers sort sooner
        rows, cosines = rows[order], cosines[order]
        for start, end in pairwise(whose.searchsorted(np.arange(len(scores) + 1)).tolist()):
            kept = slice(start, min(end, start + count))
            yield Leaders(rows[kept], cosines[kept])


def _floors(scores: Floats, count: int) -> Floats | float:
    """For each sketch, a score that `count` rows reach, and not many more."""
    groups = scores.shape[1] // _STRIDE
    if groups <= 2 * count:
        return _LEAST_SCORE
    # The count-th greatest of the groups' maxima cannot exceed the count-th greatest score.
    maxima = scores[:, : groups * _STRIDE].reshape(len(scores), _STRIDE, groups).max(axis=1)
    floors: Floats = np.maximum(np.partition(maxima, -count)[:, [-count]], _LEAST_SCORE)
    return floors


def shortlists(
    snapshot: Snapshot, spectra: Sequence[Spectrum], allowed: Mask | None, fair_from: float = 0
) -> list[Ints]:
    """Each in key order. A spectrum whose highest cosine is under `fair_from` gets only a few."""
    # Unknowns of like mass go together, so that a batch of light ones reads few columns.
    order = sorted(range(len(spectra)), key=lambda at: int(spectra[at].unit.mz[-1]))
    sketches = sketches_of([spectra[at] for at in order])
    is_small, found = len(snapshot) <= _SMALL_LIBRARY, {}
    every = leaders(snapshot, sketches, _MOST if is_small else _CHECKED, allowed)
    for at, its in zip(order, every, strict=True):
        if not is_small:
            its = _by_exact_cosine(snapshot, spectra[at], its.first(_CHECKED))
        if not len(its.rows) or its.cosines[0] < fair_from:
            found[at] = its.first(WITHOUT_HOPE)
        else:
            found[at] = its.first(_worth_a_look(its.cosines) if is_small else _MOST)
    return [found[at] for at in range(len(spectra))]


def _worth_a_look(cosines: Floats) -> int:
    """Fewer where a few stand well clear of the rest. Like lengths can be examined together."""
    close = int(np.count_nonzero(cosines >= cosines[0] - _MARGIN))
    return max(_FEWEST, -(-close // 8) * 8)


def _by_exact_cosine(snapshot: Snapshot, spectrum: Spectrum, rows: Ints) -> Leaders:
    peaks, (mz, roots) = snapshot.peaks("unit", rows), spectrum.roots
    owner, weighted = peaks.owner, peaks.intensity * peaks.mz.astype(float)
    weighted *= snapshot.scanned.keeps(peaks.mz)
    unknown = np.bincount(mz, roots * mz, peaks.mz.max(initial=0) + 1)
    products = np.bincount(owner, weighted * unknown[peaks.mz], len(rows))
    cosines = products / np.sqrt(
        np.bincount(owner, weighted**2, len(rows)) * (unknown @ unknown) + 1e-9
    )
    order = np.argsort(-cosines, kind="stable")
    return Leaders(rows[order], cosines[order])
