"""The report's evaluation: at what rank each method lists the right compound."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Ints
from engine.errors import counted
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot
from engine.progress import Progress, no_progress
from engine.record import Entry
from engine.search.best.results import BestHit
from engine.search.classic.biemann import score_biemann
from engine.search.classic.presearch import Presearch
from engine.search.classic.unknown import Facing, Unknown
from engine.search.filter_study import FilterStudy
from engine.search.poisk.study import PoiskTrial, add_poisk_trials, new_poisk_trials
from engine.search.presearch_trial import PresearchTrial, add_trials, new_trials
from engine.search.ranking import Ranking, Scored
from engine.search.results import SearchResult
from engine.search.right_answers import replicate_rows, replicates_of, right_rows
from engine.search.searching import search_batch
from engine.search.settings import Mode, SearchSettings
from engine.search.shared_ranks import RANKS, first_right

_Keys = set[int]


@dataclass
class Evaluation:
    """Of so many `unknowns`: `ranks["best"][1]` is how many `best` got right at rank 1."""

    settings: SearchSettings
    mode: Mode
    """Apart from the settings, since in M1 each mixture has its own first component."""
    unknowns: int = 0
    mixtures: int = 0
    absent: int = 0
    """Unknowns that cannot succeed, since the library lacks their compound."""
    ranks: dict[str, Counter[int | None]] = field(default_factory=dict)
    """By method, how often the right answer had each rank; None where it was not listed."""
    study: FilterStudy = field(default_factory=FilterStudy)
    presearch_trials: list[PresearchTrial] = field(default_factory=list)
    """With no filter, with each alone and with all, if that was asked for."""
    poisk_trials: list[PoiskTrial] = field(default_factory=list)
    """By mode and weight, if POISK is among the methods. Mixtures have no part in it."""

    def within(self, method: str, first: int, last: int) -> int:
        return sum(self.ranks[method][rank] for rank in range(first, last + 1))

    def __repr__(self) -> str:
        firsts = ", ".join(f"{method} {ranks[1]}" for method, ranks in self.ranks.items())
        return (
            f"<Evaluation in {self.mode} of {counted(self.unknowns, 'unknown')}; first: {firsts}>"
        )


def evaluate(
    snapshot: Snapshot,
    queries: Sequence[Entry] | None,
    settings: SearchSettings,
    mode: Mode,
    progress: Progress = no_progress,
    each_filter: bool = False,
) -> Evaluation:
    """Without queries, each record that has a replicate is searched with itself left out."""
    settings = replace(settings, thresholds=settings.thresholds | {"listed": RANKS})
    evaluation = Evaluation(settings, mode, ranks={each: Counter() for each in settings.methods})
    if each_filter:
        evaluation.presearch_trials = new_trials()
    if "poisk" in settings.methods:
        evaluation.poisk_trials = new_poisk_trials()
    for at, query in enumerate(queries or ()):
        progress(at / len(queries or ()))
        _judge(evaluation, snapshot, query, right_rows(snapshot, query))
    own_rows = replicate_rows(snapshot) if queries is None else []
    for at, row in enumerate(own_rows):
        progress(at / len(own_rows))
        record = snapshot.record_at(row)
        right = [replicates_of(snapshot, record)]
        _judge(evaluation, snapshot.without(np.array([row])), record, right)
    return evaluation


def _judge(evaluation: Evaluation, snapshot: Snapshot, query: Entry, right: list[Ints]) -> None:
    mode, held = evaluation.mode, [bool(len(rows)) for rows in right]
    evaluation.unknowns += 1
    evaluation.mixtures += len(right) > 1
    evaluation.absent += not (all(held) if mode in ("M1", "M2") else any(held))
    first = None
    if mode == "M1":
        if not held[0]:
            for ranks in evaluation.ranks.values():
                ranks[None] += 1
            return
        first, right = _most_alike(snapshot, query, right[0]), right[1:]
    settings = replace(evaluation.settings, mode=mode, first=first)
    (result,) = search_batch(snapshot, [SearchResult(query, settings)])

    if result.main_search:
        searched = result.second[0].residual if first else None
        presearch = Presearch(snapshot, Unknown(searched or query.spectrum), settings)
        evaluation.study.add(presearch, np.concatenate(right))
        if trials := evaluation.presearch_trials:
            add_trials(trials, presearch, settings.classic_methods, np.concatenate(right))
    keys = [set(snapshot.keys[rows].tolist()) for rows in right]
    if evaluation.poisk_trials and len(held) == 1:
        mw = _true_weight(snapshot, query, right[0])
        add_poisk_trials(evaluation.poisk_trials, snapshot, query, mw, keys[0])
    for method, ranks in evaluation.ranks.items():
        if mode == "M2" and len(keys) > 1:
            ranks[_rank_of_both(result, method, *keys)] += 1
        else:
            ranks[_rank(result.rankings.get(method), keys[0] | keys[-1])] += 1


def _true_weight(snapshot: Snapshot, query: Entry, right: Ints) -> int:
    """Its own, or that of its compound's record where it would only be estimated."""
    return snapshot.record_at(int(right[0])).mw if query.mw_is_estimate and len(right) else query.mw


def _most_alike(snapshot: Snapshot, query: Entry, rows: Ints) -> UserKey:
    """The record that an operator would give as the first component."""
    si = score_biemann(
        Facing.of([Unknown(query.spectrum)], [len(rows)]), snapshot.peaks("stored", rows)
    ).si
    return UserKey(int(snapshot.keys[rows[si.argmax()]]))


def _rank(ranking: Ranking | None, right: _Keys) -> int | None:
    hits = ranking.hits if ranking else ()
    return first_right((hit.scores.values(), _key(hit) in right) for hit in hits)


def _key(hit: Scored) -> int:
    return hit.key_value if isinstance(hit, BestHit) else hit.record.key.value


def _rank_of_both(result: SearchResult, method: str, one: _Keys, other: _Keys) -> int | None:
    """The worse of the two components' ranks; for `best`, the rank of their pair."""
    either_way = ((one, other), (other, one))
    if method == "best":
        for place, pair in enumerate(result.mixture.pairs if result.mixture else (), 1):
            keys = [each.key.value for each in pair.components]
            if any(keys[0] in first and keys[1] in second for first, second in either_way):
                return place
        return None
    whole = result.rankings.get(method)
    found = [(_rank(whole, one), _rank(whole, other))]
    for place, subtracted in enumerate(result.second, 1):
        residual = subtracted.search.rankings.get(method) if subtracted.search else None
        found += [
            (min(place, _rank(whole, first) or place), _rank(residual, second))
            for first, second in either_way
            if subtracted.first.key.value in first
        ]
    return min((max(a, b) for a, b in found if a and b), default=None)
