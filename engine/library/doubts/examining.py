"""All the checks of an import's spectra."""

from collections.abc import Iterator, Sequence

from engine.cas import cas_or_none, check_digit
from engine.library.doubts.cas_numbers import numbers_of_others
from engine.library.doubts.company import Arrival, Company
from engine.library.doubts.copies import copies_of_others
from engine.library.doubts.doubt import Concern, Doubt
from engine.library.doubts.heavy_peaks import unexplained_ions
from engine.library.index.prepared import Prepared
from engine.library.index.quality import protonation_remark
from engine.library.index.snapshot import Snapshot
from engine.problems import Kind


def doubts_about(arrivals: Sequence[Arrival], before: Snapshot | None) -> list[Doubt]:
    """In the order of the files. `before` is the library without them; None if there is none."""
    if not arrivals:
        return []
    company = Company(before, arrivals)
    found: list[tuple[int, Concern, str]] = [
        (at, *each) for at, arrival in enumerate(arrivals) for each in _by_itself(arrival.prepared)
    ]
    first = company.first_new
    found += [(at - first, "cas_of_another", why) for at, why in numbers_of_others(company)]
    found += [(at - first, "spectrum_of_another", why) for at, why in copies_of_others(company)]
    return [
        _doubt(arrivals[at], concern, cause)
        for at, concern, cause in sorted(found, key=lambda each: each[0])
    ]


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
