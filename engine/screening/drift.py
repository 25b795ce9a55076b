"""Peaks that do not come at their listed times."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.screening.choosing import choice_among
from engine.screening.criteria import Criteria
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.flags import Flag
from engine.screening.targets import Target, internal_standards

_WIDER = 3
"""How many windows away a peak that has drifted is looked for."""
_NOTABLE = 0.3
"""The share of a window from which an internal standard's drift is worth a word."""


class Drift(NamedTuple):
    standard: str
    minutes: float
    """Above 0 if it is late."""

    def __str__(self) -> str:
        return f"internal standard {self.standard} is {_seconds(self.minutes)}"


def drifts_of(
    ions: IonChromatograms,
    targets: Sequence[Target],
    times: Mapping[str, float],
    criteria: Criteria,
) -> dict[str, Drift]:
    """For each target, that of its internal standard; if it has none, that of the nearest one."""
    standards, found = internal_standards(targets), {}
    for each in targets:
        time, key = times[each.name], each.name.casefold()
        if key in standards and (peaks := _good_peaks(ions, each, time, criteria)):
            inside = [it for it in peaks if abs(it.minutes - time) <= criteria.window(time)]
            peak = choice_among(inside or peaks, time, criteria).peak
            found[key] = Drift(each.name, peak.minutes - time)

    def of(target: Target) -> Drift | None:
        if (key := target.name.casefold()) in standards:
            return found.get(key)
        if target.internal_standard:
            return found.get(target.internal_standard.casefold())
        time = times[target.name]
        return min(found.values(), key=lambda it: abs(times[it.standard] - time), default=None)

    return {each.name: drift for each in targets if (drift := of(each))}


def peak_outside(
    ions: IonChromatograms,
    target: Target,
    expected: float,
    drift: Drift | None,
    taken: Mapping[str, Peak],
    criteria: Criteria,
) -> Flag | None:
    """If a good peak just outside the window is likelier to be the target than any inside.

    `taken` has the targets' matching peaks, and `drift` is what `expected` does not allow for.
    """
    window, own = criteria.window(expected), taken.get(target.name)
    drift = drift if drift and abs(drift.minutes) >= _NOTABLE * window else None
    if own and own.is_clear and not drift:
        return None
    likely = expected + (drift.minutes if drift else 0)
    free = [
        each
        for each in _good_peaks(ions, target, expected, criteria)
        if abs(each.minutes - expected) > window
        and not any(abs(it.apex - each.apex) < 1 and it.is_clear for it in taken.values())
    ]
    peak = min(free, key=lambda each: abs(each.minutes - likely), default=None)
    if not peak or (
        own and own.is_clear and abs(own.minutes - likely) < abs(peak.minutes - likely)
    ):
        return None
    words = (
        f"a peak at {peak.minutes:.3f} min fits (similarity {peak.similarity:.0f}), but is "
        f"{_seconds(peak.minutes - expected)}, and the window is {60 * window:.3g} s"
    )
    if drift and drift.standard != target.name and drift.minutes * (peak.minutes - expected) > 0:
        words += f". The {drift} too: the setting follow-drift allows for that"
    return Flag("peak outside window", words)


def _good_peaks(
    ions: IonChromatograms, target: Target, time: float, criteria: Criteria
) -> list[Peak]:
    peaks = ions.in_window(target, time, _WIDER * criteria.window(time))
    return [each for each in peaks if each.is_clear and each.similarity >= criteria.low_similarity]


def _seconds(minutes: float) -> str:
    return f"{60 * abs(minutes):.1f} s {'late' if minutes > 0 else 'early'}"
