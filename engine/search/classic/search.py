"""The 1986 search: presearch, main search, and the search of a residual."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.arrays import Ints
from engine.library.snapshot import Snapshot
from engine.record import Record
from engine.search.best.grid import compounds_at
from engine.search.classic.presearch import Presearch
from engine.search.classic.results import ClassicSearch, SecondSearch
from engine.search.classic.scoring import Scores
from engine.search.classic.subtraction import betas_by_rule, subtract
from engine.search.classic.trace import trace_key
from engine.search.classic.unknown import Unknown
from engine.search.ranking import Hit, Obstacle, Ranking
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings

SCORES = ("ks", "pc", "k", "k_pct", "c_pct", "si")
FIRST_COMPONENTS = 5


def rank(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    return [_with_classic(snapshot, each) for each in results]


def _with_classic(snapshot: Snapshot, result: SearchResult) -> SearchResult:
    unknown, settings = Unknown(result.unknown.spectrum), result.settings
    classic = None if settings.mode == "M1" else classic_search(snapshot, unknown, settings)
    firsts = []
    if settings.mode == "M1" and settings.first:
        firsts = [snapshot.record(settings.first)]
    elif settings.mode == "M2":
        firsts = first_components(snapshot, unknown, settings)
    second = tuple(second_search(snapshot, unknown, first, settings) for first in firsts)
    main = classic or second[0].search
    rankings = result.rankings | (main.rankings if main else {})
    return replace(result, classic=classic, second=second, rankings=rankings)


def classic_search(snapshot: Snapshot, unknown: Unknown, settings: SearchSettings) -> ClassicSearch:
    presearch = Presearch(snapshot, unknown, settings)
    rows, scount = presearch.run()
    scores = Scores(unknown, snapshot.peaks("stored", rows), presearch.limits)
    record_at = cache(snapshot.record_at)
    traced_row = snapshot.row_of(settings.trace) if settings.trace else -1
    rankings, ranks = {}, {}
    for method in settings.classic_methods:
        order, obstacle = _qualified_in_order(scores, method)
        listed = order[: presearch.limits.listed]
        printed = {name: each[listed].tolist() for name, each in scores.printed(method).items()}
        hits = tuple(
            Hit(record_at(row), {name: each[place] for name, each in printed.items()})
            for place, row in enumerate(rows[listed].tolist())
        )
        rankings[method] = Ranking(hits, len(order), obstacle)
        ranks[method] = next(
            (int(at) + 1 for at in np.flatnonzero(rows[order] == traced_row)), None
        )
    trace = trace_key(presearch, settings.trace, ranks) if settings.trace else None
    return ClassicSearch(unknown.peaks, presearch.mw_range, scount, rankings, trace)


def first_components(
    snapshot: Snapshot, unknown: Unknown, settings: SearchSettings
) -> list[Record]:
    """Those that M2 tries: the first five by NIES, whichever methods are printed."""
    presearch = Presearch(snapshot, unknown, settings)
    rows, _ = presearch.run()
    order, _ = _qualified_in_order(
        Scores(unknown, snapshot.peaks("stored", rows), presearch.limits), "nies"
    )
    return list(snapshot.records_at(rows[order[:FIRST_COMPONENTS]]))


def second_search(
    snapshot: Snapshot, unknown: Unknown, first: Record, settings: SearchSettings
) -> SecondSearch:
    stored = snapshot.peaks("stored", np.array([snapshot.row_of(first.key)]))
    betas = betas_by_rule(unknown, stored, settings.limits)
    beta = betas[settings.beta] if isinstance(settings.beta, str) else settings.beta
    residual = subtract(unknown, stored, beta)
    fitted = subtract(unknown, stored, betas["least-squares"])
    left = float(fitted.intensity.sum() / unknown.intensity.sum()) if fitted else 0
    if residual is None:
        return SecondSearch(first, beta, None, None, betas, left)
    found = classic_search(snapshot, Unknown(residual), settings)
    return SecondSearch(first, beta, residual, found, betas, left, _rank_of(snapshot, first, found))


def _rank_of(snapshot: Snapshot, record: Record, found: ClassicSearch) -> int | None:
    """Its compound's best, by any method."""
    hits = [each for ranking in found.rankings.values() for each in enumerate(ranking.hits, 1)]
    keys = [record.key.value, *(hit.record.key.value for _, hit in hits)]
    own, *listed = compounds_at(snapshot, snapshot.keys.searchsorted(keys)).tolist()
    return min((at for (at, _), it in zip(hits, listed, strict=True) if it == own), default=None)


def _qualified_in_order(scores: Scores, method: str) -> tuple[Ints, Obstacle | None]:
    left: Ints = np.arange(len(scores.stored.counts))
    if not len(left):
        return left, None
    for condition in scores.conditions(method):
        values = condition.values[left]
        left = left[condition.met[left]]
        if not len(left):
            nearest = values.min() if condition.is_ceiling else values.max()
            return left, Obstacle(condition.threshold, condition.limit, float(nearest), len(values))
    return scores.order(method, left), None
