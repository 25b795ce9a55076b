"""All the checks of an import's spectra."""

import sys
from array import array
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.cas import cas_or_none, check_digit
from engine.key import UserKey
from engine.library.batches import Shelf
from engine.library.doubts.cas_numbers import numbers_of_others
from engine.library.doubts.company import Arrival, Company
from engine.library.doubts.copies import copies_of_others
from engine.library.doubts.doubt import Concern, Doubt
from engine.library.doubts.heavy_peaks import unexplained_ions
from engine.library.index.prepared import Prepared
from engine.library.index.quality import protonation_remark
from engine.library.index.snapshot import Snapshot
from engine.problems import Kind

_IN_COMPANY: dict[Concern, Callable[[Company], Iterator[tuple[int, str]]]] = {
    "cas_of_another": numbers_of_others,
    "spectrum_of_another": copies_of_others,
}


def doubts_about(new: Shelf, keys: Sequence[UserKey], before: Snapshot | None) -> list[Doubt]:
    """In the order of the files. `before` is the library without them; None if there is none."""
    if not new:
        return []
    company, found, places = Company(before, new, keys), list[Doubt](), array("q")

    def note(at: int, arrival: Arrival, concern: Concern, cause: str) -> None:
        found.append(_doubt(arrival, concern, sys.intern(cause)))
        places.append(at)

    for at, arrival in enumerate(company.admitting()):
        for each in _by_itself(arrival.prepared):
            note(at, arrival, *each)
    for concern, check in _IN_COMPANY.items():
        for member, cause in check(company):
            note(at := member - company.first_new, company.arrival(at), concern, cause)
    return [found[each] for each in np.argsort(places, kind="stable")]


def _doubt(arrival: Arrival, concern: Concern, cause: str) -> Doubt:
    name = arrival.prepared.name or ""
    return Doubt(
        arrival.bare_place, cause, Kind.REMARK, name=name, concern=concern, key=arrival.key
    )


def _by_itself(prepared: Prepared) -> Iterator[tuple[Concern, str]]:
    digits = b"" if prepared.owns_its_cas else prepared.cells["cas"].strip()
    cas = cas_or_none(digits.decode()) if digits else None
    if cas and (digit := check_digit(cas)) != cas[-1]:
        yield "check_digit", f"{cas} is no CAS number: its check digit would be {digit}"
    if prepared.contradiction:
        yield "structure", prepared.contradiction
    if prepared.looks_like_ci:  # which also explains any heavy peaks, as the gas's adducts
        yield "ionisation", protonation_remark(prepared.wanted_key.mw)
    elif prepared.unexplained and (cause := unexplained_ions(prepared.record())):
        yield "heavy_peaks", cause
