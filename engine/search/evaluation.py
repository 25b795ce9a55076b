"""The report's evaluation: at what rank each method lists the right compound."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.library.columns import searchable
from engine.library.snapshot import Snapshot
from engine.progress import Progress, no_progress
from engine.record import Entry, Record
from engine.search.best.grid import compounds_at
from engine.search.results import SearchResult
from engine.search.searching import search_batch
from engine.search.settings import SearchSettings

RANKS = 15
SUCCESS_WITHIN = 5


@dataclass
class Evaluation:
    settings: SearchSettings
    unknowns: int = 0
    ranks: dict[str, Counter[int | None]] = field(default_factory=dict)
    """By method, how often the right compound had each rank; None where it was not listed."""
    scount_totals: list[int] = field(default_factory=lambda: [0] * 7)

    def within(self, method: str, first: int, last: int) -> int:
        return sum(self.ranks[method][rank] for rank in range(first, last + 1))

    @property
    def mean_scount(self) -> list[float]:
        return [total / max(self.unknowns, 1) for total in self.scount_totals]


def is_labelled(query: Entry) -> bool:
    return bool(query.field("Expected") or query.inchikey or query.cas or query.names)


def is_same_compound(query: Entry, hit: Record) -> bool:
    """By the surest label that both have."""
    expected = query.field("Expected")
    if expected:
        return (
            expected in (hit.cas, str(hit.key))
            or expected[:14] == (hit.inchikey or "")[:14]
            or _shares_name([expected], hit)
        )
    if query.inchikey and hit.inchikey:
        return query.inchikey[:14] == hit.inchikey[:14]
    return query.cas == hit.cas if query.cas and hit.cas else _shares_name(query.names, hit)


def _shares_name(names: Sequence[str], hit: Record) -> bool:
    return not set(map(searchable, names)).isdisjoint(map(searchable, hit.names))


def replicate_rows(snapshot: Snapshot) -> list[int]:
    rows: list[int] = np.flatnonzero(snapshot.column("compound")[:, 1] > 1).tolist()
    return rows


def evaluate(
    snapshot: Snapshot,
    queries: Sequence[Entry] | None,
    settings: SearchSettings,
    progress: Progress = no_progress,
) -> Evaluation:
    """Without queries, each record that has a replicate is searched with itself left out."""
    evaluation = Evaluation(settings, ranks={method: Counter() for method in settings.methods})
    own_rows = replicate_rows(snapshot) if queries is None else []
    total = len(own_rows) if queries is None else len(queries)
    settings = replace(settings, thresholds=settings.thresholds | {"listed": RANKS})
    for at in range(total):
        progress(at / total)
        entry = snapshot.record_at(own_rows[at]) if queries is None else queries[at]
        seen = snapshot.without(np.array(own_rows[at : at + 1], int))
        _count(evaluation, seen, search_batch(seen, [SearchResult(entry, settings)])[0])
    return evaluation


def _count(evaluation: Evaluation, snapshot: Snapshot, result: SearchResult) -> None:
    evaluation.unknowns += 1
    for at, count in enumerate(result.classic.scount if result.classic else ()):
        evaluation.scount_totals[at] += count
    for method, ranks in evaluation.ranks.items():
        rights = _rights(snapshot, result.unknown, result.listed_by(method))
        ranks[next((rank for rank, right in enumerate(rights, 1) if right), None)] += 1


def _rights(snapshot: Snapshot, query: Entry, hits: list[Record]) -> Iterator[bool]:
    if not len(snapshot.hidden):
        return (is_same_compound(query, hit) for hit in hits)
    rows = snapshot.keys.searchsorted([hit.key.value for hit in hits])
    (own,) = compounds_at(snapshot, snapshot.hidden).tolist()
    return (compound == own for compound in compounds_at(snapshot, rows).tolist())
