"""Spectra that are copies, or nearly, of another compound's."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints
from engine.library.doubts.company import Company, Member
from engine.library.index.sketch import FEWEST_PEAKS_OF_A_COPY, SKETCH_SCALE, SKETCH_SIZE
from engine.spectrum import Spectrum

_COPY, _NEAR_COPY = 0.999, 0.985
_METHYLENE, _CLUSTER = 14, 5
_ALIKE_SKETCHES = 0.975 * SKETCH_SCALE**2
_MAIN_PLACES = 31
_NEARLY_TALLEST = 0.9
_AT_ONCE, _MOST_COMPARED = 256, 4096
_MOST_REPLICATES, _MOST_EXAMINED = 100, 3
"""Of the sketches most like one, so many are passed over and so many followed up."""


def copies_of_others(company: Company) -> Iterator[tuple[int, str]]:
    """Each such arrival's number in the company, and what is wrong. Of two, the later is named."""
    closest: dict[int, tuple[float, str]] = {}
    for member, earlier in _alike(company):
        new, other = company[member], company[earlier]
        likeness = _likeness(new.record.spectrum, other.record.spectrum)
        is_closer = likeness > closest.get(member, (0,))[0]
        if is_closer and likeness >= _needed(new, other) and not new.passes_for(other):
            closest[member] = likeness, other.label
    for member, (likeness, label) in closest.items():
        how = "a copy" if likeness >= _COPY else "nearly a copy"
        yield member, f"its spectrum is {how} of that of {label}"


def _needed(one: Member, other: Member) -> float:
    """Isomers and homologues may rightly be nearly alike. So may derivatives, whose formula is
    often their parent's, and hides such kinship."""
    a, b = one.record, other.record
    are_isomers = a.composition == b.composition if a.formula and b.formula else a.mw == b.mw
    heavier_by, ends_higher_by = (
        a.mw - b.mw,
        a.spectrum.extent.highest_mz - b.spectrum.extent.highest_mz,
    )
    are_homologues = abs(heavier_by) >= _METHYLENE and abs(ends_higher_by - heavier_by) < _CLUSTER
    may_be_kin = are_isomers or are_homologues or a.compound.derivative or b.compound.derivative
    return _COPY if may_be_kin else _NEAR_COPY


def _likeness(one: Spectrum, other: Spectrum) -> float:
    """The squared cosine of √(intensity × m/z), as in the search's match."""
    (our_mz, ours), (their_mz, theirs) = one.roots, other.roots
    shared, a, b = np.intersect1d(our_mz, their_mz, assume_unique=True, return_indices=True)
    overlap = ours[a] * theirs[b] @ shared
    return float(overlap**2 / ((ours**2 @ our_mz) * (theirs**2 @ their_mz)))


def _alike(company: Company) -> Iterator[tuple[int, int]]:
    """Arrivals, each with an earlier member of another structure whose sketch is like its own.

    Only sketches that are tallest at the same place are compared, and of very many such only
    those of a like centre. So the time grows no faster than the import does.
    """
    sketches = company.sketches()
    tallest, new = sketches.argmax(axis=1), sketches[company.first_new :]
    least = np.ceil(_NEARLY_TALLEST * new.max(axis=1)).astype(np.uint8)
    rows, places = np.nonzero(new >= least[:, None])
    has_enough = np.minimum(new, 1).sum(axis=1, dtype=np.uint16)[rows] >= FEWEST_PEAKS_OF_A_COPY
    for place in np.unique(places[has_enough]).tolist():
        asking, centres = _by_centre(
            sketches, rows[has_enough & (places == place)] + company.first_new
        )
        pool, pool_centres = _by_centre(sketches, np.flatnonzero(tallest == place))
        main = np.argsort(sketches[pool].sum(axis=0))[-_MAIN_PLACES:]
        ours, theirs = (_outlines(sketches[each], main) for each in (asking, pool))
        for start in range(0, len(asking) if len(pool) else 0, _AT_ONCE):
            some = slice(start, start + _AT_ONCE)
            middle = int(pool_centres.searchsorted(centres[some][len(centres[some]) // 2]))
            first = max(0, min(middle - _MOST_COMPARED // 2, len(pool) - _MOST_COMPARED))
            near = slice(first, first + _MOST_COMPARED)
            may_be = np.flatnonzero(ours[some] @ theirs[near].T >= _ALIKE_SKETCHES - 1)
            at, other_at = np.divmod(may_be, len(theirs[near]))
            is_later = asking[some][at] > pool[near][other_at]
            at, other_at = np.unique(at[is_later]), np.unique(other_at[is_later])
            yield from _closest(company, sketches, asking[some][at], pool[near][other_at])


def _outlines(sketches: NDArray[np.uint8], main: Ints) -> NDArray[np.float32]:
    """Each at the `main` places, and then the length of the rest.

    The product of two outlines is never below that of their sketches, and far quicker to work out.
    """
    rest = np.square(np.delete(sketches, main, axis=1), dtype=np.float32).sum(axis=1)
    return np.column_stack([sketches[:, main], np.sqrt(rest)])


def _closest(
    company: Company, sketches: NDArray[np.uint8], some: Ints, others: Ints
) -> Iterator[tuple[int, int]]:
    cosines = sketches[some].astype(np.float32) @ sketches[others].T.astype(np.float32)
    is_alike = (cosines >= _ALIKE_SKETCHES) & (others < some[:, None])
    for at in np.flatnonzero(is_alike.any(axis=1)).tolist():
        member, alike = int(some[at]), np.flatnonzero(is_alike[at])
        best_first = others[alike[np.argsort(-cosines[at, alike], kind="stable")]]
        own = _plain_identity(company, member)
        strangers = (
            x for x in best_first[:_MOST_REPLICATES].tolist() if _plain_identity(company, x) != own
        )
        yield from ((member, other) for other in islice(strangers, _MOST_EXAMINED))


def _by_centre(sketches: NDArray[np.uint8], members: Ints) -> tuple[Ints, Floats]:
    centres = np.square(sketches[members], dtype=np.float32) @ np.arange(
        SKETCH_SIZE, dtype=np.float32
    )
    order = np.argsort(centres, kind="stable")
    return members[order], centres[order]


def _plain_identity(company: Company, member: int) -> bytes:
    """Its skeleton, or else its names. That spares most replicates from being decoded."""
    return company.cell("structure", member).partition(b"/")[0] or company.cell("names", member)
