"""The report's trial of the presearch: the search with no filter, each one alone, and all seven."""

from collections import Counter
from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from engine.arrays import Ints, Mask
from engine.search.classic.presearch import FILTERS, Presearch
from engine.search.classic.scoring import Scores
from engine.search.shared_ranks import RANKS, first_right

_ROWS_AT_ONCE = 20_000


@dataclass
class PresearchTrial:
    """One choice of filters, summed over the searches."""

    name: str
    left: int = 0
    seconds: float = 0
    lost: int = 0
    """Searches in which it removed every right record."""
    ranks: dict[str, Counter[int | None]] = field(default_factory=dict)


def new_trials() -> list[PresearchTrial]:
    return [PresearchTrial(name) for name in ("NONE", *FILTERS, "ALL")]


def add_trials(
    trials: list[PresearchTrial], presearch: Presearch, methods: list[str], right: Ints
) -> None:
    """A reference's scores do not depend on the filters, so the library is scored only once."""
    snapshot = presearch.snapshot
    rows = np.setdiff1d(np.arange(len(snapshot)), snapshot.hidden)
    parts = np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE))
    passed: list[Mask] = [np.isin(np.arange(len(snapshot)), rows)]
    for trial, passes in zip(trials[1:], presearch.filters, strict=False):
        start, kept = perf_counter(), np.zeros(len(snapshot), bool)
        for part in parts:
            kept[part] = passes(part)
        trial.seconds += perf_counter() - start
        passed.append(kept)
    start = perf_counter()
    *_, survivors = presearch.stages()
    trials[-1].seconds += perf_counter() - start
    passed.append(np.isin(np.arange(len(snapshot)), survivors))

    listed = np.concatenate([_qualified(presearch, methods, part) for part in parts])
    scores, is_right = _scores(presearch, listed), np.isin(listed, right)
    for trial, kept in zip(trials, passed, strict=True):
        trial.left += int(kept.sum())
        trial.lost += bool(len(right)) and not kept[right].any()
    for method in methods:
        order = scores.order(method)
        lines = np.column_stack(list(scores.printed(method).values()))
        for trial, kept in zip(trials, passed, strict=True):
            hits = order[kept[listed[order]]][:RANKS]
            rank = first_right(zip(lines[hits].tolist(), is_right[hits].tolist(), strict=True))
            trial.ranks.setdefault(method, Counter())[rank] += 1


def _scores(presearch: Presearch, rows: Ints) -> Scores:
    stored = presearch.snapshot.peaks("stored", rows)
    return Scores(presearch.facing(rows), stored, presearch.limits)


def _qualified(presearch: Presearch, methods: list[str], rows: Ints) -> Ints:
    """By any of the methods."""
    scores = _scores(presearch, rows)
    qualifies: Mask = np.logical_or.reduce([scores.qualifies(each) for each in methods])
    return rows[qualifies]
