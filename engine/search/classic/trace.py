"""Why one record was, or was not, found: each filter's verdict and each peak's part."""

from dataclasses import dataclass

import numpy as np

from engine.key import UserKey
from engine.library.index.derived_items import STRONG_PEAK, Derived, derive
from engine.record import Record
from engine.search.best.results import BestTrace
from engine.search.classic.presearch import FILTERS, Presearch, cluster_distance
from engine.search.classic.scoring import Condition, Scores


@dataclass(frozen=True, slots=True)
class FilterVerdict:
    name: str
    passed: bool
    reason: str
    peaks: tuple[int, ...] = ()
    """If it failed, the m/z that decided it."""


@dataclass(frozen=True, slots=True)
class Trace:
    record: Record
    filters: tuple[FilterVerdict, ...]
    scores: Scores
    """Of this record alone, whether or not it passed the filters."""
    conditions: dict[str, list[Condition]]
    ranks: dict[str, int | None]
    """By method; None where it does not qualify."""
    best: BestTrace | None = None


def trace_key(presearch: Presearch, key: UserKey, ranks: dict[str, int | None]) -> Trace:
    snapshot = presearch.snapshot
    row = np.array([snapshot.row_of(key)])
    record, facing = snapshot.record(key), presearch.facing(row)
    derived, distance = derive(record), float(cluster_distance(snapshot, facing, row)[0])
    outcomes = [bool(passes(row)[0]) for passes in presearch.filters]
    reasons = _reasons(presearch, record, derived, distance)
    deciding = _deciding_peaks(presearch, record, derived)
    verdicts = tuple(
        FilterVerdict(name, passed, reason, () if passed else tuple(peaks))
        for name, passed, reason, peaks in zip(FILTERS, outcomes, reasons, deciding, strict=True)
    )
    if presearch.of_elements is not None:
        reason = f"{record.formula or 'no formula'}; only those {presearch.elements} are searched"
        verdicts = (
            FilterVerdict("ELEMENTS", bool(presearch.of_elements[row[0]]), reason),
            *verdicts,
        )
    scores = Scores(facing, snapshot.peaks("stored", row), presearch.limits)
    return Trace(record, verdicts, scores, {name: scores.conditions(name) for name in ranks}, ranks)


def _deciding_peaks(presearch: Presearch, record: Record, derived: Derived) -> list[list[int]]:
    """For each filter, supposing that it fails."""
    unknown, limits = presearch.unknown, presearch.limits
    stored, cluster = derived.stored, derived.cluster
    is_too_light = record.key.mw < presearch.mw_range[0]
    has_its_base = any(unknown.at[mz] >= limits.base_peak for mz in derived.base_peaks)
    strongest = max(cluster, key=cluster.__getitem__, default=0)

    def misfit(mz: int) -> float:
        found = int(unknown.at[mz]) / max(1, int(unknown.at[strongest]))
        return abs(cluster[mz] / cluster[strongest] - found)

    return [
        [unknown.top if is_too_light else max(stored, default=0)],
        [derived.molecular_ion],
        [max((mz for mz, height in stored.items() if height >= STRONG_PEAK), default=0)],
        [unknown.strong_top],
        [unknown.base] if has_its_base else derived.base_peaks,
        [
            mz
            for mz, need in _rearrangement_needs(presearch, derived).items()
            if unknown.at[mz] < need
        ],
        sorted(cluster, key=misfit, reverse=True)[:1],
    ]


def _rearrangement_needs(presearch: Presearch, derived: Derived) -> dict[int, float]:
    share = presearch.limits.rearrangement
    return {mz: min(200, share * height) for mz, height in derived.rearrangements.items()}


def _reasons(presearch: Presearch, record: Record, derived: Derived, distance: float) -> list[str]:
    unknown, limits = presearch.unknown, presearch.limits
    stored, molion = derived.stored, derived.molecular_ion
    strong_top = presearch.ions["strong_top"][presearch.snapshot.row_of(record.key)]

    base = ", ".join(f"{unknown.at[mz]} at BP {mz}" for mz in derived.base_peaks) or "no BP to meet"
    if presearch.clean:
        base += f"; reference {stored.get(unknown.base, 0)} at base {unknown.base}"
    needs = _rearrangement_needs(presearch, derived)
    rearranged = ", ".join(
        f"{unknown.at[mz]} at {mz} (needs {needs[mz]:g})"
        for mz in sorted(needs, key=lambda mz: unknown.at[mz] >= needs[mz])
    )
    cluster = " ".join(map(str, derived.cluster))
    return [
        "MW {}; the range is {} to {}".format(record.key.mw, *presearch.mw_range),
        f"the unknown has {unknown.at[molion]} at MOLION {molion}; needs {limits.molecular_ion:g}"
        if molion
        else "the reference has no MOLION",
        f"the reference's peaks of 50 or more reach {strong_top}; the limit is {unknown.top + 5}",
        f"the unknown's peaks of 50 or more reach {unknown.strong_top}; "
        f"the limit is {max(stored, default=0) + 3}"
        if presearch.clean
        else "skipped in this mode",
        f"needs {limits.base_peak:g}: unknown {base}",
        f"the unknown has {rearranged}" if rearranged else "the reference has no such peaks",
        f"d2 is {distance:.3f} over m/z {cluster}; the limit is {limits.isotope:g}"
        if cluster
        else "the reference has no isotope cluster",
    ]
