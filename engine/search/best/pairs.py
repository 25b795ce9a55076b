"""Mixtures: pairs of references fitted jointly, and a third where the residual calls for one."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.snapshot import Snapshot
from engine.search.best import model
from engine.search.best.features import Comparison, compare_one, on_match_scale
from engine.search.best.fitting import fit_blends, left_by, probes, scanned
from engine.search.best.grid import Candidates, Grid, compounds_at
from engine.search.best.results import BestHit, BestMatch, Blend, Mixture
from engine.search.best.rivals import standing
from engine.search.best.shortlist import leaders
from engine.search.best.verdict import NO_MATCH, with_verdict
from engine.spectrum import Spectrum

_POOL = 1000
_FIRSTS = 24
_PARTNERS = 40
_EXCESS = 4
_REFITTED = 240
_RANKED = 80
_LEAST_SHARE = 0.005
"""A second component of no more than this would be printed as 0 %."""
_THIRD_LEAVES = 0.55
"""A third component must cut the misfit to this share of the pair's."""
_THIRD_LEAST_MISFIT = 0.04
_THIRD_LEAST_SHARE = 0.08


@dataclass(frozen=True, slots=True)
class Fitted:
    """Blends on one grid."""

    rows: Ints
    """By blend and component."""
    mz: Ints
    unknown: Floats
    references: Floats
    parts: Floats
    misfit: Floats

    def take(self, at: Ints) -> Fitted:
        return Fitted(
            self.rows[at],
            self.mz,
            self.unknown,
            self.references[at],
            self.parts[at],
            self.misfit[at],
        )

    def leading(self, count: int) -> Fitted:
        return self.take(np.argsort(self.misfit, kind="stable")[:count])

    @property
    def shares(self) -> Floats:
        currents = self.parts.sum(axis=2) + 1e-12
        shares: Floats = currents / currents.sum(axis=1, keepdims=True)
        return shares


def candidate_pairs(
    snapshot: Snapshot, spectrum: Spectrum, allowed: Mask | None, first: int | None
) -> Fitted | None:
    """Likely first components each propose partners; the best pairs then propose again."""
    if first is None:
        mz, roots = spectrum.roots
        (found,) = leaders(snapshot, probes(mz, roots, roots[None]), _POOL, allowed)
        pool = found.first(_POOL)
        firsts = _most_contained(snapshot, spectrum, pool) if len(pool) else pool
    else:
        firsts = np.array([first])
    pairs = _with_partners(
        snapshot, spectrum, firsts, allowed, _PARTNERS if first is None else _REFITTED
    )
    if not len(pairs):
        return None
    rough = fit_rows(snapshot, spectrum, pairs, tilted=False)
    if first is None:
        partners = np.setdiff1d(rough.leading(_FIRSTS).rows, firsts)
        more = _with_partners(snapshot, spectrum, partners, allowed, _PARTNERS)
        pairs = np.unique(
            np.sort(np.concatenate([rough.leading(_REFITTED).rows, more]), axis=1), axis=0
        )
        rough = fit_rows(snapshot, spectrum, pairs, tilted=False)
    return fit_rows(snapshot, spectrum, rough.leading(_REFITTED).rows, tilted=True).leading(_RANKED)


def pair_features(snapshot: Snapshot, pairs: Fitted) -> tuple[dict[str, Floats | Mask], Comparison]:
    """The blend against the unknown, and each reference against its part of the unknown."""
    sides = [Candidates.at(snapshot, rows) for rows in pairs.rows.T]
    blend = pairs.parts.sum(axis=1)
    whole = compare_one(
        pairs.mz, pairs.unknown, _as_roots(blend), np.maximum(sides[0].mw, sides[1].mw)
    )
    features = {f"blend_{name}": values for name, values in whole.features.items()}
    for at, side in enumerate(sides):
        its_part = _as_roots(pairs.unknown**2 * pairs.parts[:, at] / (blend + 1e-12))
        own = compare_one(pairs.mz, its_part, pairs.references[:, at], side.mw).features | standing(
            side
        )
        for name, values in own.items():
            features[f"part_{name}"] = features.get(f"part_{name}", 0.0) + values
    compounds = pair_numbers(snapshot, pairs)
    features["log_shortlisted"] = np.log((compounds[:, None] == compounds).sum(axis=1))
    features["misfit"] = np.log(pairs.misfit + 0.005)
    features["minor_share"] = np.log(pairs.shares.min(axis=1) + 0.02)
    return features, whole


def fit_mixture(
    snapshot: Snapshot, spectrum: Spectrum, allowed: Mask | None, first: int | None, listed: int
) -> tuple[Mixture, BestMatch]:
    """The pairs; and their second components as hits, for when the first is given."""
    pairs = candidate_pairs(snapshot, spectrum, allowed, first)
    if pairs is None:
        return Mixture((), None), NO_MATCH
    features, whole = pair_features(snapshot, pairs)
    scores = model.scores("pair", features)
    best, odds = model.by_group(scores, pair_numbers(snapshot, pairs))
    right = float(model.chance("pair_present", pair_evidence(features, scores, best, odds))[0])
    best = best[:listed]
    blends = _blends(snapshot, pairs.take(best), whole.match[best], first is None)
    rows = pairs.rows[best, 1]
    seconds = tuple(
        BestHit(stored, count, blend.match, reverse, right * share, None)
        for stored, blend, count, reverse, share in zip(
            snapshot.stored_at(rows),
            blends,
            Candidates.at(snapshot, rows).spectra.tolist(),
            on_match_scale(whole.reverse[best]).tolist(),
            odds.tolist(),
            strict=False,
        )
    )
    triple = _with_third(snapshot, spectrum, pairs.take(best[:1]), allowed)
    telling = tuple(each for each in blends if each.match and each.shares[1] > _LEAST_SHARE)
    return Mixture(telling, triple), with_verdict(seconds, odds, right)


def pair_evidence(
    features: model.Features, scores: Floats, best: Ints, odds: Floats
) -> model.Features:
    top = best[:1]
    named = {
        name: features[name][top] for name in ("misfit", "minor_share", "blend_unknown_unmatched")
    }
    return named | {"constant": np.ones(1), "score": scores[top], "lead": odds[:1]}


def fit_rows(snapshot: Snapshot, spectrum: Spectrum, blends: Ints, tilted: bool) -> Fitted:
    rows, places = np.unique(blends, return_inverse=True)
    mz, unknown, each = Grid.of_one(snapshot, spectrum, rows)
    references = each[places.reshape(blends.shape)]
    parts, misfit = fit_blends(mz, unknown, references**2 * scanned(mz, unknown), tilted)
    return Fitted(blends, mz, unknown, references, parts, misfit)


def _most_contained(snapshot: Snapshot, spectrum: Spectrum, pool: Ints) -> Ints:
    """Those that explain much of the unknown, and have little that it lacks."""
    mz, unknown, references = Grid.of_one(snapshot, spectrum, pool)
    weight = mz.astype(np.float32)
    overlap = references @ (unknown * weight)
    cosine = overlap / np.sqrt(references**2 @ weight * (unknown**2 @ weight))
    scaled = references * (overlap / (references**2 @ weight))[:, None]
    excess = np.maximum(scaled - unknown, 0) ** 2 @ weight / (scaled**2 @ weight + 1e-9)
    firsts: Ints = pool[np.argsort(excess * _EXCESS - cosine, kind="stable")[:_FIRSTS]]
    return firsts


def _with_partners(
    snapshot: Snapshot, spectrum: Spectrum, firsts: Ints, allowed: Mask | None, count: int
) -> Ints:
    if not len(firsts):
        return np.zeros((0, 2), int)
    return _extended(
        snapshot, fit_rows(snapshot, spectrum, firsts[:, None], tilted=False), allowed, count
    )


def _extended(snapshot: Snapshot, fitted: Fitted, allowed: Mask | None, count: int) -> Ints:
    """Each blend with each of the other compounds most like what it leaves."""
    sought = probes(fitted.mz, fitted.unknown, left_by(fitted.unknown, fitted.parts.sum(axis=1)))
    found = [each.first(count) for each in leaders(snapshot, sought, count, allowed)]
    blends, partners = fitted.rows.repeat(list(map(len, found)), axis=0), np.concatenate(found)
    is_new = compounds_at(snapshot, partners)[:, None] != compounds_at(snapshot, blends)
    longer: Ints = np.column_stack([blends, partners])[is_new.all(axis=1)]
    return longer


def _with_third(
    snapshot: Snapshot, spectrum: Spectrum, pair: Fitted, allowed: Mask | None
) -> Blend | None:
    if pair.misfit[0] < _THIRD_LEAST_MISFIT:
        return None
    triples = _extended(snapshot, pair, allowed, _RANKED)
    if not len(triples):
        return None
    best = fit_rows(snapshot, spectrum, triples, tilted=True).leading(1)
    if best.misfit[0] > _THIRD_LEAVES * pair.misfit[0] or best.shares.min() < _THIRD_LEAST_SHARE:
        return None
    match = compare_one(
        best.mz, best.unknown, _as_roots(best.parts.sum(axis=1)), best.mz[-1:]
    ).match
    return _blends(snapshot, best, match, larger_first=True)[0]


def _blends(
    snapshot: Snapshot, fitted: Fitted, match: Floats, larger_first: bool
) -> tuple[Blend, ...]:
    blends = []
    for rows, shares, score in zip(
        fitted.rows, fitted.shares, on_match_scale(match).tolist(), strict=True
    ):
        order = np.argsort(-shares, kind="stable") if larger_first else np.arange(len(rows))
        blends.append(
            Blend(tuple(snapshot.records_at(rows[order])), tuple(shares[order].tolist()), score)
        )
    return tuple(blends)


def pair_numbers(snapshot: Snapshot, pairs: Fitted) -> Ints:
    """Equal for pairs of the same two compounds."""
    compounds = np.sort(compounds_at(snapshot, pairs.rows), axis=1)
    return np.unique(compounds, axis=0, return_inverse=True)[1].ravel()


def _as_roots(intensities: Floats) -> Floats:
    roots: Floats = np.sqrt(intensities / (intensities.max(axis=1, keepdims=True) + 1e-12))
    return roots
