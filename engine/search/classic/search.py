"""The 1986 search: presearch, main search, and the search of a residual."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, repeat

import numpy as np

from engine.arrays import Ints, Mask
from engine.library.index.snapshot import PeakLists, Snapshot
from engine.record import Record
from engine.search.best.grid import compounds_at
from engine.search.classic.matching import Matching
from engine.search.classic.presearch import Presearch, Survivors, survivors
from engine.search.classic.results import ClassicSearch, SecondSearch
from engine.search.classic.scoring import Condition, Scores
from engine.search.classic.trace import trace_key
from engine.search.classic.unknown import Unknown, facing_one
from engine.search.ranking import Hit, Obstacle, Ranking
from engine.search.results import SearchResult
from engine.search.settings import BETA_RULES, SearchSettings, Thresholds
from engine.spectrum import Spectrum

SCORES = ("ks", "pc", "k", "k_pct", "c_pct", "si")
FIRST_COMPONENTS = 5
# Under half a unit of the unknown's scale there is only rounding, which rescaling would blow up.
_NOTHING = 0.5


def rank(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    unknowns, settings = [Unknown(each.unknown.spectrum) for each in results], results[0].settings
    found = (
        repeat(None) if settings.mode == "M1" else classic_searches(snapshot, unknowns, settings)
    )
    return [_with_classic(snapshot, *each) for each in zip(results, unknowns, found, strict=False)]


def _with_classic(
    snapshot: Snapshot, result: SearchResult, unknown: Unknown, classic: ClassicSearch | None
) -> SearchResult:
    settings, firsts = result.settings, []
    if settings.mode == "M1" and settings.first:
        firsts = [snapshot.record(settings.first)]
    elif settings.mode == "M2":
        firsts = first_components(snapshot, unknown, settings)
    second = tuple(second_search(snapshot, unknown, first, settings) for first in firsts)
    main = classic or second[0].search
    rankings = result.rankings | (main.rankings if main else {})
    return replace(result, classic=classic, second=second, rankings=rankings)


def classic_searches(
    snapshot: Snapshot, unknowns: Sequence[Unknown], settings: SearchSettings
) -> Iterator[ClassicSearch]:
    for batch in survivors(Presearch(snapshot, each, settings) for each in unknowns):
        scores = Scores(batch.facing, snapshot.peaks("stored", batch.rows), settings.limits)
        orders = {each: _qualified_in_order(scores, each) for each in settings.classic_methods}
        rankings = {
            method: _rankings(snapshot, batch, scores, method, order)
            for method, order in orders.items()
        }
        for at, presearch in enumerate(batch.presearches):
            trace = None
            if settings.trace:
                row = snapshot.row_of(settings.trace)
                ranks = {name: _place(batch, order, at, row) for name, order in orders.items()}
                trace = trace_key(presearch, settings.trace, ranks)
            its_own = {method: each[at] for method, each in rankings.items()}
            peaks, scount = presearch.unknown.peaks, batch.scounts[at]
            yield ClassicSearch(peaks, presearch.mw_range, scount, its_own, trace)


def _rankings(
    snapshot: Snapshot, batch: Survivors, scores: Scores, method: str, order: Ints
) -> list[Ranking]:
    """One for each unknown of the batch."""
    whose, most = batch.facing.whose, scores.limits.listed
    selected = np.bincount(whose[order], minlength=len(batch.presearches))
    listed = order[np.arange(len(order)) - (selected.cumsum() - selected).repeat(selected) < most]
    printed = scores.printed(method)
    lines = zip(*(each[listed].tolist() for each in printed.values()), strict=True)
    hits = (
        Hit(stored.record, dict(zip(printed, line, strict=True)))
        for stored, line in zip(snapshot.stored_at(batch.rows[listed]), lines, strict=True)
    )
    conditions = [(each, each.met) for each in scores.conditions(method)]
    return [
        Ranking(tuple(islice(hits, min(count, most))), count)
        if count
        else Ranking((), 0, _obstacle(conditions, np.flatnonzero(whose == at)))
        for at, count in enumerate(selected.tolist())
    ]


def _place(batch: Survivors, order: Ints, unknown: int, row: int) -> int | None:
    rows = batch.rows[order[batch.facing.whose[order] == unknown]]
    return next((int(at) + 1 for at in np.flatnonzero(rows == row)), None)


def first_components(
    snapshot: Snapshot, unknown: Unknown, settings: SearchSettings
) -> list[Record]:
    """Those that M2 tries: the first five by NIES, whichever methods are printed."""
    ((_, rows, facing, _),) = survivors([Presearch(snapshot, unknown, settings)])
    scores = Scores(facing, snapshot.peaks("stored", rows), settings.limits)
    order = _qualified_in_order(scores, "nies")
    return list(snapshot.records_at(rows[order[:FIRST_COMPONENTS]]))


def second_search(
    snapshot: Snapshot, unknown: Unknown, first: Record, settings: SearchSettings
) -> SecondSearch:
    stored = snapshot.peaks("stored", np.array([snapshot.row_of(first.key)]))
    betas = _betas_by_rule(unknown, stored, settings.limits)
    beta = betas[settings.beta] if isinstance(settings.beta, str) else settings.beta
    residual = _subtract(unknown, stored, beta)
    fitted = _subtract(unknown, stored, betas["least-squares"])
    left = float(fitted.intensity.sum() / unknown.intensity.sum()) if fitted else 0
    foreign = float(1 - unknown.at[stored.mz].sum() / unknown.intensity.sum())
    if residual is None:
        return SecondSearch(first, beta, None, None, betas, left, foreign)
    (found,) = classic_searches(snapshot, [Unknown(residual)], settings)
    again = _rank_of(snapshot, first, found)
    return SecondSearch(first, beta, residual, found, betas, left, foreign, again)


def _rank_of(snapshot: Snapshot, record: Record, found: ClassicSearch) -> int | None:
    """Its compound's best, by any method."""
    hits = [each for ranking in found.rankings.values() for each in enumerate(ranking.hits, 1)]
    keys = [record.key.value, *(hit.record.key.value for _, hit in hits)]
    own, *listed = compounds_at(snapshot, snapshot.keys.searchsorted(keys)).tolist()
    return min((at for (at, _), it in zip(hits, listed, strict=True) if it == own), default=None)


def _qualified_in_order(scores: Scores, method: str) -> Ints:
    qualifies = np.logical_and.reduce([each.met for each in scores.conditions(method)])
    return scores.order(method, np.flatnonzero(qualifies))


def _obstacle(conditions: list[tuple[Condition, Mask]], left: Ints) -> Obstacle | None:
    for condition, met in conditions if len(left) else ():
        values, left = condition.values[left], left[met[left]]
        if not len(left):
            nearest = values.min() if condition.is_ceiling else values.max()
            return Obstacle(condition.threshold, condition.limit, float(nearest), len(values))
    return None


def _betas_by_rule(unknown: Unknown, first: PeakLists, limits: Thresholds) -> dict[str, float]:
    squares = int(first.intensity @ first.intensity)
    fitted = int(unknown.at[first.mz] @ first.intensity) / max(squares, 1)
    rho_min = float(Matching(facing_one(unknown, first), first, limits).rho_min[0, 0])
    return dict(zip(BETA_RULES, (fitted, rho_min, max(rho_min, 0.5)), strict=True))


def _subtract(unknown: Unknown, first: PeakLists, beta: float) -> Spectrum | None:
    """The residual on the unknown's scale, or None if nothing is left."""
    left = unknown.at.astype(float)
    left[first.mz] -= beta * first.intensity
    mz = np.flatnonzero(left > 0)
    return Spectrum(mz, left[mz]) if left.max() >= _NOTHING else None
