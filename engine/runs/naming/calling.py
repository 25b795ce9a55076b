"""The one decision on a row's name: sure, one of some isomers, merely likely, or none.

All the evidence is in the hits' probabilities by then. docs/figures.md shows how well they hold.
"""

from typing import NamedTuple

import numpy as np

from engine.search.best.results import BestHit, BestMatch, Verdict
from engine.search.best.verdict import NO_MATCH, with_verdict

_SURE_FROM = ((0.85, 750), (0.97, 700))
"""It needs one of these probabilities, with its match. A poor match is a sign of its own."""
_LEAST_MATCH = 600
_NAMED_FROM = (_LEAST_MATCH, 850), (0.4, 0.3)
"""From the one match to the other, the probability that any name needs falls evenly."""
_SOUND_FROM, _MATCH_FOR_AN_UNSOUND = 0.3, 900
"""A record of lower quality lacks ions that would tell its compound from others."""


class Call(NamedTuple):
    best: BestMatch
    named: BestHit | None


def call_on(hits: tuple[BestHit, ...]) -> Call:
    """The hits come with the most probable first."""
    if not hits:
        return Call(NO_MATCH, None)
    first, chances = hits[0], np.array([hit.probability for hit in hits])

    if any(first.probability >= p and first.match >= m for p, m in _SURE_FROM) and (
        first.match >= _MATCH_FOR_AN_UNSOUND or (first.record.quality or 1) >= _SOUND_FROM
    ):
        return Call(BestMatch(hits, Verdict.IDENTIFIED, 1), first)
    present = float(chances.sum())
    best = with_verdict(hits, chances / (present + 1e-12), present)
    if best.verdict is Verdict.IDENTIFIED:
        best = BestMatch(hits, Verdict.UNCERTAIN, 1)
    if first.match < _LEAST_MATCH:
        return Call(best, None)
    # A name must not be lost because its chance is shared with isomers.
    formula = first.record.formula
    rivals = hits[1 : max(3, best.contenders if best.verdict is Verdict.ISOMERS else 0)]
    shared = sum(hit.probability for hit in rivals if formula and hit.record.formula == formula)
    is_likely = first.probability + shared >= np.interp(first.match, *_NAMED_FROM)
    return Call(best, first if is_likely else None)
