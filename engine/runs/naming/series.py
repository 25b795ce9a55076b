"""Homologous series: compounds that differ only by CH2, and so elute at even steps."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.chemistry.straight_chains import member_of
from engine.errors import InputError
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cells
from engine.runs.deconvolution.component import Component
from engine.runs.homologues import ALKANES, members_of, number_members
from engine.runs.ladder import Ladder
from engine.runs.naming.candidates import AllHits

_FEWEST_OTHERS = 2
_MEMBER_FROM = 0.5
_LEAST_MATCH = 500
_IN_STEP = 0.12
"""In carbons: the standard deviation of a member's place, as two others foretell it."""
_IN_STEP_FACTOR = 30
_FEWEST_CONFIRMED = 4
_LONGEST_LADDER = 60
_UNEVEN = 0.4
_CHAIN = re.compile(rb"C{3,}(?!l)")


def _member(snapshot: Snapshot, row: int) -> tuple[bytes, int] | None:
    """A word that is equal for homologues, and this one's number among them."""
    known: dict[int, tuple[bytes, int] | None] = snapshot.remembered("series", dict)
    if row not in known:
        key = UserKey(int(snapshot.keys[row]))
        skeleton, _, mark = text_cells(snapshot, "structure")[row].partition(b"/")
        if common := member_of(key.mw, key.carbons, skeleton.decode(), mark.decode().lstrip("+")):
            known[row] = common[0].plural.encode(), common[1]
        else:
            rest = _without_its_chain(text_cells(snapshot, "smiles")[row])
            known[row] = (rest + mark, key.carbons) if rest else None
    return known[row]


def _without_its_chain(smiles: bytes) -> bytes | None:
    chain = max(_CHAIN.finditer(smiles), key=lambda each: len(each[0]), default=None)
    return smiles[: chain.start()] + b"~" + smiles[chain.end() :] if chain else None


def own_ladder(peaks: Sequence[Component]) -> Ladder | None:
    """From n-alkanes whose molecular ions count up carbon by carbon, at even steps of time."""
    if len(members := members_of(ALKANES, list(peaks))) > _LONGEST_LADDER:
        return None
    try:
        minutes, confirmed = number_members(ALKANES, members, None)
    except InputError:
        return None
    carbons, times = np.array(list(minutes.items())).T
    steps = np.diff(times) / np.diff(carbons)
    log_steps = np.log(steps + 1e-9)
    is_even = (abs(np.diff(log_steps)) < _UNEVEN).all()
    if confirmed < max(_FEWEST_CONFIRMED, 0.6 * len(minutes)) or not is_even:
        return None
    return Ladder(minutes=tuple(times.tolist()), indices=tuple((100 * carbons).tolist()))


def series_factors(snapshot: Snapshot, minutes: Floats, hits: AllHits, chances: Floats) -> Floats:
    """In favour of each hit that is in step with two homologues which other peaks are taken for."""
    peaks, rows = hits.peak.tolist(), hits.rows.tolist()
    members: dict[bytes, dict[int, int]] = defaultdict(dict)
    for hit in np.flatnonzero(chances >= _MEMBER_FROM).tolist():
        if member := _member(snapshot, rows[hit]):
            members[member[0]][peaks[hit]] = member[1]
    factors = np.ones(len(chances))
    known = {series: its for series, its in members.items() if len(its) >= _FEWEST_OTHERS}
    for hit in np.flatnonzero(hits.match >= _LEAST_MATCH).tolist() if known else ():
        if (member := _member(snapshot, rows[hit])) and (its := known.get(member[0])):
            others = {at: n for at, n in its.items() if at != peaks[hit]}
            if len(others) >= _FEWEST_OTHERS:
                factors[hit] = _factor(minutes, others, peaks[hit], member[1])
    return factors


def _factor(minutes: Floats, others: dict[int, int], peak: int, carbons: int) -> float:
    nearest = sorted(sorted(others, key=lambda at: abs(minutes[at] - minutes[peak]))[:3])
    times, numbers = minutes[nearest], np.array([others[at] for at in nearest])
    if (np.diff(numbers) <= 0).any() or (np.diff(times) <= 0).any() or carbons in numbers:
        return 1
    foretold = np.polynomial.Polynomial.fit(times, numbers, len(nearest) - 1)(minutes[peak])
    steps = float(np.abs(numbers - carbons).min())
    sd = _IN_STEP * steps * (1 if len(nearest) > 2 else 2)
    closeness = np.exp(-0.5 * ((foretold - carbons) / sd) ** 2)
    return float(1 + _IN_STEP_FACTOR * (_IN_STEP / sd) ** 2 * closeness)
