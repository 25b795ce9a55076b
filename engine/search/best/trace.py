"""Why `best` put one record where it did.

A candidate's log odds are a weighted sum, so the gap between two splits exactly into its terms.
The terms are gathered here under the few aspects that a chemist would weigh.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.search.best import model, retention
from engine.search.best.evidence import Seen, seen_in, worded
from engine.search.best.features import Comparison, on_match_scale
from engine.search.best.grid import compounds_at
from engine.search.best.pairs import candidate_pairs, fit_rows, pair_features
from engine.search.best.results import BestMatch, BestTrace, Point
from engine.search.best.rivals import POPULARITY
from engine.search.best.scan_range import seen_and_shortlisted
from engine.search.best.silyl_ions import penalties_for_silyl_ions
from engine.search.best.single import Examined, examine
from engine.search.scope import allowed_rows, stated_elements
from engine.search.settings import SearchSettings

_ASPECTS = {
    "missing peaks": ("reference_unmatched", "reference_tallest_unmatched"),
    "foreign peaks": ("unknown_unmatched", "unknown_tallest_unmatched", "ions_above_reference"),
    "molecular ion": (
        *("ends_at_mw", "ends_apart"),
        *("molecular_ion", "molecular_ion_lost", "molecular_ion_new"),
    ),
    "scan range": ("unknown_below_start", "reference_below_start"),
    "quality": ("log_quality", "low_energy"),
    "replicates": (*POPULARITY, "pooled"),
}
_ASPECT_OF = {feature: aspect for aspect, features in _ASPECTS.items() for feature in features}
_OTHERWISE = "peak heights"


@dataclass(frozen=True, slots=True)
class _Field:
    """Some references, scored against each other as the search scores them."""

    rows: Ints
    compounds: Ints
    terms: dict[str, Floats]
    """By aspect, each row's part of the log odds."""
    match: Ints
    reverse: Ints
    ri_differences: list[float | None]

    @property
    def scores(self) -> Floats:
        scores: Floats = np.sum(list(self.terms.values()), axis=0)
        return scores

    def place_of(self, row: int) -> int:
        return int((self.rows == row).argmax())

    def terms_of(self, row: int) -> dict[str, float]:
        """They add up to the log odds of its compound, whose other spectra count too."""
        at, scores = self.place_of(row), self.scores
        terms = {aspect: float(each[at]) for aspect, each in self.terms.items()}
        replicates: Mask = self.compounds == self.compounds[at]
        together = np.logaddexp.reduce(scores[replicates])
        return terms | {"replicates": terms["replicates"] + float(together - scores[at])}


def trace_best(
    snapshot: Snapshot, unknown: Entry, settings: SearchSettings, best: BestMatch, key: UserKey
) -> BestTrace:
    row, allowed = snapshot.row_of(key), allowed_rows(snapshot, settings)
    (unknown,), (rows,) = seen_and_shortlisted(snapshot, [unknown], allowed)
    first = snapshot.row_of(settings.first) if settings.mode == "M1" and settings.first else None
    if first is not None:
        pairs = candidate_pairs(snapshot, unknown.spectrum, allowed, first)
        rows = pairs.rows[:, 1] if pairs else np.zeros(0, int)

    def scored(some: Ints) -> _Field:
        if first is None:
            return _alone(snapshot, unknown, some, settings.popularity)
        return _beside_first(snapshot, unknown, some, first)

    # A record that was passed over is measured as if it had been shortlisted.
    field = scored(rows if row in rows else np.append(rows, row))
    compound = field.compounds[field.place_of(row)]
    rank = probability = listed_as = rival = None
    if len(rows):
        real = field if row in rows else scored(rows)
        leaders, shares = model.by_group(real.scores, real.compounds)
        # The list leaves out hopeless matches, and a rank or a rival must be as in the list.
        unlisted = ~np.isin(snapshot.keys[rows[leaders]], [hit.key.value for hit in best.hits])
        order = np.argsort(unlisted, kind="stable")
        leaders, shares = leaders[order], shares[order]
        is_own = real.compounds[leaders] == compound
        rival = next(iter(rows[leaders[~is_own]].tolist()), None)
        if is_own.any():
            rank = int(is_own.argmax()) + 1
            probability = best.hits[0].probability * float(shares[rank - 1] / shares[0])
            listed_as = snapshot.record_at(int(rows[leaders[rank - 1]]))

    def seen(one: int) -> Seen:
        at = field.place_of(one)
        scores = int(field.match[at]), int(field.reverse[at]), field.ri_differences[at]
        return seen_in(snapshot, unknown.spectrum, one, first, *scores)

    ours, theirs = seen(row), None if rival is None else seen(rival)
    points = []
    if rival is not None and theirs:
        against = field.terms_of(rival)
        points = [
            Point(aspect, term - against[aspect], worded(aspect, ours), worded(aspect, theirs))
            for aspect, term in field.terms_of(row).items()
        ]
    barred = None
    if first is not None and compound == compounds_at(snapshot, np.array([first]))[0]:
        barred = "it is the first component"
    elif settings.mw and not settings.mw[0] <= key.mw <= settings.mw[1]:
        barred = "its MW of {} is outside the stated {} to {}".format(key.mw, *settings.mw)
    elif allowed is not None and not allowed[row]:
        formula = f"is {ours.record.formula}" if ours.record.formula else "has no formula"
        barred = f"only compounds {stated_elements(settings)} were searched, and it {formula}"
    return BestTrace(
        record=ours.record,
        shortlisted=row in rows,
        shortlist=len(rows),
        barred=barred,
        match=ours.match,
        reverse=ours.reverse,
        rank=rank,
        probability=probability,
        ranked_by=listed_as,
        listed=bool(listed_as and any(hit.key == listed_as.key for hit in best.hits)),
        missing=ours.missing,
        foreign=ours.foreign,
        rival=theirs.record if theirs else None,
        points=tuple(sorted(points, key=lambda point: -abs(point.log_odds))),
    )


def _alone(snapshot: Snapshot, unknown: Entry, rows: Ints, popularity: bool) -> _Field:
    examined = examine(snapshot, [unknown.spectrum], rows[None])
    features = {name: each[0] for name, each in examined.features.items()}
    unused = () if popularity else POPULARITY
    terms = _terms("single", features | dict.fromkeys(unused, np.zeros(len(rows))))
    if not popularity:
        terms["replicates"] -= features["log_shortlisted"]
    penalties, differences = retention.judge_all(snapshot, [unknown], examined.candidates)
    terms["retention"] = -penalties[0]
    if (lacking := penalties_for_silyl_ions(snapshot, examined.grid, examined.candidates)).any():
        terms["silyl ions"] = -lacking[0]
    return _field(snapshot, rows, terms, examined, differences[0].tolist())


def _beside_first(snapshot: Snapshot, unknown: Entry, rows: Ints, first: int) -> _Field:
    blends = np.column_stack([np.full(len(rows), first), rows])
    features, whole = pair_features(snapshot, fit_rows(snapshot, unknown.spectrum, blends, True))
    return _field(snapshot, rows, _terms("pair", features), whole, [None] * len(rows))


def _field(
    snapshot: Snapshot,
    rows: Ints,
    terms: dict[str, Floats],
    comparison: Comparison | Examined,
    ri_differences: list[float | None],
) -> _Field:
    match, reverse = (
        on_match_scale(each.ravel()) for each in (comparison.match, comparison.reverse)
    )
    return _Field(rows, compounds_at(snapshot, rows), terms, match, reverse, ri_differences)


def _terms(name: str, features: model.Features) -> dict[str, Floats]:
    parts = defaultdict(list)
    for feature, weight in model.coefficients()[name].items():
        aspect = _ASPECT_OF.get(feature.removeprefix("blend_").removeprefix("part_"), _OTHERWISE)
        parts[aspect].append(weight * features[feature].astype(float))
    return {aspect: np.sum(each, axis=0) for aspect, each in parts.items()}
