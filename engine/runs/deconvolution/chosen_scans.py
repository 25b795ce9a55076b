"""The apex method with scans of the operator's choosing."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError, quoted
from engine.runs.deconvolution.apex import component_of
from engine.runs.deconvolution.component import Component, ScansTaken
from engine.runs.run import Run
from engine.user_input import plain

ScanChoice = tuple[int, ...]
"""The apex, perhaps with the background scans before and after it. Counted from 1."""


def parse_scan_choice(text: str) -> ScanChoice:
    """
    >>> parse_scan_choice("S120: S110, S131"), parse_scan_choice("120")
    ((120, 110, 131), (120,))
    """
    words = re.findall(r"[^\s,;:]+", plain(text).upper())
    if len(words) not in (1, 3) or not all(re.fullmatch(r"S?[0-9]{1,9}", each) for each in words):
        raise InputError(
            f"{quoted(text)} is not the number of an apex scan, alone or with those of the "
            "background scans before and after it, as in 120:110,131"
        )
    apex, *around = (int(each.lstrip("S")) for each in words)
    if around and not around[0] < apex < around[1]:
        raise InputError(f"in {quoted(text)} the apex must lie between the two background scans")
    return (apex, *around)


def with_chosen_scans(
    run: Run, found: Sequence[Component], choices: Sequence[ScanChoice]
) -> list[Component]:
    """Each choice takes the place of the peak that its apex lies in, or else adds a peak."""
    chosen: dict[int, Component] = {}
    replaced: list[Component | None] = []
    for apex, *around in choices:
        if outside := [each for each in (apex, *around) if not 1 <= each <= len(run.times)]:
            raise InputError(f"there is no scan {outside[0]}: the run has 1 to {len(run.times)}")
        peak = next((c for c in found if c.scans and c.scans.before < apex < c.scans.after), None)
        if not around:
            if not (peak and peak.scans):
                raise InputError(f"scan {apex} lies in no peak, so give its background scans too")
            around = [peak.scans.before, peak.scans.after]
        component = component_of(run, ScansTaken(apex, around[0], around[1], by_operator=True))
        if not component:
            raise InputError(f"the background leaves nothing of scan {apex}")
        chosen[apex] = replace(component, signal_to_noise=peak.signal_to_noise if peak else 0)
        replaced.append(peak)
    kept = [each for each in found if not any(each is other for other in replaced)]
    return sorted([*kept, *chosen.values()], key=lambda each: each.minutes)
