"""Ranking the compounds for the spectrum of one compound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.search.best import model, retention
from engine.search.best.cells import Cells
from engine.search.best.features import Features, compare, on_match_scale
from engine.search.best.grid import Candidates, Grid
from engine.search.best.results import BestHit, BestMatch
from engine.search.best.rivals import POPULARITY, rivalry, standing
from engine.search.best.second import confirmed
from engine.search.best.silyl_ions import penalties_for_silyl_ions
from engine.search.best.verdict import NO_MATCH, or_mixture, support_of, with_verdict
from engine.spectrum import Spectrum

_LEAST_LISTED = 200
_FAIR_MATCH, _FAIR_REVERSE = 0.65, 0.75
_GROSS_PENALTY = 5
"""Past this a first hit is probably wrong, though no other reference does better."""
_USUAL_FAMILIARITY = 3.0
_CELLS_AT_ONCE = 30_000
"""Unknowns are examined together up to about this many cells, which fit the processor's cache."""
_USUAL_FOREIGN_PEAKS = 20
"""Of a reference, beyond the unknown's own. It serves only to guess the number of cells."""


@dataclass(frozen=True, slots=True)
class Examined:
    """Shortlists, measured. Axis 0 is the unknown, and axis 1 the candidate."""

    candidates: Candidates
    grid: Grid
    match: Floats
    reverse: Floats
    features: Features


def examine(
    snapshot: Snapshot, spectra: Sequence[Spectrum], rows: Ints, from_a_run: bool = False
) -> Examined:
    candidates = Candidates.at(snapshot, rows)
    grid = Grid.of(snapshot, spectra, rows).completed(candidates)
    cells = Cells.of(grid)
    comparison = compare(cells, candidates.mw.ravel(), snapshot.scanned.low)
    features = {name: each.reshape(rows.shape) for name, each in comparison.features.items()}
    features |= standing(candidates) | rivalry(grid, cells, comparison, candidates)
    if from_a_run:  # a sample is likelier to hold toluene than cycloheptatriene
        features["familiarity"] = np.log1p(snapshot.column("familiarity")[rows].astype(float))
    match, reverse = comparison.match.reshape(rows.shape), comparison.reverse.reshape(rows.shape)
    return Examined(candidates, grid, match, reverse, features)


def evidence_of(examined: Examined, scores: Floats, leader: Ints, lead: Floats) -> Features:
    """What tells a present compound from an absent one, and from a mixture."""
    top, features = (np.arange(len(leader)), leader), examined.features
    named = (
        *("level_by_mass", "level_distance", "peak_ratios", "neighbour_ratios", "ends_at_mw"),
        *("unknown_unmatched", "unknown_tallest_unmatched", "strong_plain", "detail"),
        *("reference_unmatched", "reference_tallest_unmatched", "poor_match", "log_quality"),
    )
    alone, paired = _misfits(examined.grid, top)
    return {name: features[name][top] for name in (*named, *features.keys() & {"familiarity"})} | {
        "constant": np.ones(len(leader)),
        "score": scores[top],
        "lead": lead,
        "mismatch": np.log(1.005 - examined.match[top]),
        "reverse_mismatch": np.log(1.005 - examined.reverse[top]),
        "misfit_alone": np.log(alone + 0.005),
        "misfit_paired": np.log(paired + 0.005),
        "log_peaks": np.log((examined.grid.unknown[:, 0] >= 0.1).sum(axis=-1)),
    }


def containment(examined: Examined, top: tuple[Ints, Ints]) -> Floats:
    """Under 1 where the unknown holds the first hit too poorly for that to be a part of it."""
    factor: Floats = np.minimum(1, examined.reverse[top] / _FAIR_REVERSE) ** 2
    return factor


def _misfits(grid: Grid, top: tuple[Ints, Ints]) -> tuple[Floats, Floats]:
    """The unknown's unexplained share with the leader alone, and with the best second beside it."""
    mass, unknown, references = grid.mz.astype(np.float32), grid.unknown, grid.references
    lengths = np.sqrt(np.vecdot(references * references, mass) + 1e-9)
    cosines = np.vecdot(references, unknown * mass) / (
        lengths * np.sqrt(np.vecdot(unknown**2, mass))
    )
    alike = np.vecdot(references, references[top][:, None] * mass) / (
        lengths * lengths[top][:, None]
    )
    gains = np.maximum(cosines - alike * cosines[top][:, None], 0) ** 2 / (1.01 - alike**2)
    alone = np.maximum(0, 1 - cosines[top] ** 2)
    return alone, np.maximum(0, alone - gains.max(axis=-1))


def best_matches(
    snapshot: Snapshot,
    unknowns: Sequence[Entry],
    shortlists: Sequence[Ints],
    listed: int,
    popularity: bool = True,
    from_a_run: bool = False,
) -> list[BestMatch]:
    """Components `from_a_run` are judged by weights that allow for their noise and strays."""
    matches = [NO_MATCH] * len(unknowns)
    firsts = np.zeros(len(unknowns), int)
    mixture: Floats = np.zeros(len(unknowns))
    for group in _groups(unknowns, shortlists):
        rows = np.array([shortlists[at] for at in group])
        ranked = _rank(
            snapshot, [unknowns[at] for at in group], rows, listed, popularity, from_a_run
        )
        for at, each in zip(group, ranked, strict=True):
            matches[at], firsts[at], mixture[at] = each
    if not from_a_run:
        mixture = confirmed(snapshot, [each.spectrum for each in unknowns], firsts, mixture)
    return [or_mixture(match, chance) for match, chance in zip(matches, mixture, strict=True)]


def _groups(unknowns: Sequence[Entry], shortlists: Sequence[Ints]) -> Iterator[list[int]]:
    """Unknowns with shortlists of one length, and of like mass so that their grid is narrow."""
    mz = [each.spectrum.unit.mz for each in unknowns]
    order = sorted(range(len(mz)), key=lambda at: (len(shortlists[at]), int(mz[at][-1])))
    for length, alike in groupby(order, lambda at: len(shortlists[at])):
        group: list[int] = []
        cells = 0
        for at in alike if length else ():
            group.append(at)
            cells += length * (len(mz[at]) + _USUAL_FOREIGN_PEAKS)
            if cells >= _CELLS_AT_ONCE:
                yield group
                group, cells = [], 0
        if group:
            yield group


def _rank(
    snapshot: Snapshot,
    unknowns: list[Entry],
    rows: Ints,
    listed: int,
    popularity: bool,
    from_a_run: bool,
) -> Iterator[tuple[BestMatch, int, float]]:
    """Each one's match as a pure compound, its first hit's row, and how like a mixture it looks."""
    examined = examine(snapshot, [each.spectrum for each in unknowns], rows, from_a_run)
    features, compounds = examined.features, examined.candidates.compound
    penalties, differences = retention.judge_all(
        snapshot, unknowns, examined.candidates, expected=not from_a_run
    )
    penalties += penalties_for_silyl_ions(snapshot, examined.grid, examined.candidates)
    ranking, presence = ("component", "component_present") if from_a_run else ("single", "present")
    if popularity:
        scores = model.scores(ranking, features) - penalties
    else:  # a compound then has the mean odds of its spectra, however many they are
        neutral = features | dict.fromkeys(POPULARITY, np.zeros(rows.shape))
        neutral |= {"familiarity": np.full(rows.shape, _USUAL_FAMILIARITY)} if from_a_run else {}
        scores = model.scores(ranking, neutral) - penalties - features["log_shortlisted"]
    order, shares, leads = model.shares_of(scores, compounds)
    evidence = evidence_of(examined, scores, order[:, 0], shares[:, 0])
    present = model.chance(presence, evidence)
    # The fit saw few first hits this poor, and would trust them too far.
    top = (np.arange(len(rows)), order[:, 0])
    present *= np.minimum(1, examined.match[top] / _FAIR_MATCH) ** 2
    present /= 1 + 2 * np.maximum(0, penalties[top] - _GROSS_PENALTY)
    mixture = model.chance("mixture" if from_a_run else "mixture_suspected", evidence)
    mixture *= containment(examined, top)
    support = support_of(examined.grid, top, examined.candidates.quality[top])

    match, reverse = on_match_scale(examined.match), on_match_scale(examined.reverse)
    is_listed = (np.take_along_axis(match, order, -1) >= _LEAST_LISTED) | (shares >= 0.01)
    is_listed &= leads
    whose = is_listed.nonzero()[0]
    places, shares = (whose, order[is_listed]), shares[is_listed]
    hits = tuple(
        map(
            BestHit,
            snapshot.stored_at(rows[places]),
            *(each[places].tolist() for each in (examined.candidates.spectra, match, reverse)),
            ((present * support)[whose] * shares).tolist(),
            differences[places].tolist(),
            strict=True,
        )
    )
    for at, (start, end) in enumerate(pairwise([0, *is_listed.sum(axis=1).cumsum().tolist()])):
        its_hits, its_shares = hits[start:end][:listed], shares[start:end]
        as_pure = with_verdict(its_hits, its_shares, present[at], support[at])
        yield as_pure, rows[at, order[at, 0]], mixture[at]
