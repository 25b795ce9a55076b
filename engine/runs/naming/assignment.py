"""The chance of each name for each peak, given that a compound elutes once and in its order."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr

from engine.arrays import Floats
from engine.key import SERIALS
from engine.runs.naming.candidates import Candidates
from engine.runs.naming.elution_curve import PeakIndices

_TEMPER = 0.8
"""A component's spectrum is less sure than a reference, so its odds between compounds are eased."""
_FAIR_MATCH = 700
_LEAST_ABSENT = 0.03
_LOOK_ALIKES_SPREAD = 300
"""Over about this many index units lie the compounds whose spectra are like a given one."""
_WRONG_INDEX = 0.01
"""The least that retention can leave of a compound's odds: its expected index may just be wrong."""
_SPEAKS_AGAINST = 0.5
_COLUMNS_DIFFER = 6
_ISOMERS_SD = 0.4
"""The errors in two isomers' indices are much alike, so their difference has this share of each."""
_ROUNDS = 30


def spectral_odds(candidates: Candidates) -> Floats:
    """Of each hit, against the compound being none of them."""
    present = min(float(candidates.probability.sum()), 1 - _LEAST_ABSENT)
    eased = candidates.probability**_TEMPER
    odds: Floats = eased / (eased.sum() + 1e-12) * present / (1 - present)
    # Retention may strike out the best hits, and a poor one must not then inherit their odds.
    odds *= np.minimum(1, candidates.match / _FAIR_MATCH) ** 4
    return odds


def retention_factors(candidates: Candidates, peaks: PeakIndices, at: int) -> Floats:
    """How much likelier the peak's index is for each hit than for some look-alike."""
    sd = np.sqrt(candidates.index_sd**2 + peaks.sd[at] ** 2 + _COLUMNS_DIFFER**2)
    # Student's t with 4 degrees of freedom, since large errors are commoner than Gauss allows.
    density = 0.375 / sd * (1 + ((candidates.index - peaks.index[at]) / sd) ** 2 / 4) ** -2.5
    factors = density * np.hypot(_LOOK_ALIKES_SPREAD, 2.67 * sd) + _WRONG_INDEX
    return np.where(candidates.index > 0, factors, 1)


def misplaced(candidates: Candidates, peaks: PeakIndices, at: int) -> dict[int, float]:
    """The hits that retention speaks against, by key, and how much later each should elute."""
    factors = retention_factors(candidates, peaks, at)
    against = (candidates.index > 0) & (factors < _SPEAKS_AGAINST)
    return {
        candidates.best.hits[hit].key_value: float(candidates.index[hit] - peaks.index[at])
        for hit in np.flatnonzero(against).tolist()
    }


def joint_chances(
    candidates: Sequence[Candidates], odds: Sequence[Floats], may_repeat: Callable[[int], bool]
) -> list[Floats]:
    """By belief propagation over the ways of giving each compound to one peak at most.

    Williams and Lau (2014) describe the method, for matching measurements to tracks.
    """
    counts = [len(each) for each in odds]
    peak, weights = np.arange(len(odds)).repeat(counts), np.concatenate([[], *odds])
    rows = np.concatenate([each.rows for each in candidates])
    _, first, compound = np.unique(
        np.concatenate([each.compound for each in candidates]),
        return_index=True,
        return_inverse=True,
    )
    contested = np.flatnonzero(np.bincount(compound, weights > 0.1) > 1)
    repeats = np.zeros(len(first), bool)
    repeats[contested] = [may_repeat(int(rows[first[each]])) for each in contested]
    left_free = np.ones(len(weights))
    for _ in range(_ROUNDS):
        offered = weights * left_free
        claims = weights / (1 + np.bincount(peak, offered, len(odds))[peak] - offered)
        rivals = np.maximum(np.bincount(compound, claims)[compound] - claims, 0)
        left_free = np.where(repeats[compound], np.maximum(0.5, 1 / (1 + rivals)), 1 / (1 + rivals))
    offered = weights * left_free
    chances = offered / (1 + np.bincount(peak, offered, len(odds))[peak])
    return np.split(chances, np.cumsum(counts)[:-1])


def isomer_factors(candidates: Sequence[Candidates], chances: Sequence[Floats]) -> list[Floats]:
    """How well each hit fits the order of boiling, beside the isomers that other peaks may be."""
    by_formula: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for peak, (each, its_chances) in enumerate(zip(candidates, chances, strict=True)):
        for hit in np.flatnonzero((its_chances > 0.02) & (each.index > 0)).tolist():
            by_formula[int(each.compound[hit]) // SERIALS][peak].append(hit)
    factors: list[Floats] = [np.ones(len(each)) for each in chances]
    for peaks in by_formula.values():
        for peak, hits in peaks.items():
            ours = candidates[peak]
            for other, other_hits in peaks.items():
                if other == peak:
                    continue
                theirs, chance = candidates[other], chances[other][other_hits]
                differs = ours.compound[hits, None] != theirs.compound[other_hits]
                sd = (
                    _ISOMERS_SD * np.hypot(ours.index_sd[hits, None], theirs.index_sd[other_hits])
                    + 1
                )
                ahead = np.sign(peak - other) * (ours.index[hits, None] - theirs.index[other_hits])
                given = chance * differs / (1.001 - (chance * ~differs).sum(axis=1, keepdims=True))
                factors[peak][hits] *= 1 + (given * 0.9 * (2 * ndtr(ahead / sd) - 1)).sum(axis=1)
            # It only chooses among the isomers; it does not make any of them likelier to be there.
            own = chances[peak][hits]
            factors[peak][hits] /= max(1, own @ factors[peak][hits] / own.sum())
    return factors
