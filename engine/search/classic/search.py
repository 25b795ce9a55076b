"""The 1986 search: presearch, main search, and the search of a residual."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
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
from engine.search.classic.unknown import Facing, Unknown
from engine.search.ranking import Hit, Obstacle, Ranking
from engine.search.results import SearchResult
from engine.search.settings import BETA_RULES, SearchSettings, Thresholds
from engine.spectrum import Spectrum

SCORES = ("ks", "pc", "k", "k_pct", "c_pct", "si")
FIRST_COMPONENTS = 5
# Under half a unit of the unknown's scale there is only rounding, which rescaling would blow up.
_NOTHING = 0.5
_CLEARLY_LESS = 0.9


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
        orders = {each: scores.order(each) for each in settings.classic_methods}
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
    order = scores.order("nies")
    return list(snapshot.records_at(rows[order[:FIRST_COMPONENTS]]))


def second_search(
    snapshot: Snapshot, unknown: Unknown, first: Record, settings: SearchSettings
) -> SecondSearch:
    stored = snapshot.peaks("stored", np.array([snapshot.row_of(first.key)]))
    betas = _betas_by_rule(unknown, stored, settings.limits)
    beta = betas[settings.beta] if isinstance(settings.beta, str) else settings.beta
    fit, rho_min = betas["least-squares"], betas["rho-min"]

    @cache
    def searched(factor: float) -> ClassicSearch | None:
        rest = _subtract(unknown, stored, factor)
        return next(classic_searches(snapshot, [Unknown(rest)], settings)) if rest else None

    fitted, found = _subtract(unknown, stored, fit), searched(beta)
    left = float(fitted.intensity.sum() / unknown.intensity.sum()) if fitted else 0
    foreign = float(1 - unknown.at[stored.mz].sum() / unknown.intensity.sum())
    ranks = [_rank_of(snapshot, first, each) for each in (found.rankings.values() if found else ())]
    again = min(filter(None, ranks), default=None)
    residual = _subtract(unknown, stored, beta)
    second = SecondSearch(first, beta, residual, found, betas, left, foreign, again)
    if beta < fit and again:
        smaller = found
    elif beta >= fit and second.looks_alike and 0 < rho_min <= _CLEARLY_LESS * fit:
        smaller = searched(rho_min)
    else:
        return second
    return replace(second, lost_by_fit=_lost(snapshot, first, smaller, searched(fit)))


def _lost(
    snapshot: Snapshot, first: Record, smaller: ClassicSearch | None, fitted: ClassicSearch | None
) -> Record | None:
    """The new compound that a smaller beta lists first, if least squares has it not within five."""
    for method, ranking in smaller.rankings.items() if smaller else ():
        if ranking.hits:
            leader = ranking.hits[0].record
            place = _rank_of(snapshot, leader, fitted.rankings[method]) if fitted else None
            is_kept = place is not None and place <= FIRST_COMPONENTS
            return None if is_kept or _rank_of(snapshot, first, ranking) == 1 else leader
    return None


def _rank_of(snapshot: Snapshot, record: Record, ranking: Ranking) -> int | None:
    """Its compound's best."""
    keys = [record.key.value, *(hit.record.key.value for hit in ranking.hits)]
    own, *listed = compounds_at(snapshot, snapshot.keys.searchsorted(keys)).tolist()
    return listed.index(own) + 1 if own in listed else None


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
    rho_min = float(Matching(Facing.of([unknown], [1]), first, limits).rho_min[0, 0])
    return dict(zip(BETA_RULES, (fitted, rho_min, max(rho_min, 0.5)), strict=True))


def _subtract(unknown: Unknown, first: PeakLists, beta: float) -> Spectrum | None:
    """The residual on the unknown's scale, or None if nothing is left."""
    left = unknown.at.astype(float)
    left[first.mz] -= beta * first.intensity
    mz = np.flatnonzero(left > 0)
    return Spectrum(mz, left[mz]) if left.max() >= _NOTHING else None
