"""Ranking the compounds for the spectrum of one compound."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.search.best import model, retention
from engine.search.best.features import Comparison, compare
from engine.search.best.grid import Candidates, Grid
from engine.search.best.results import BestHit, BestMatch
from engine.search.best.rivals import POPULARITY, rivalry, standing
from engine.search.best.verdict import NO_MATCH, with_verdict
from engine.spectrum import Spectrum

SHORTLIST = 40
FULL_MATCH = 999


@dataclass(frozen=True, slots=True)
class Examined:
    """A shortlist, measured."""

    candidates: Candidates
    grid: Grid
    comparison: Comparison
    features: dict[str, Floats | Mask]


def examine(snapshot: Snapshot, spectrum: Spectrum, rows: Ints) -> Examined:
    candidates, grid = Candidates.at(snapshot, rows), Grid.of(snapshot, spectrum, rows)
    comparison = compare(grid.mz, grid.unknown, grid.references, candidates.mw)
    features = comparison.features | standing(candidates) | rivalry(comparison, candidates)
    return Examined(candidates, grid, comparison, features)


def by_compound(scores: Floats, compounds: Ints) -> tuple[Ints, Floats]:
    """Each compound's best candidate and its share of all the odds, best first."""
    odds = np.exp(scores - scores.max())
    totals = (compounds[:, None] == compounds) @ odds
    order = np.lexsort((-odds, compounds, -totals))
    leaders = order[np.append(True, compounds[order[1:]] != compounds[order[:-1]])]
    return leaders, totals[leaders] / odds.sum()


def evidence_of(
    examined: Examined, scores: Floats, leaders: Ints, shares: Floats
) -> dict[str, float]:
    """What tells a present compound from an absent one, and from a mixture."""
    top, features, comparison = leaders[0], examined.features, examined.comparison
    named = (
        *("level_by_mass", "level_distance", "peak_ratios", "neighbour_ratios", "ends_at_mw"),
        *("unknown_unmatched", "reference_unmatched", "tallest_unmatched", "tallest_missing"),
    )
    alone, paired = _misfits(examined.grid, top)
    return {name: float(features[name][top]) for name in named} | {
        "constant": 1,
        "score": float(scores[top]),
        "lead": float(shares[0]),
        "mismatch": math.log(1.005 - comparison.match[top]),
        "reverse_mismatch": math.log(1.005 - comparison.reverse[top]),
        "least_reverse_mismatch": math.log(1.005 - comparison.reverse.max()),
        "misfit_alone": math.log(alone + 0.005),
        "misfit_paired": math.log(paired + 0.005),
        "log_peaks": math.log(np.count_nonzero(examined.grid.unknown >= 0.1)),
    }


def _misfits(grid: Grid, top: int) -> tuple[float, float]:
    """The unknown's unexplained share with the leader alone, and with the best second beside it."""
    weight = np.sqrt(grid.mz, dtype=np.float32)
    unknown, references = grid.unknown * weight, grid.references * weight
    lengths = np.sqrt(np.einsum("ij,ij->i", references, references))
    cosines = references @ unknown / (lengths * np.sqrt(unknown @ unknown))
    alike = references @ references[top] / (lengths * lengths[top])
    gains = np.maximum(cosines - alike * cosines[top], 0) ** 2 / (1.01 - alike**2)
    alone = max(0, 1 - float(cosines[top]) ** 2)
    return alone, max(0, alone - float(gains.max()))


def best_match(
    snapshot: Snapshot, unknown: Entry, rows: Ints, listed: int, popularity: bool = True
) -> BestMatch:
    if not len(rows):
        return NO_MATCH
    examined = examine(snapshot, unknown.spectrum, rows)
    candidates, comparison = examined.candidates, examined.comparison
    penalties, differences = _retention(snapshot, unknown, candidates)
    if popularity:
        scores = model.scores("single", examined.features) - penalties
    else:  # a compound then has the mean odds of its spectra, however many they are
        neutral = examined.features | dict.fromkeys(POPULARITY, np.zeros(len(rows)))
        scores = model.scores("single", neutral) - penalties - examined.features["log_shortlisted"]
    leaders, shares = by_compound(scores, candidates.compound)
    evidence = evidence_of(examined, scores, leaders, shares)
    present = model.chance("present", evidence)

    leaders = leaders[:listed]
    hits = tuple(
        BestHit(record, spectra, match, reverse, present * share, differences.get(compound))
        for record, spectra, match, reverse, share, compound in zip(
            snapshot.records_at(rows[leaders]),
            candidates.spectra[leaders].tolist(),
            on_match_scale(comparison.match[leaders]),
            on_match_scale(comparison.reverse[leaders]),
            shares.tolist(),
            candidates.compound[leaders].tolist(),
            strict=False,
        )
    )
    return with_verdict(hits, shares, present, model.chance("mixture", evidence))


def on_match_scale(values: Floats) -> list[int]:
    whole: list[int] = (np.minimum(values, 1) * FULL_MATCH + 0.5).astype(int).tolist()
    return whole


def _retention(
    snapshot: Snapshot, unknown: Entry, candidates: Candidates
) -> tuple[Floats, dict[int, float]]:
    """Each candidate's penalty, and each compound's difference. Replicates share their indices."""
    penalties, differences = np.zeros(len(candidates.rows)), {}
    if unknown.retention:
        for compound in set(candidates.compound.tolist()):
            its_own = candidates.compound == compound
            records = snapshot.records_at(candidates.rows[its_own])
            theirs = [index for record in records for index in record.retention]
            if judged := retention.judge(unknown.retention, theirs):
                penalties[its_own], differences[compound] = judged
    return penalties, differences
