"""A target's peak as the operator has corrected it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.errors import InputError
from engine.runs.manual.marks import Marks
from engine.runs.manual.steps import Step
from engine.runs.review.decision import Correction
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.targets import Target

_REACH_MINUTES = 0.5
"""How far a peak's top may be from a time within its limits."""


class CorrectedPeak(NamedTuple):
    peak: Peak | None
    steps: tuple[Step, ...]
    refusals: dict[str, str]
    """By when each was made, why a correction could not be applied."""


def corrected_peak(
    ions: IonChromatograms, target: Target, peak: Peak | None, corrections: Sequence[Correction]
) -> CorrectedPeak:
    steps, refusals = [], {}
    for each in corrections:
        if (each.target or "").casefold() == target.name.casefold():
            try:
                peak = _after(each, ions, target, peak)
                steps.append(Step(each.made, each.kind))
            except InputError as error:
                refusals[each.made] = error.cause
    return CorrectedPeak(peak, tuple(steps), refusals)


def _after(
    correction: Correction, ions: IonChromatograms, target: Target, peak: Peak | None
) -> Peak | None:
    match correction.kind, correction.marks:
        case "not detected", _:
            return None
        case "limits moved", Marks() as marks:
            is_same = peak and peak.start < marks.peak.last and peak.end > marks.peak.first
            return ions.between(target, marks, peak if is_same else None)
        case "other peak", Marks(peak=(minutes, _)):
            near = ions.in_window(target, minutes - _REACH_MINUTES, minutes + _REACH_MINUTES)
            if there := [each for each in near if each.start <= minutes <= each.end]:
                return min(there, key=lambda each: abs(each.minutes - minutes))
            raise InputError(
                f"m/z {target.quantifier} has no peak at {minutes:.3f} min; to measure it there "
                "all the same, give the limits"
            )
    raise InputError("it lacks its times")
