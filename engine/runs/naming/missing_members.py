"""Naming a straight chain that the library lacks, or holds badly, from the rest of its series."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.chemistry.straight_chains import LONGEST, SERIES, SHORTEST, Chains, member_of
from engine.runs.naming.finding import Finding, Homologue
from engine.runs.review.decision import Identity
from engine.spectrum import Spectrum

_ALIKE = 0.9
"""The least cosine with the nearest member, in the light ions that a series shares."""
_LIGHT_UP_TO = 150
_WITH_ITS_ION, _BY_TIME_ALONE = 0.25, 0.12
"""In carbons: how far from its foretold place a member may be. An iso chain is 0.35 early."""
_FARTHEST = 4
_LEAST_AREA = 0.1
"""Of the nearest member's, for one that shows no molecular ion."""


def with_missing_members(findings: Sequence[Finding]) -> list[Finding]:
    rows = list(findings)
    for series in SERIES:
        members = _in_order(rows, series)
        # Each new member lets the series reach one further.
        while len(members) > 1 and (found := _next_member(rows, series, members)):
            at, carbons, has_its_ion = found
            members[at] = carbons
            if _carbons_of(rows[at], series) != carbons:
                homologue = Homologue(_identity(series, carbons), series.plural, has_its_ion)
                rows[at] = replace(rows[at], homologue=homologue)
    return rows


def _carbons_of(finding: Finding, series: Chains) -> int | None:
    if not ((record := finding.record) and record.inchikey):
        return None
    key, derivative = record.key, record.compound.derivative or ""
    member = member_of(key.mw, key.carbons, record.inchikey[:14], derivative)
    return member[1] if member and member[0] is series else None


def _in_order(rows: Sequence[Finding], series: Chains) -> dict[int, int]:
    """By row, the carbons of the named members: the likeliest of them that rise with time."""
    chains: list[dict[int, int]] = []
    for at, row in enumerate(rows):
        carbons, hit = _carbons_of(row, series), row.good_hit
        if carbons and hit and (row.is_sure or _has_its_ion(row, series, carbons)):
            before = (each for each in chains if each[max(each)] < carbons)
            chains.append(max(before, key=len, default={}) | {at: carbons})
    return max(
        chains, key=lambda its: (len(its), sum(rows[at].component.area for at in its)), default={}
    )


def _next_member(
    rows: Sequence[Finding], series: Chains, members: dict[int, int]
) -> tuple[int, int, bool] | None:
    """Of the rows that fit, the nearest to the members, and of those the largest."""
    fitting = []
    places = sorted(members)
    times = np.array([rows[at].component.minutes for at in places])
    for at, row in enumerate(rows):
        if at in members or row.homologue:
            continue
        nearest = np.sort(np.argsort(abs(times - row.component.minutes))[:3])
        neighbour = rows[places[int(abs(times - row.component.minutes).argmin())]].component
        if _likeness(row.component.spectrum, neighbour.spectrum) < _ALIKE:
            continue
        numbers = np.array([members[places[each]] for each in nearest])
        if (np.diff(times[nearest]) <= 0).any():
            continue
        curve = np.polyfit(times[nearest] - row.component.minutes, numbers, len(nearest) - 1)
        carbons, steps = round(curve[-1]), int(abs(numbers - round(curve[-1])).min())
        is_free = all((carbons - its) * (at - other) > 0 for other, its in members.items())
        if not (is_free and SHORTEST <= carbons <= LONGEST and steps <= _FARTHEST):
            continue
        has_its_ion, off = _has_its_ion(row, series, carbons), abs(curve[-1] - carbons)
        by_time = (
            len(nearest) > 2
            and steps <= np.diff(numbers).min()
            and off <= _BY_TIME_ALONE
            and row.component.area >= _LEAST_AREA * neighbour.area
            and not row.is_sure
            and not any(_has_its_ion(row, series, n) for n in range(carbons + 1, LONGEST))
        )
        # A sure name gives way only to its own isomer, which its spectrum hardly differs from.
        formula = row.record.composition if row.is_sure and row.record else None
        may_change = not formula or formula.nominal_mass == series.formula_of(carbons).nominal_mass
        if by_time or (has_its_ion and off <= _WITH_ITS_ION and may_change):
            fitting.append(((steps, -row.component.area), at, carbons, has_its_ion))
    return min(fitting)[1:] if fitting else None


def _likeness(a: Spectrum, b: Spectrum) -> float:
    ours, theirs = (
        np.bincount(mz, heights, _LIGHT_UP_TO)[:_LIGHT_UP_TO] ** 0.5
        for mz, heights in (a.unit, b.unit)
    )
    return float(ours @ theirs / (np.linalg.norm(ours) * np.linalg.norm(theirs) + 1e-9))


def _has_its_ion(row: Finding, series: Chains, carbons: int) -> bool:
    """The molecular ion, or for a silyl derivative the loss of methyl, with little above it."""
    peaks, mw = row.component.spectrum.unit.by_mz(), series.formula_of(carbons).nominal_mass
    mz = mw - 15 if series.derivative else mw
    above = max((height for at, height in peaks.items() if at > mw + 3), default=0)
    return peaks.get(mz, 0) > max(peaks.get(mz - 1, 0), above)


def _identity(series: Chains, carbons: int) -> Identity:
    return Identity(
        series.name_of(carbons),
        formula=str(series.formula_of(carbons)),
        inchikey=series.key_of(carbons),
        derivative=series.derivative,
    )
