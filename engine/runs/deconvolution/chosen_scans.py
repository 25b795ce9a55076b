"""The apex method with scans of the operator's choosing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.errors import InputError, quoted
from engine.runs.deconvolution.apex import component_of
from engine.runs.deconvolution.component import Component, ScanRange, ScansTaken
from engine.runs.run import Run
from engine.user_input import number_or_none, number_text, plain

_RANGE = re.compile(r"S?([0-9]{1,9})(?:-S?([0-9]{1,9}))?")
_MOST_COEFFICIENT = 10


@dataclass(frozen=True)
class ScanChoice:
    """A line of the instrument's SPECTRUM REDUCTION TABLE."""

    sample: ScanRange
    backgrounds: tuple[ScanRange, ...] = ()
    """Before and after it; or none, to keep those of the peak that it lies in."""
    coefficient: float = 1

    def __str__(self) -> str:
        backgrounds = ":{},{}".format(*self.backgrounds) if self.backgrounds else ""
        coefficient = "" if self.coefficient == 1 else f"*{number_text(self.coefficient)}"
        return f"{self.sample}{backgrounds}{coefficient}"

    def lies_in(self, peak: ScansTaken) -> bool:
        return peak.before < (self.sample.first + self.sample.last) // 2 < peak.after


def parse_scan_choice(text: str) -> ScanChoice:
    """
    >>> print(parse_scan_choice("S120: S110, S131"), parse_scan_choice("75 - 77 70-72 90 * 0,9"))
    120:110,131 75-77:70-72,90*0.9
    """
    scans, star, factor = plain(text).upper().replace("×", "*").partition("*")
    words = re.findall(r"[^\s,;:]+", "-".join(each.strip() for each in re.split("[-–]", scans)))
    found = [match for each in words if (match := _RANGE.fullmatch(each))]
    if len(words) not in (1, 3) or len(found) < len(words):
        raise InputError(
            f"{quoted(text)} is not a peak's scans, alone or with the background scans before and "
            "after them, as in 120:110,131 or 75-77:70-72,90-92*0.9"
        )
    sample, *around = (ScanRange(int(each[1]), int(each[2] or each[1])) for each in found)
    if any(each.first > each.last for each in (sample, *around)):
        raise InputError(f"in {quoted(text)} a range runs backwards: put the earlier scan first")
    if around and not (around[0].last < sample.first and sample.last < around[1].first):
        raise InputError(f"in {quoted(text)} the peak's scans must lie between the two backgrounds")
    coefficient = number_or_none(factor, lambda each: each <= _MOST_COEFFICIENT) if star else 1
    if coefficient is None or not 0 <= coefficient <= _MOST_COEFFICIENT:
        raise InputError(
            f"in {quoted(text)} the coefficient must be a number from 0 to {_MOST_COEFFICIENT}"
        )
    return ScanChoice(sample, tuple(around), coefficient)


def with_chosen_scans(
    run: Run, found: Sequence[Component], choices: Sequence[ScanChoice]
) -> list[Component]:
    """Each choice takes the place of the peak that it lies in, or else adds a peak."""
    chosen: dict[ScanRange, Component] = {}
    replaced: list[Component | None] = []
    for choice in choices:
        peak = next((each for each in found if each.scans and choice.lies_in(each.scans)), None)
        component = component_of(run, _taken(run, choice, peak.scans if peak else None))
        if not component:
            raise InputError(f"the background leaves nothing of {_scans_words(choice.sample)}")
        strength = peak.signal_to_noise if peak else 0
        chosen[choice.sample] = replace(component, signal_to_noise=strength)
        replaced.append(peak)
    kept = [each for each in found if not any(each is other for other in replaced)]
    return sorted([*kept, *chosen.values()], key=lambda each: each.minutes)


def _taken(run: Run, choice: ScanChoice, peak: ScansTaken | None) -> ScansTaken:
    sample, backgrounds = choice.sample, choice.backgrounds
    ends = (scan for each in (sample, *backgrounds) for scan in each)
    if outside := [each for each in ends if not 1 <= each <= len(run.times)]:
        raise InputError(f"there is no scan {outside[0]}: the run has 1 to {len(run.times)}")
    if not backgrounds:
        if not (peak and peak.before < sample.first and sample.last < peak.after):
            lie = "lies" if sample.first == sample.last else "lie"
            raise InputError(
                f"{_scans_words(sample)} {lie} in no peak, so give the background scans too"
            )
        backgrounds = peak.parts[1:]
    before, after = backgrounds
    apex = sample.first + int(run.tic[sample.rows].argmax())
    ranges = (sample, before, after)
    return ScansTaken(apex, before.last, after.first, True, ranges, choice.coefficient)


def _scans_words(scans: ScanRange) -> str:
    return f"scan {scans}" if scans.first == scans.last else f"scans {scans}"
