"""What a retention index says against a candidate."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.retention import METHYL_SILICONES, RetentionIndex
from engine.search.best.grid import Candidates

_STANDARD_PHASES = (*METHYL_SILICONES, "polar", "mid-polar", "thermon")
"""The other kinds differ too much from make to make."""
_SAME_PHASE, _LIKE_PHASE = 10.0, 25.0
"""Differences of this size are usual between laboratories, and cost nothing."""
_GREATEST_PENALTY = 8.0


def judge_all(
    snapshot: Snapshot, unknowns: list[Entry], candidates: Candidates, expected: bool = True
) -> tuple[Floats, NDArray[np.object_]]:
    """Each candidate's penalty, and its difference or None. Replicates share their indices.

    An `expected` index counts too if it was measured, as those of an imported table were.
    """
    penalties, differences = np.zeros(candidates.rows.shape), np.full(candidates.rows.shape, None)
    for at, unknown in enumerate(unknowns):
        for compound in set(candidates.compound[at].tolist()) if unknown.retention else ():
            its_own = (at, candidates.compound[at] == compound)
            records = list(snapshot.records_at(candidates.rows[its_own]))
            theirs = [index for record in records for index in record.retention]
            known = (record.expected_ri for record in records if expected)
            theirs += [
                RetentionIndex(e.value, "non-polar") for e in known if e and e.source == "measured"
            ]
            if judged := _judge(unknown.retention, theirs):
                penalties[its_own], differences[its_own] = judged
    return penalties, differences


def _judge(
    ours: Iterable[RetentionIndex], theirs: list[RetentionIndex]
) -> tuple[float, float] | None:
    """The penalty in log odds, and ours less theirs, for the like columns that agree best.

    Agreement earns nothing, so a reference without an index never falls behind for lacking one.
    """
    judged = [
        (_penalty(abs(a.value - b.value), tolerance), a.value - b.value)
        for a in ours
        for b in theirs
        if (tolerance := _tolerance(a, b))
    ]
    return min(judged, key=lambda each: (each[0], abs(each[1])), default=None)


def _tolerance(a: RetentionIndex, b: RetentionIndex) -> float | None:
    if a.scale != b.scale or max(a.value, b.value) > 20_000 > min(a.value, b.value):
        return None  # the FAME scale is also written in Fiehn's much larger units
    units = 250 if a.value > 20_000 else 1
    if a.column.casefold() == b.column.casefold() or a.phase == b.phase in _STANDARD_PHASES:
        return units * (_LIKE_PHASE if a.phase == "polar" else _SAME_PHASE)
    # A column that is not stated is usually a methyl silicone; one of an unknown name may be any.
    are_alike = all(not each.column or each.phase in METHYL_SILICONES for each in (a, b))
    return units * _LIKE_PHASE if are_alike else None


def _penalty(difference: float, tolerance: float) -> float:
    excess = max(0, difference - tolerance) / (1.5 * tolerance)
    return min(_GREATEST_PENALTY, 2.5 * math.log1p(excess**2))
