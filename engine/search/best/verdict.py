"""The hits in one line, and whether the first rests on enough ions to name a compound."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.search.best.grid import Grid
from engine.search.best.results import BestHit, BestMatch, Verdict

NO_MATCH = BestMatch((), Verdict.ABSENT, 0)
_CLEAR_LEAD = 0.75
_IDENTIFIED_FROM = 2 / 3
_CONTENDERS_HOLD = 0.9
_ENOUGH_IONS = 5
_TELLING, _STRONG, _TOO_TALL = 0.02**0.5, 0.1**0.5, 5**0.5  # heights are square roots
_USUAL_START = 35


def or_mixture(match: BestMatch, chance: float) -> BestMatch:
    """For a chance of a mixture that is known only after the verdict."""
    return BestMatch(match.hits, Verdict.MIXTURE, 0) if chance > 0.5 else match


def with_verdict(
    hits: tuple[BestHit, ...], shares: Floats, present: float, support: float = 1
) -> BestMatch:
    """`shares` are the hits' odds if the compound is present; `present` is the chance of that.

    `support` is under 1 where the first hit rests on too few ions.
    """
    if present < 0.5:
        return BestMatch(hits, Verdict.ABSENT, 0)
    if shares[0] >= _CLEAR_LEAD and hits[0].probability >= _IDENTIFIED_FROM:
        return BestMatch(hits, Verdict.IDENTIFIED, 1)
    contenders = min(len(hits), int(shares.cumsum().searchsorted(_CONTENDERS_HOLD)) + 1)
    formula = hits[0].record.formula
    alike = [bool(formula) and hit.record.formula == formula for hit in hits[:contenders]]
    isomers = [*alike, False].index(False)
    if isomers > 1 and support >= _IDENTIFIED_FROM and shares[:isomers].sum() >= _CLEAR_LEAD:
        return BestMatch(hits, Verdict.ISOMERS, isomers)
    return BestMatch(hits, Verdict.UNCERTAIN, contenders)


def support_of(grid: Grid, top: tuple[Ints, Ints], quality: Floats) -> Floats:
    """From 0 to 1, for each unknown's leading reference: the square of shared over needed ions.

    Fewer are needed where a sound reference shows that the compound has fewer, as argon has; but
    not if the unknown has a strong ion besides, or nitrogen would pass for carbon monoxide.
    """
    mz, unknown, reference = grid.mz[:, 0], grid.unknown[:, 0], grid.references[top]
    in_unknown = unknown > 0
    scanned = (mz >= _USUAL_START) | np.logical_or.accumulate(in_unknown, axis=-1)
    telling = ((reference >= _TELLING) & scanned).sum(axis=-1)
    has_more = ((unknown >= _STRONG) & (unknown > _TOO_TALL * reference)).any(axis=-1)
    needed = np.where(has_more, _ENOUGH_IONS, np.clip(telling / quality, 1, _ENOUGH_IONS))
    shared = (in_unknown & (reference > 0)).sum(axis=-1)
    support: Floats = np.minimum(1, shared / needed) ** 2
    return support
