"""Cis and trans are one compound to a search, but two to a column. Here each becomes a hit."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.library.index.snapshot import Snapshot
from engine.library.index.stereoisomers import isomers_among
from engine.library.query.text_columns import text_cells
from engine.record import Entry
from engine.runs.naming.candidates import Candidates
from engine.search.best.grid import compounds_at
from engine.search.best.pairwise import match_between
from engine.search.best.results import BestHit

_MAY_NAME = 0.2
_MATCH_PER_FOLD = 25
"""A stereoisomer whose match is this much lower is e times less likely."""
_GEOMETRIC = re.compile(rb"\b(?:cis|trans|endo|exo)\b|[(,\d][ez][,)]|[/\\]")
"""In a name or a SMILES. Mirror images elute together, and so stay one hit."""


class Option(NamedTuple):
    """A record that stands for one of a hit's stereoisomers."""

    row: int
    time_factor: float = 0
    due_later: float = 0


def rows_of_compound(snapshot: Snapshot, row: int) -> Ints:
    everyone = snapshot.remembered(
        "every row's compound", lambda: compounds_at(snapshot, np.arange(len(snapshot)))
    )
    return np.flatnonzero(everyone == everyone[row])


def with_isomers_apart(snapshot: Snapshot, unknown: Entry, candidates: Candidates) -> Candidates:
    """For the hits that no time of a laboratory's own has parted already."""
    timed = compounds_at(snapshot, candidates.rows[candidates.time_factor > 0])
    places = np.flatnonzero(candidates.probability >= _MAY_NAME).tolist()
    options = {
        at: [Option(row) for row in rows]
        for at in places
        if compounds_at(snapshot, candidates.rows[[at]])[0] not in timed
        and len(rows := _one_of_each(snapshot, unknown, int(candidates.rows[at]))) > 1
    }
    return split(snapshot, unknown, candidates, options, by_match=True) if options else candidates


def _one_of_each(snapshot: Snapshot, unknown: Entry, row: int) -> list[int]:
    """Of each stereoisomer, the record that fits best. None if this one names no isomer."""
    rows = np.setdiff1d(rows_of_compound(snapshot, row), snapshot.hidden).tolist()
    keys, names, smiles = (
        [cells[each] for each in rows]
        for cells in (text_cells(snapshot, column) for column in ("inchikey", "names", "smiles"))
    )
    if len(rows) < 2 or not _GEOMETRIC.search(b" ".join(names + smiles)):
        return []
    labels = dict(zip(rows, isomers_among(keys, names), strict=True))
    others = set(labels.values()) - {labels[row], b""} if labels[row] else set()

    def match(each: int) -> int:
        return match_between(unknown, snapshot.record_at(each), snapshot.scanned)[0]

    return [row, *(max((e for e in rows if labels[e] == its), key=match) for its in sorted(others))]


def split(
    snapshot: Snapshot,
    unknown: Entry,
    candidates: Candidates,
    options: dict[int, list[Option]],
    by_match: bool = False,
) -> Candidates:
    """Each option of a hit becomes a hit. They share its chance evenly, or else `by_match`."""
    counts = np.array([len(options.get(at, " ")) for at in range(len(candidates.rows))])
    new = candidates.take(np.arange(len(counts)).repeat(counts))
    hits, starts = list(new.best.hits), counts.cumsum() - counts
    for place, its in options.items():
        for at, option in enumerate(its, starts[place]):
            if option.row != new.rows[at]:
                (stored,) = snapshot.stored_at(np.array([option.row]))
                scores = match_between(unknown, stored.record, snapshot.scanned)
                hits[at] = BestHit(stored, hits[at].spectra, *scores, hits[at].probability, None)
                standing = snapshot.column("standing")[option.row]
                new.rows[at], new.index[at] = option.row, standing["ri"]
                new.index_sd[at] = standing["ri_sd"]
            new.time_factor[at], new.due_later[at] = option.time_factor, option.due_later
            if len(its) > 1:
                new.compound[at] = snapshot.keys[option.row]
        own = slice(starts[place], starts[place] + len(its))
        matches = np.array([hit.match * by_match for hit in hits[own]])
        shares = np.exp((matches - matches.max()) / _MATCH_PER_FOLD)
        new.probability[own] *= shares / shares.sum()
    return replace(new, best=replace(new.best, hits=tuple(hits)))
