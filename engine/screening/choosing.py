"""Which of the quantifier's peaks is the target's, and what must be said of the others."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.screening.criteria import Criteria
from engine.screening.detection import Peak
from engine.screening.flags import Flag

_FAR_LARGER = 3
_AS_SIMILAR = 0.3
"""Similarities that differ by less cannot tell two peaks apart."""
_WORTH_A_WORD = 0.1
"""The share of the chosen peak's area from which even a peak near the noise is mentioned."""


class Choice(NamedTuple):
    peak: Peak
    rival: Peak | None
    """Another peak in the window that also reaches the similarity threshold."""
    steps: tuple[str, ...]
    flags: tuple[Flag, ...]


def choice_among(peaks: Sequence[Peak], expected: float, criteria: Criteria) -> Choice:
    """`peaks` are those of the window, the most similar first, which is the one that AIQS takes.

    It gives way to a match nearer the expected time that is far larger, or just as similar.
    """
    best = peaks[0]

    def apart(peak: Peak) -> float:
        return abs(peak.minutes - expected)

    def matches(peak: Peak) -> bool:
        return peak.similarity >= criteria.low_similarity

    def is_preferred(peak: Peak) -> bool:
        is_as_good = peak.is_clear and peak.similarity > best.similarity - _AS_SIMILAR
        return matches(peak) and (is_as_good or peak.area >= _FAR_LARGER * best.area)

    peak = min([best, *filter(is_preferred, peaks)], key=apart)
    others = [
        each
        for each in peaks
        if each is not peak and (each.is_clear or each.area >= _WORTH_A_WORD * peak.area)
    ]
    rival = next(filter(matches, others), None)
    # A co-eluting compound may have spoilt the spectrum of the true peak.
    larger = (e for e in others if e.area >= _FAR_LARGER * peak.area and apart(e) < apart(peak))
    doubt = next(larger, rival)
    steps = tuple(f"The window has another peak {_words(each, peak)}" for each in others)
    if peak is not best:
        why = "about as similar" if peak.area < _FAR_LARGER * best.area else "far larger"
        steps += (f"The peak at {peak.minutes:.3f} min is taken: nearer the expected time, {why}",)
    flags = (
        (Flag("second peak", f"the target may be the peak {_words(doubt, peak)}"),) if doubt else ()
    )
    return Choice(peak, rival, steps, flags)


def _words(other: Peak, taken: Peak) -> str:
    times = other.area / taken.area
    size = f"{times:,.1f} times" if times >= 1 else f"{100 * times:.2g} % of"
    return f"at {other.minutes:.3f} min (similarity {other.similarity:.0f}, {size} this area)"
