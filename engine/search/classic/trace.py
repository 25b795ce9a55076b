"""Why one record was, or was not, found: each filter's verdict and each peak's part."""

from dataclasses import dataclass

import numpy as np

from engine.key import UserKey
from engine.library.index.derived_items import derive
from engine.record import Record
from engine.search.best.results import BestTrace
from engine.search.classic.presearch import FILTERS, Presearch, cluster_distance
from engine.search.classic.scoring import Condition, Scores


@dataclass(frozen=True, slots=True)
class FilterVerdict:
    name: str
    passed: bool
    reason: str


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
    record = snapshot.record(key)
    reasons = _reasons(
        presearch, record, float(cluster_distance(snapshot, presearch.facing(row), row)[0])
    )
    verdicts = tuple(
        FilterVerdict(name, bool(passes(row)[0]), reason)
        for name, passes, reason in zip(FILTERS, presearch.filters, reasons, strict=True)
    )
    if presearch.of_elements is not None:
        reason = f"{record.formula or 'no formula'}; only those {presearch.elements} are searched"
        verdicts = (
            FilterVerdict("ELEMENTS", bool(presearch.of_elements[row[0]]), reason),
            *verdicts,
        )
    scores = Scores(presearch.facing(row), snapshot.peaks("stored", row), presearch.limits)
    return Trace(record, verdicts, scores, {name: scores.conditions(name) for name in ranks}, ranks)


def _reasons(presearch: Presearch, record: Record, distance: float) -> list[str]:
    unknown, limits, derived = presearch.unknown, presearch.limits, derive(record)
    stored, molion = derived.stored, derived.molecular_ion
    strong_top = presearch.ions["strong_top"][presearch.snapshot.row_of(record.key)]

    base = ", ".join(f"{unknown.at[mz]} at BP {mz}" for mz in derived.base_peaks) or "no BP to meet"
    if presearch.clean:
        base += f"; the reference has {stored.get(unknown.base, 0)} at base {unknown.base}"
    rearranged = ", ".join(
        f"{unknown.at[mz]} at {mz} (needs {min(200, limits.rearrangement * intensity):g})"
        for mz, intensity in derived.rearrangements.items()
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
        f"the unknown has {base}; needs {limits.base_peak:g}",
        f"the unknown has {rearranged}" if rearranged else "the reference has no such peaks",
        f"d2 is {distance:.3f} over m/z {cluster}; the limit is {limits.isotope:g}"
        if cluster
        else "the reference has no isotope cluster",
    ]
