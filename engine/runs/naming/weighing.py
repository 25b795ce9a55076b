"""Weighing each peak's candidates by retention, and against the other peaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.arrays import Floats
from engine.chemistry.stereo import has_separable_stereoisomers
from engine.errors import counted
from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.runs.naming.assignment import (
    isomer_factors,
    joint_chances,
    retention_factors,
    spectral_odds,
)
from engine.runs.naming.candidates import Candidates, candidates_of, with_those_that_elute
from engine.runs.naming.elution_curve import Anchors, PeakIndices, fit_elution_curve
from engine.runs.naming.series import own_ladder, series_factors

_FEWEST_CONFIDENT = 4
_CONFIDENT, _GOOD_MATCH = 0.5, 700
_MUST_AGREE = 0.6
_AGREES_WITHIN = 2.5
_LADDER_SD = 3
_USUAL_SD = 100
"""A peak cannot bear retention out if its index is less sure than this."""
_ROUNDS = 2
_NOT_NON_POLAR = ("polar", "mid-polar", "thermon")


@dataclass(frozen=True)
class Weighed:
    candidates: list[Candidates]
    chances: list[Floats]
    retention_used: bool
    retention_note: str
    indices: PeakIndices | None = None


def weigh(
    snapshot: Snapshot,
    unknowns: Sequence[Entry],
    peaks: Sequence[Component],
    candidates: list[Candidates],
    ladder: Ladder | None,
    phase: str | None,
) -> Weighed:
    """`candidates` are by spectrum alone. `unknowns` have their indices, if there is a ladder."""
    run = _Run(snapshot, unknowns, np.array([each.minutes for each in peaks]))
    alone = run.chances(candidates, None, in_order=False)
    if phase in _NOT_NON_POLAR:
        return run.without_retention(
            candidates, f"expected indices do not hold on a {phase} column"
        )
    own = run.curve(candidates, alone, least=0.15)
    by_order, confident = _agreement(candidates, alone, own)
    is_in_order = confident >= _FEWEST_CONFIDENT and by_order >= _MUST_AGREE * confident
    how = "the ladder" if ladder else "the order of elution"
    if not (ladder or is_in_order) and (ladder := own_ladder(peaks)):
        how = "the run's own n-alkanes"
    first = _by_ladder(ladder, run.minutes) if ladder else own
    agreeing, _ = _agreement(candidates, alone, first)
    if ladder and is_in_order and agreeing < _MUST_AGREE * confident:
        ladder, first, agreeing = None, own, by_order
        how = "the order of elution alone (the ladder does not fit this run: its indices are wrong)"
    if not first or (not ladder and confident < _FEWEST_CONFIDENT):
        why = (
            "too few peaks are known by their spectra alone; a run of alkanes (a ladder) would help"
        )
        return Weighed(candidates, run.chances(candidates, None), False, why)
    tally = f"{agreeing} of {counted(confident, 'well-matched peak')}"
    # A peak or two cannot overrule a user who says that the column is non-polar.
    if agreeing < _MUST_AGREE * confident and not (phase and confident < _FEWEST_CONFIDENT):
        return run.without_retention(candidates, f"only {tally} elute as on a non-polar column")
    indices = first
    for _ in range(0 if ladder else _ROUNDS):
        indices = (
            run.curve(candidates, run.chances(candidates, indices, in_order=False), 0.5) or indices
        )
    spectra = [each.spectrum for each in peaks]
    candidates = with_those_that_elute(snapshot, spectra, candidates, indices)
    for _ in range(0 if ladder else _ROUNDS):
        indices = run.curve(candidates, run.chances(candidates, indices), least=0.5) or indices
    note = f"{how}; {tally} agree with it" if confident else how
    return Weighed(candidates, run.chances(candidates, indices), True, note, indices)


class _Run:
    def __init__(self, snapshot: Snapshot, unknowns: Sequence[Entry], minutes: Floats) -> None:
        self.snapshot, self.unknowns, self.minutes = snapshot, unknowns, minutes
        self.may_repeat = cache(self._may_repeat)

    def chances(
        self, candidates: list[Candidates], indices: PeakIndices | None, in_order: bool = True
    ) -> list[Floats]:
        odds = [
            spectral_odds(each) * (retention_factors(each, indices, at) if indices else 1)
            for at, each in enumerate(candidates)
        ]
        chances = joint_chances(candidates, odds, self.may_repeat)
        steps = series_factors(self.snapshot, self.minutes, candidates, chances)
        order = isomer_factors(candidates, chances) if in_order else [1.0] * len(odds)
        odds = [a * b * c for a, b, c in zip(odds, steps, order, strict=True)]
        return joint_chances(candidates, odds, self.may_repeat)

    def curve(
        self, candidates: list[Candidates], chances: list[Floats], least: float
    ) -> PeakIndices | None:
        offers = [
            (at, each.index[hit], np.hypot(each.index_sd[hit], 5), its[hit])
            for at, (each, its) in enumerate(zip(candidates, chances, strict=True))
            for hit in np.flatnonzero(
                (its >= least) & (each.index > 0) & (each.match >= _GOOD_MATCH)
            )
        ]
        if not offers:
            return None
        peak, *others = np.array(offers).T
        return fit_elution_curve(self.minutes, Anchors(peak.astype(int), *others))

    def without_retention(self, candidates: list[Candidates], why: str) -> Weighed:
        """An index that was measured on a like column can still count against a hit."""
        if any(each.retention for each in self.unknowns):
            candidates = candidates_of(self.snapshot, self.unknowns)
        return Weighed(candidates, self.chances(candidates, None, in_order=False), False, why)

    def _may_repeat(self, row: int) -> bool:
        record = self.snapshot.record_at(row)
        return bool(record.compound.derivative) or has_separable_stereoisomers(record.smiles)


def _by_ladder(ladder: Ladder, minutes: Floats) -> PeakIndices:
    """Outside the ladder an index is a guess, and the further out the less it counts."""
    times, indices = np.array(ladder.minutes), np.array(ladder.indices)
    slopes = np.diff(indices) / np.diff(times)
    beyond = (
        np.minimum(minutes - times[0], 0) * slopes[0]
        + np.maximum(minutes - times[-1], 0) * slopes[-1]
    )
    return PeakIndices(
        np.interp(minutes, times, indices) + beyond, _LADDER_SD + 0.4 * np.abs(beyond)
    )


def _agreement(
    candidates: list[Candidates], chances: list[Floats], indices: PeakIndices | None
) -> tuple[int, int]:
    """How many peaks elute where their spectra say, of those whose spectra say anything."""
    agreeing = confident = 0
    for at, (each, its) in enumerate(zip(candidates, chances, strict=True)):
        weights = its * (each.index > 0) * (each.match >= _GOOD_MATCH)
        if weights.sum() < _CONFIDENT:
            continue
        # Isomers that elute close together serve as well as one compound would.
        together = np.abs(each.index - each.index[weights.argmax()]) < 60
        if weights @ together >= _CONFIDENT:
            confident += 1
            if indices:
                sd = np.hypot(each.index_sd, min(indices.sd[at], _USUAL_SD)) + 5
                close = np.abs(each.index - indices.index[at]) <= _AGREES_WITHIN * sd
                agreeing += bool(weights @ close >= weights.sum() / 3)
    return agreeing, confident
