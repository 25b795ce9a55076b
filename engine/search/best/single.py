"""Ranking the compounds for the spectrum of one compound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.search.best import model, retention
from engine.search.best.features import Comparison, Features, compare, on_match_scale
from engine.search.best.grid import Candidates, Grid, grid_widths
from engine.search.best.results import BestHit, BestMatch
from engine.search.best.rivals import POPULARITY, rivalry, standing
from engine.search.best.second import confirmed
from engine.search.best.support import support_of
from engine.search.best.verdict import NO_MATCH, or_mixture, with_verdict
from engine.spectrum import Spectrum

_LEAST_LISTED = 200
_FAIR_MATCH, _FAIR_REVERSE = 0.65, 0.75
_CELLS_AT_ONCE = 48_000
"""Unknowns are examined together up to this sum of candidates times m/z, which fits the cache."""


@dataclass(frozen=True, slots=True)
class Examined:
    """Shortlists, measured. Axis 0 is the unknown, and axis 1 the candidate."""

    candidates: Candidates
    grid: Grid
    comparison: Comparison
    features: Features


def examine(
    snapshot: Snapshot, spectra: Sequence[Spectrum], rows: Ints, from_a_run: bool = False
) -> Examined:
    candidates, grid = Candidates.at(snapshot, rows), Grid.of(snapshot, spectra, rows)
    comparison = compare(grid, candidates.mw)
    features = comparison.features | standing(candidates) | rivalry(comparison, candidates)
    if from_a_run:  # a sample is likelier to hold toluene than cycloheptatriene
        features["familiarity"] = np.log1p(snapshot.column("familiarity")[rows].astype(float))
    return Examined(candidates, grid, comparison, features)


def evidence_of(examined: Examined, scores: Floats, leader: Ints, lead: Floats) -> Features:
    """What tells a present compound from an absent one, and from a mixture."""
    top, features, comparison = (
        (np.arange(len(leader)), leader),
        examined.features,
        examined.comparison,
    )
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
        "mismatch": np.log(1.005 - comparison.match[top]),
        "reverse_mismatch": np.log(1.005 - comparison.reverse[top]),
        "misfit_alone": np.log(alone + 0.005),
        "misfit_paired": np.log(paired + 0.005),
        "log_peaks": np.log((examined.grid.unknown[:, 0] >= 0.1).sum(axis=-1)),
    }


def containment(examined: Examined, top: tuple[Ints, Ints]) -> Floats:
    """Under 1 where the unknown holds the first hit too poorly for that to be a part of it."""
    factor: Floats = np.minimum(1, examined.comparison.reverse[top] / _FAIR_REVERSE) ** 2
    return factor


def _misfits(grid: Grid, top: tuple[Ints, Ints]) -> tuple[Floats, Floats]:
    """The unknown's unexplained share with the leader alone, and with the best second beside it."""
    mass, unknown, references = grid.mz.astype(np.float32), grid.unknown, grid.references
    lengths = np.sqrt(np.vecdot(references * references, mass))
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
    for group in _groups(snapshot, unknowns, shortlists):
        rows = np.array([shortlists[at] for at in group])
        ranked = _rank(
            snapshot, [unknowns[at] for at in group], rows, listed, popularity, from_a_run
        )
        for at, each in zip(group, ranked, strict=True):
            matches[at], firsts[at], mixture[at] = each
    if not from_a_run:
        mixture = confirmed(snapshot, [each.spectrum for each in unknowns], firsts, mixture)
    return [or_mixture(match, chance) for match, chance in zip(matches, mixture, strict=True)]


def _groups(
    snapshot: Snapshot, unknowns: Sequence[Entry], shortlists: Sequence[Ints]
) -> Iterator[list[int]]:
    """Unknowns whose grids are of one length and of like width, so that padding wastes little."""
    spectra = [each.spectrum for each in unknowns]
    shapes = list(
        zip(map(len, shortlists), grid_widths(snapshot, spectra, shortlists), strict=True)
    )
    for length, alike in groupby(
        sorted(range(len(shapes)), key=shapes.__getitem__), lambda at: shapes[at][0]
    ):
        group: list[int] = []
        for at in alike if length else ():
            if group and (len(group) + 1) * length * shapes[at][1] > _CELLS_AT_ONCE:
                yield group
                group = []
            group.append(at)
        yield from [group] if group else []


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
    penalties, differences = retention.judge_all(snapshot, unknowns, examined.candidates)
    ranking, presence = ("component", "component_present") if from_a_run else ("single", "present")
    if popularity:
        scores = model.scores(ranking, features) - penalties
    else:  # a compound then has the mean odds of its spectra, however many they are
        neutral = features | dict.fromkeys(POPULARITY, np.zeros(rows.shape))
        scores = model.scores(ranking, neutral) - penalties - features["log_shortlisted"]
    order, shares, leads = model.shares_of(scores, compounds)
    evidence = evidence_of(examined, scores, order[:, 0], shares[:, 0])
    present = model.chance(presence, evidence)
    # The fit saw few first hits this poor, and would trust them too far.
    top = (np.arange(len(rows)), order[:, 0])
    present *= np.minimum(1, examined.comparison.match[top] / _FAIR_MATCH) ** 2
    mixture = model.chance("mixture" if from_a_run else "mixture_suspected", evidence)
    mixture *= containment(examined, top)
    support = support_of(examined.grid, top, examined.candidates.quality[top])

    match, reverse = map(on_match_scale, (examined.comparison.match, examined.comparison.reverse))
    table = np.stack([examined.candidates.spectra, match, reverse], axis=-1)
    for at in range(len(unknowns)):
        worth_a_line = leads[at] & ((match[at, order[at]] >= _LEAST_LISTED) | (shares[at] >= 0.01))
        leaders, its_shares = order[at, worth_a_line][:listed], shares[at, worth_a_line]
        hits = tuple(
            BestHit(record, count, forward, backward, probability, difference)
            for record, (count, forward, backward), probability, difference in zip(
                snapshot.stored_at(rows[at, leaders]),
                table[at, leaders].tolist(),
                (present[at] * support[at] * its_shares).tolist(),
                differences[at, leaders].tolist(),
                strict=False,
            )
        )
        as_pure = with_verdict(hits, its_shares, present[at], mixture=0, support=support[at])
        yield as_pure, rows[at, order[at, 0]], mixture[at]
