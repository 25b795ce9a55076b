"""Weighing each peak's candidates by retention, and against the other peaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from engine.arrays import Floats, Mask
from engine.chemistry.stereo import has_separable_stereoisomers
from engine.errors import counted, quoted
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.retention import METHYL_SILICONES, phase_of
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.runs.naming.assignment import (
    isomer_factors,
    joint_chances,
    retention_factors,
    spectral_odds,
)
from engine.runs.naming.candidates import AllHits, Candidates, candidates_of
from engine.runs.naming.elution_curve import Anchors, PeakIndices, fit_elution_curve
from engine.runs.naming.own_times import with_own_times
from engine.runs.naming.series import own_ladder, series_factors
from engine.runs.naming.stereoisomers import with_isomers_apart

_FEWEST_CONFIDENT = 4
_CONFIDENT, _GOOD_MATCH = 0.5, 700
_MUST_AGREE = 0.6
_AGREES_WITHIN = 2.5
_LADDER_SD = 3
_USUAL_SD = 100
"""A peak cannot bear retention out if its index is less sure than this."""
_ROUNDS = 2
_FREELY_FITTED = 2
"""So many peaks lie on some curve through the run, whatever the column."""
_MUST_AGREE_IF_UNKNOWN = 0.8
"""For a column whose name msls does not know, which is likelier than not to be another kind."""


@dataclass(frozen=True)
class Weighed:
    hits: AllHits
    chances: Floats
    retention_used: bool
    retention_note: str
    indices: PeakIndices | None = None
    doubts_ladder: bool = False
    """Whether the indices from the user's ladder contradict the well-matched peaks."""
    own_times: str = ""
    """Whose times were used, or did not fit."""


def weigh(
    snapshot: Snapshot,
    unknowns: Sequence[Entry],
    peaks: Sequence[Component],
    candidates: Sequence[Candidates],
    ladder: Ladder | None,
    column: str,
    popularity: bool = True,
) -> Weighed:
    """`candidates` are by spectrum alone. `unknowns` have their indices, if there is a ladder."""
    run = _Run(snapshot, unknowns, np.array([each.minutes for each in peaks]), popularity)
    weighed = _by_retention(run, run.timed(AllHits(candidates)), peaks, ladder, column)
    return replace(weighed, own_times=run.own_times)


def _by_retention(
    run: _Run, hits: AllHits, peaks: Sequence[Component], ladder: Ladder | None, column: str
) -> Weighed:
    phase = phase_of(column)
    if phase and phase not in METHYL_SILICONES:
        return run.without_retention(hits, f"expected indices do not hold on a {phase} column")
    must_agree = _MUST_AGREE_IF_UNKNOWN if column and not phase else _MUST_AGREE

    def is_enough(agreeing: int, confident: int, is_fitted: bool) -> bool:
        free = _FREELY_FITTED if is_fitted and not phase else 0
        return agreeing - free >= must_agree * (confident - free)

    # A series is in step on any column, so it cannot vouch for this one.
    alone = joint_chances(hits, spectral_odds(hits) * retention_factors(hits, None), run.may_repeat)
    own = run.curve(hits, alone, least=0.15)
    by_order, confident = _agreement(hits, alone, own)
    is_in_order = confident >= _FEWEST_CONFIDENT and is_enough(by_order, confident, True)
    how, has_ladder = "the ladder" if ladder else "the order of elution", ladder is not None
    if not (ladder or is_in_order) and (ladder := own_ladder(peaks)):
        how = "the run's own n-alkanes"
    first = _by_ladder(ladder, run.minutes) if ladder else own
    agreeing, _ = _agreement(hits, alone, first)
    doubts_ladder = (
        has_ladder and confident >= _FEWEST_CONFIDENT and agreeing < _MUST_AGREE * confident
    )
    if doubts_ladder and is_in_order:
        ladder, first, agreeing = None, own, by_order
        how = "the order of elution alone, since the ladder does not fit this run"
    if column and not phase and confident < _FEWEST_CONFIDENT:
        why = f"the column {quoted(column)} is not known, and too few peaks show its kind"
        return run.without_retention(hits, why)
    if not first or (not ladder and confident < _FEWEST_CONFIDENT):
        why = (
            "too few peaks are identified to check the order of elution; "
            "a run of alkanes (a ladder) would help"
        )
        return Weighed(hits, run.chances(hits, None), False, why)
    tally = f"{agreeing} of {counted(confident, 'well-matched peak')}"
    # A peak or two cannot overrule a user who says that the column is non-polar.
    is_stated = phase and confident < _FEWEST_CONFIDENT
    if not (is_enough(agreeing, confident, is_fitted=not ladder) or is_stated):
        weighed = run.without_retention(hits, f"only {tally} elute as on a non-polar column")
        return replace(weighed, doubts_ladder=doubts_ladder)
    indices = first
    for _ in range(0 if ladder else _ROUNDS):
        indices = run.curve(hits, run.chances(hits, indices, in_order=False), least=0.5) or indices
    for _ in range(0 if ladder else _ROUNDS):
        indices = run.curve(hits, run.chances(hits, indices), least=0.5) or indices
    note = f"{how}; {tally} elute as expected" if confident else how
    return Weighed(hits, run.chances(hits, indices), True, note, indices, doubts_ladder)


class _Run:
    def __init__(
        self, snapshot: Snapshot, unknowns: Sequence[Entry], minutes: Floats, popularity: bool
    ) -> None:
        self.snapshot, self.unknowns, self.minutes = snapshot, unknowns, minutes
        self.popularity, self.own_times = popularity, ""
        self.may_repeat = cache(self._may_repeat)

    def timed(self, hits: AllHits) -> AllHits:
        hits, self.own_times = with_own_times(
            self.snapshot, self.unknowns, self.minutes, hits, self.may_repeat
        )
        by_peak = zip(self.unknowns, hits.by_peak, strict=True)
        return AllHits([with_isomers_apart(self.snapshot, *each) for each in by_peak])

    def chances(self, hits: AllHits, indices: PeakIndices | None, in_order: bool = True) -> Floats:
        """`in_order` is whether isomers are expected in their order of boiling."""
        odds = spectral_odds(hits) * retention_factors(hits, indices)
        chances = joint_chances(hits, odds, self.may_repeat)
        factors = series_factors(self.snapshot, self.minutes, hits, chances)
        if factors.max(initial=1) > 1:  # the members that this names may vouch for the next
            with_those = joint_chances(hits, odds * factors, self.may_repeat)
            factors = series_factors(self.snapshot, self.minutes, hits, with_those)
        if in_order:
            factors *= isomer_factors(hits, chances)
        return joint_chances(hits, odds * factors, self.may_repeat)

    def curve(self, hits: AllHits, chances: Floats, least: float) -> PeakIndices | None:
        """Through the hits that have at least that chance."""
        offered = np.flatnonzero((chances >= least) & _may_anchor(hits))
        if not len(offered):
            return None
        every = Anchors(hits.peak, hits.index, np.hypot(hits.index_sd, 5), chances)
        return fit_elution_curve(self.minutes, every.take(offered))

    def without_retention(self, hits: AllHits, why: str) -> Weighed:
        """An index that was measured on a like column can still count against a hit."""
        if any(each.retention for each in self.unknowns):
            hits = self.timed(AllHits(candidates_of(self.snapshot, self.unknowns, self.popularity)))
        return Weighed(hits, self.chances(hits, None, in_order=False), False, why)

    def _may_repeat(self, row: int) -> bool:
        record = self.snapshot.record_at(row)
        return bool(record.compound.derivative) or has_separable_stereoisomers(record.smiles)


def _may_anchor(hits: AllHits) -> Mask:
    return (hits.index > 0) & (hits.match >= _GOOD_MATCH)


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


def _agreement(hits: AllHits, chances: Floats, indices: PeakIndices | None) -> tuple[int, int]:
    """How many peaks elute where their spectra say, of those whose spectra say anything."""
    agreeing = confident = 0
    by_peak = zip(hits.by_peak, hits.split(chances * _may_anchor(hits)), strict=True)
    for at, (each, weights) in enumerate(by_peak):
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
