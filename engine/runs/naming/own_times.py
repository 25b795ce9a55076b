"""The times at which a laboratory measured its own standards, where a run bears them out.

They need no ladder, and hold on any column.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import counted, quoted
from engine.library.index.snapshot import Snapshot
from engine.library.index.stereoisomers import isomers_among
from engine.library.query.text_columns import text_cell
from engine.record import Entry, Record
from engine.retention import error_density
from engine.runs.naming.candidates import AllHits
from engine.runs.naming.stereoisomers import Option, rows_of_compound, split
from engine.search.best.grid import compounds_at
from engine.search.best.pairwise import match_between

_LEAST_CHANCE, _LEAST_MATCH = 0.005, 500
"""A hit under either is beyond any help from its time."""
_ANCHOR_CHANCE, _ANCHOR_MATCH = 0.1, 700
_SURE_ANCHOR = 0.5
_OTHER_SPECTRUM = 150
"""A record whose match is this much lower is of some other peak, so its time says nothing."""
_ENOUGH = 3
_MUST_AGREE = 0.6
_BEYOND_CHANCE = 10
"""So many on one line, beyond a quarter of those offered, cannot be there by chance."""
_MOST_PAIRED = 24
_REPEATS_TO = 0.012
"""In minutes: the standard deviation of a time, once the drift is allowed for."""
_SHIFT, _STRETCH, _BEND = 0.1, 0.01, 0.02
"""The usual drift: minutes throughout, minutes for each minute, and minutes here and there."""
_LOOK_ALIKES_SPREAD = 3
"""Minutes."""
_WRONG_TIME = 0.01
_MOST_NAMED = 3
_MAY_BE_TIMED = re.compile(rb"(?i)time|\br\W?t(?![a-ln-z])")
"""Decoding every hit's records would be slow."""
_SCATTERED = "several files"

_Source = tuple[str | None, ...]


class _Timed(NamedTuple):
    row: int
    name: str
    minutes: float
    source: _Source


class _Anchors(NamedTuple):
    """A peak may offer several."""

    peak: Ints
    row: Ints
    own: Floats
    """The record's time."""
    weight: Floats


class _Drift(NamedTuple):
    """For each peak: the time that its record should have. None rests on that very peak."""

    own: Floats
    sd: Floats
    astray: float
    """The share of the sure names that miss their times all the same."""
    note: str


def with_own_times(
    snapshot: Snapshot,
    unknowns: Sequence[Entry],
    minutes: Floats,
    hits: AllHits,
    may_repeat: Callable[[int], bool],
) -> tuple[AllHits, str]:
    """The hits with what those times say of them; and a sentence on whether any were used."""
    chances = hits.probability
    hopeful = np.flatnonzero((chances >= _LEAST_CHANCE) & (hits.match >= _LEAST_MATCH))
    timed = {hit: its for hit in hopeful.tolist() if (its := _timed(snapshot, int(hits.rows[hit])))}
    groups = _grouped(timed)
    drifts, refused = {}, []
    for group in set(groups.values()):
        offered = [
            (hits.peak[hit], each.row, each.minutes, chances[hit])
            for hit, its in timed.items()
            if chances[hit] >= _ANCHOR_CHANCE and hits.match[hit] >= _ANCHOR_MATCH
            for each in its
            if groups[each.source] == group
        ]
        if not offered:
            continue
        source = group[0] or "an earlier import"
        source = source if source == _SCATTERED else quoted(source)
        if drift := _drift(minutes, _Anchors(*map(np.array, zip(*offered, strict=True))), source):
            drifts[group] = drift
        else:
            refused.append(source)
    if not drifts:
        whose = ", ".join(sorted(set(refused))[:_MOST_NAMED])
        return hits, whose and f"The times of the records from {whose} do not fit this run."
    options: dict[int, dict[int, list[Option]]] = defaultdict(dict)
    for hit, its in timed.items():
        peak = int(hits.peak[hit])
        row, least = int(hits.rows[hit]), hits.match[hit] - _OTHER_SPECTRUM
        usable = [
            (each, drift)
            for each in its
            if (drift := drifts.get(groups[each.source]))
            and (each.row == row or _match(snapshot, unknowns[peak], each.row) >= least)
        ]
        if usable:
            found = _options(usable, peak)
            if may_repeat(row) and _is_another_isomer(snapshot, row, [x.row for x, _ in usable]):
                found.append(Option(row))
            options[peak][hit - int(hits.peak.searchsorted(peak))] = found
    by_peak = [
        split(snapshot, unknowns[peak], each, options[peak]) if peak in options else each
        for peak, each in enumerate(hits.by_peak)
    ]
    return AllHits(by_peak), " ".join(sorted(each.note for each in drifts.values()))


def _match(snapshot: Snapshot, unknown: Entry, row: int) -> int:
    return match_between(unknown, snapshot.record_at(row), snapshot.scanned)[0]


def _is_another_isomer(snapshot: Snapshot, row: int, timed: list[int]) -> bool:
    """Otherwise the record without a time would compete with its own compound."""
    own, *others = isomers_among(
        *([text_cell(snapshot, name, x) for x in (row, *timed)] for name in ("inchikey", "names"))
    )
    return bool(own) and own not in others


def _timed(snapshot: Snapshot, row: int) -> list[_Timed]:
    """The records of this one's compound that state their time."""
    known: dict[int, list[_Timed]] = snapshot.remembered("timed records", dict)
    compound = int(compounds_at(snapshot, np.array([row]))[0])
    if compound not in known:
        rows = rows_of_compound(snapshot, row)
        stored = zip(rows.tolist(), snapshot.stored_at(rows), strict=True)
        known[compound] = [
            _Timed(at, (each.record.name or "").casefold(), time, _source_of(each.record))
            for at, each in stored
            if _MAY_BE_TIMED.search(each.names) and (time := each.record.minutes)
        ]
    return [each for each in known[compound] if each.row not in snapshot.hidden]


def _source_of(record: Record) -> _Source:
    """A release gathers many laboratories' records, which these fields tell apart."""
    return record.came_from, *map(record.field, ("Authors", "Instrument", "Column"))


def _grouped(timed: dict[int, list[_Timed]]) -> dict[_Source, _Source]:
    """Standards are often stored one or two at a time, so small sources are tried together."""
    rows: dict[_Source, set[int]] = defaultdict(set)
    for each in (each for its in timed.values() for each in its):
        rows[each.source].add(each.row)
    small = [source for source, its in rows.items() if len(its) < _ENOUGH]
    pooled = {source: (_SCATTERED, *source[1:]) for source in small if len(small) > 1}
    return {source: source for source in rows} | pooled


def _drift(minutes: Floats, anchors: _Anchors, source: str) -> _Drift | None:
    times = minutes[anchors.peak]
    kept = _agreeing(times, anchors)
    offered = min(len(set(anchors.peak.tolist())), len(set(anchors.row.tolist())))
    behind = times[kept] - anchors.own[kept]
    if len(kept) >= _ENOUGH:
        is_borne_out = len(kept) >= min(_MUST_AGREE * offered, _BEYOND_CHANCE + offered / 4)
    else:  # any drift would fit so few, so there must be next to none
        is_borne_out = len(kept) == offered and float(abs(behind).max()) <= _SHIFT
    if not is_borne_out:
        return None
    late, sd = _smoothed(minutes, anchors.peak[kept], behind)
    note = (
        f"Naming used the times of the records from {source}. They fit {len(kept)} of "
        f"{counted(offered, 'peak')}, with a drift of {np.median(behind):+z.2f} min."
    )
    sure: dict[int, float] = defaultdict(lambda: np.inf)
    for at in np.flatnonzero(anchors.weight >= _SURE_ANCHOR).tolist():
        peak = int(anchors.peak[at])
        sure[peak] = min(sure[peak], abs(times[at] - late[peak] - anchors.own[at]))
    if len(sure) < _BEYOND_CHANCE:
        return _Drift(minutes - late, sd, _WRONG_TIME, note)
    # Times from another laboratory's column scatter more than those that were kept would suggest.
    astray = len(sure.keys() - set(anchors.peak[kept].tolist())) / len(sure)
    scatter = np.quantile([*sure.values()], 0.68)
    return _Drift(minutes - late, np.maximum(sd, scatter), max(astray, _WRONG_TIME), note)


def _agreeing(times: Floats, anchors: _Anchors) -> Ints:
    """The most anchors on one straight line, each peak and record once; else the least drift."""
    behind, leading = times - anchors.own, np.argsort(-anchors.weight)[:_MOST_PAIRED].tolist()
    lines = [np.full(len(times), behind[at]) for at in leading]
    for a, b in combinations(leading, 2):
        if abs(behind[a] - behind[b]) < 10 * _STRETCH * abs(times[a] - times[b]):
            slope = (behind[a] - behind[b]) / (times[a] - times[b])
            lines.append(behind[a] + slope * (times - times[a]))

    def on(line: Floats) -> list[int]:
        misses, taken = abs(behind - line), []
        is_near = (misses <= 3 * _BEND) & (abs(line) <= 10 * (_SHIFT + _STRETCH * times))
        peaks, rows = set(), set()
        for at in sorted(np.flatnonzero(is_near).tolist(), key=misses.__getitem__):
            if anchors.peak[at] not in peaks and anchors.row[at] not in rows:
                peaks.add(anchors.peak[at])
                rows.add(anchors.row[at])
                taken.append(at)
        return taken

    best = max(map(on, lines), key=lambda its: (len(its), -abs(behind[its]).sum()))
    return np.array(best, int)


def _smoothed(minutes: Floats, peaks: Ints, behind: Floats) -> tuple[Floats, Floats]:
    """The drift at each peak, as a Gaussian process; and its uncertainty."""
    # Once enough anchors vouch for a large drift, the usual size no longer limits it.
    scale = max(1, float(abs(behind).max()) / _SHIFT)

    def kernel(a: Floats, b: Floats) -> Floats:
        near = np.exp(-abs(a - b) / _LOOK_ALIKES_SPREAD)
        covariance: Floats = scale**2 * (_SHIFT**2 + _STRETCH**2 * a * b) + _BEND**2 * near
        return covariance

    times = minutes[peaks]
    inverse = np.linalg.inv(kernel(times[:, None], times) + _REPEATS_TO**2 * np.eye(len(times)))
    cross = kernel(minutes[:, None], times)
    late = cross @ inverse @ behind
    variance = kernel(minutes, minutes) - np.vecdot(cross @ inverse, cross) + _REPEATS_TO**2
    late[peaks] = behind - inverse @ behind / inverse.diagonal()
    variance[peaks] = 1 / inverse.diagonal()
    return late, np.sqrt(variance)


def _options(usable: list[tuple[_Timed, _Drift]], peak: int) -> list[Option]:
    """One for each name, since stereoisomers are one compound to a search, but not to a column."""
    by_name: dict[str, Option] = {}
    for each, drift in usable:
        later, sd = each.minutes - float(drift.own[peak]), float(drift.sd[peak])
        density = error_density(later, sd)
        option = Option(
            each.row, (1 - drift.astray) * density * _LOOK_ALIKES_SPREAD + drift.astray, later
        )
        by_name[each.name] = max(
            by_name.get(each.name, option), option, key=lambda o: o.time_factor
        )
    return sorted(by_name.values(), key=lambda each: -each.time_factor)
