"""The match of two spectra, outside any search."""

import numpy as np

from engine.record import Entry
from engine.scanned import Scanned
from engine.search.best.features import compare_one, on_match_scale


def match_between(
    unknown: Entry, reference: Entry, scanned: Scanned | None = None
) -> tuple[int, int]:
    """The match and the reverse match that a search would give, each from 0 to 999."""
    spectra = (unknown.spectrum.roots, reference.spectrum.roots)
    mz = np.union1d(spectra[0][0], spectra[1][0])
    roots = np.zeros((2, len(mz)))
    for row, (its_mz, its_roots) in zip(roots, spectra, strict=True):
        row[mz.searchsorted(its_mz)] = its_roots
    if scanned:
        roots *= scanned.keeps(mz)
        roots /= roots.max(axis=1, keepdims=True) + 1e-12
    comparison = compare_one(mz, roots[0], roots[1:], np.array([reference.mw]))
    return int(on_match_scale(comparison.match)[0]), int(on_match_scale(comparison.reverse)[0])
