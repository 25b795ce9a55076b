"""The chance of each name for each peak, given that a compound elutes once and in its order."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Ints
from engine.key import SERIALS
from engine.retention import error_density
from engine.runs.naming.candidates import AllHits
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
_erf = np.vectorize(math.erf, otypes=[float])


def spectral_odds(hits: AllHits) -> Floats:
    """Of each hit, against the compound being none of its peak's hits."""
    present = np.minimum(hits.peak_total(hits.probability), 1 - _LEAST_ABSENT)
    eased = hits.probability**_TEMPER * hits.commonness
    odds: Floats = eased / (hits.peak_total(eased) + 1e-12) * present / (1 - present)
    # Retention may strike out the best hits, and a poor one must not then inherit their odds.
    odds *= np.minimum(1, hits.match / _FAIR_MATCH) ** 4
    return odds


def retention_factors(hits: AllHits, peaks: PeakIndices | None) -> Floats:
    """How much likelier its peak's place is for each hit than for some look-alike.

    A time from the laboratory's own column outranks an expected index.
    """
    by_index = _index_factors(hits, peaks) if peaks else 1
    return np.where(hits.time_factor > 0, hits.time_factor, by_index)


def _index_factors(hits: AllHits, peaks: PeakIndices) -> Floats:
    sd = np.sqrt(hits.index_sd**2 + peaks.sd[hits.peak] ** 2 + _COLUMNS_DIFFER**2)
    density = error_density(hits.index - peaks.index[hits.peak], sd)
    factors = density * np.hypot(_LOOK_ALIKES_SPREAD, 2.67 * sd) + _WRONG_INDEX
    return np.where(hits.index > 0, factors, 1)


def misplaced(hits: AllHits, keys: Ints, peaks: PeakIndices | None) -> list[dict[int, float]]:
    """For each peak: the hits that retention speaks against, by key, and how much later each
    should elute.
    """
    found: list[dict[int, float]] = [{} for _ in hits.by_peak]
    against = retention_factors(hits, peaks) < _SPEAKS_AGAINST
    by_index = hits.index - peaks.index[hits.peak] if peaks else 0
    columns = hits.peak, keys[hits.rows], np.where(hits.time_factor > 0, hits.due_later, by_index)
    for peak, key, later in zip(*(each[against].tolist() for each in columns), strict=True):
        found[peak][key] = later
    return found


def rarity(hits: AllHits, keys: Ints, chances: Floats) -> list[dict[int, float]]:
    """For each peak: the hits whose odds against its first are halved by rarity, by key, and by
    what factor.
    """
    found = []
    for its, odds in zip(hits.by_peak, hits.split(chances), strict=True):
        shares = its.commonness / (its.commonness[odds.argmax()] if len(odds) else 1)
        rarer = shares < _SPEAKS_AGAINST
        factors = (1 / shares[rarer]).round(1)
        found.append(dict(zip(keys[its.rows[rarer]].tolist(), factors.tolist(), strict=True)))
    return found


def joint_chances(hits: AllHits, odds: Floats, may_repeat: Callable[[int], bool]) -> Floats:
    """By belief propagation over the ways of giving each compound to one peak at most.

    Williams and Lau (2014) describe the method, for matching measurements to tracks.
    """
    _, first, compound = np.unique(hits.compound, return_index=True, return_inverse=True)
    contested = np.flatnonzero(np.bincount(compound, odds > 0.1) > 1)
    least_free = np.zeros(len(first))
    least_free[contested] = [0.5 * may_repeat(row) for row in hits.rows[first[contested]].tolist()]
    least_free, offered = least_free[compound], odds
    for _ in range(_ROUNDS):
        claims = odds / (1 + hits.peak_total(offered) - offered)
        rivals = np.maximum(np.bincount(compound, claims)[compound] - claims, 0)
        offered = odds * np.maximum(least_free, 1 / (1 + rivals))
    return offered / (1 + hits.peak_total(offered))


def isomer_factors(hits: AllHits, chances: Floats) -> Floats:
    """How well each hit fits the order of boiling, beside the isomers that other peaks may be."""
    by_formula: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for hit in np.flatnonzero((chances > 0.02) & (hits.index > 0)).tolist():
        by_formula[int(hits.compound[hit]) // SERIALS][int(hits.peak[hit])].append(hit)
    factors = np.ones(len(chances))
    for peaks in by_formula.values():
        for peak, ours in peaks.items():
            for other, theirs in peaks.items():
                if other != peak:
                    factors[ours] *= _beside(hits, chances, ours, theirs, is_later=peak > other)
            # It only chooses among the isomers; it does not make any of them likelier to be there.
            factors[ours] /= max(1, float(chances[ours] @ factors[ours] / chances[ours].sum()))
    return factors


def _beside(
    hits: AllHits, chances: Floats, ours: list[int], theirs: list[int], is_later: bool
) -> Floats:
    differs, chance = hits.compound[ours, None] != hits.compound[theirs], chances[theirs]
    sd = _ISOMERS_SD * np.hypot(hits.index_sd[ours, None], hits.index_sd[theirs]) + 1
    ahead = (1 if is_later else -1) * (hits.index[ours, None] - hits.index[theirs])
    given = chance * differs / (1.001 - (chance * ~differs).sum(axis=1, keepdims=True))
    factors: Floats = 1 + (given * 0.9 * _erf(ahead / sd / 2**0.5)).sum(axis=1)
    return factors
