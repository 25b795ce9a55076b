"""Unknowns as far as they were scanned."""

from collections.abc import Sequence
from dataclasses import replace

from engine.arrays import Ints, Mask
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.search.best.shortlist import shortlists


def seen_and_shortlisted(
    snapshot: Snapshot, unknowns: Sequence[Entry], allowed: Mask | None, fair_from: float = 0
) -> tuple[list[Entry], list[Ints]]:
    """One that has no peak left gets no candidates."""
    spectra = [each.spectrum for each in unknowns]
    if not snapshot.scanned:
        return list(unknowns), shortlists(snapshot, spectra, allowed, fair_from)
    cut = list(map(snapshot.scanned.cut, spectra))
    seen = [
        each if its is None or its is each.spectrum else replace(each, spectrum=its)
        for each, its in zip(unknowns, cut, strict=True)
    ]
    rows = shortlists(snapshot, [each.spectrum for each in seen], allowed, fair_from)
    return seen, [its if left else its[:0] for its, left in zip(rows, cut, strict=True)]
