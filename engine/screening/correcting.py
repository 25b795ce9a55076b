"""A target's peak as the operator has corrected it."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.errors import InputError
from engine.runs.manual.marks import Marks
from engine.runs.manual.steps import Step
from engine.runs.review.decision import Correction
from engine.runs.run import Span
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
    """Limits are always cut from the `uncut` peak, so that the same ones give the same area."""
    uncut, backgrounds, steps, refusals = peak, tuple[Span, ...](), [], {}
    for each in corrections:
        if (each.target or "").casefold() != target.name.casefold():
            continue
        try:
            if each.kind == "limits moved" and (marks := each.marks) and _overlap(uncut, marks):
                marks = marks._replace(backgrounds=marks.backgrounds or backgrounds)
                peak, backgrounds = ions.between(target, marks, uncut), marks.backgrounds
            else:
                peak = uncut = _new_peak(each, ions, target)
                backgrounds = ()
            steps.append(Step(each.made, each.kind))
        except InputError as error:
            refusals[each.made] = error.cause
    return CorrectedPeak(peak, tuple(steps), refusals)


def _overlap(peak: Peak | None, marks: Marks) -> bool:
    return bool(peak and peak.start < marks.peak.last and peak.end > marks.peak.first)


def _new_peak(correction: Correction, ions: IonChromatograms, target: Target) -> Peak | None:
    match correction.kind, correction.marks:
        case "not detected", _:
            return None
        case "limits moved", Marks() as marks:
            return ions.between(target, marks, None)
        case "other peak", Marks(peak=(minutes, _)):
            near = ions.in_window(target, minutes, _REACH_MINUTES)
            if there := [each for each in near if each.start <= minutes <= each.end]:
                return min(there, key=lambda each: abs(each.minutes - minutes))
            raise InputError(
                f"m/z {target.quantifier} has no peak at {minutes:.3f} min; to measure it there "
                "all the same, give the limits"
            )
    raise InputError("it lacks its times")
