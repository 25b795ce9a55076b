"""Why a peak's area may not be the target's, and what follows for the amounts that rest on it."""

from collections.abc import Iterator, Mapping, Sequence

from engine.screening.criteria import Criteria
from engine.screening.detection import Peak
from engine.screening.flags import Flag, FlagName
from engine.screening.targets import Target

TOO_SMALL: tuple[FlagName, ...] = ("saturated", "cut off")
"""The area is only a part of the peak's."""
UNCERTAIN: tuple[FlagName, ...] = ("second peak", "shared peak", "peak outside window")
"""The area may be another compound's."""
_OF_THE_STANDARD: dict[FlagName, FlagName] = {
    "saturated": "internal standard saturated",
    "cut off": "internal standard cut off",
    **dict.fromkeys(UNCERTAIN, "internal standard uncertain"),
}


def recording_flags(target: Target, peak: Peak) -> Iterator[Flag]:
    if peak.is_saturated:
        words = f"the detector cut off the top of m/z {target.quantifier}, so its area is too small"
        yield Flag("saturated", words)
    if peak.cut_at is not None:
        verb = "starts" if peak.cut_at < peak.minutes else "ends"
        yield Flag(
            "cut off",
            f"the recording of m/z {target.quantifier} {verb} within the peak, at "
            f"{peak.cut_at:.3f} min, so its area is too small",
        )


def sharing_flags(
    target: Target, targets: Sequence[Target], peaks: Mapping[str, Peak], criteria: Criteria
) -> Iterator[Flag]:
    """Another target's poor match casts no doubt on a good one."""
    own = peaks[target.name]
    names = [
        each.name
        for each in targets
        if each is not target
        and each.quantifier == target.quantifier
        and (its := peaks.get(each.name))
        and its.start < own.minutes < its.end
        and its.similarity >= min(own.similarity, criteria.low_similarity)
    ]
    if names:
        words = f"this signal of m/z {target.quantifier} is also counted for {'; '.join(names)}"
        yield Flag("shared peak", words)


def standard_flags(standard: str, its_flags: Sequence[Flag]) -> list[Flag]:
    """For an amount that is measured against this internal standard."""
    names = {_OF_THE_STANDARD[e.name]: e for e in its_flags if e.name in _OF_THE_STANDARD}
    return [Flag(name, f"for {standard}, {each.reason}") for name, each in names.items()]
