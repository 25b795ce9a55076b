"""The hits in one line."""

from engine.arrays import Floats
from engine.search.best.results import BestHit, BestMatch

NO_MATCH = BestMatch((), "probably not in this library", 0)
_CLEAR_LEAD = 0.75
_IDENTIFIED_FROM = 2 / 3
_CONTENDERS_HOLD = 0.9


def or_mixture(match: BestMatch, chance: float) -> BestMatch:
    """For a chance of a mixture that is known only after the verdict."""
    return BestMatch(match.hits, "probably a mixture: try M2", 0) if chance > 0.5 else match


def with_verdict(
    hits: tuple[BestHit, ...], shares: Floats, present: float, mixture: float, support: float = 1
) -> BestMatch:
    """`shares` are the hits' odds if the compound is present; the next two are probabilities.

    `support` is under 1 where the first hit rests on too few ions.
    """
    if mixture > 0.5:
        return BestMatch(hits, "probably a mixture: try M2", 0)
    if present < 0.5:
        return BestMatch(hits, "probably not in this library", 0)
    if shares[0] >= _CLEAR_LEAD and hits[0].probability >= _IDENTIFIED_FROM:
        return BestMatch(hits, "identified", 1)
    contenders = min(len(hits), int(shares.cumsum().searchsorted(_CONTENDERS_HOLD)) + 1)
    formula = hits[0].record.formula
    alike = [bool(formula) and hit.record.formula == formula for hit in hits[:contenders]]
    isomers = [*alike, False].index(False)
    if isomers > 1 and support >= _IDENTIFIED_FROM and shares[:isomers].sum() >= _CLEAR_LEAD:
        return BestMatch(hits, "one of these isomers", isomers)
    return BestMatch(hits, "uncertain", contenders)
