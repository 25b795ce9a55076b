"""Making sure that a list which is made from a run finds its own peaks in that run."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from engine.problems import Kind, Problem
from engine.runs.run import Run
from engine.screening.choosing import choice_among
from engine.screening.criteria import Criteria
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.targets import SILYL_IONS, Target, chosen_ions, preferred_ions
from engine.spectrum import Spectrum

_WEAKEST_QUANTIFIER = 50


def finding_themselves(
    run: Run, targets: Sequence[Target], silylated: Collection[str] = ()
) -> tuple[list[Target], list[Problem]]:
    """Each keeps its ions and its spectrum if it can. One that cannot be found is left out.

    `silylated` names the targets whose silyl ions are the last resort.
    """
    criteria = Criteria()
    ions = IonChromatograms(run, criteria.aligned_seconds)
    kept: list[Target] = []
    claimed: set[tuple[int, float]] = set()
    problems = []

    def peaks_for(target: Target) -> list[Peak]:
        time = target.expected_minutes(None)
        return ions.in_window(target, time, criteria.window(time))

    def is_own(peak: Peak, target: Target) -> bool:
        apart = abs(peak.minutes - target.expected_minutes(None))
        is_free = (target.quantifier, peak.apex) not in claimed
        return is_free and apart <= max(target.width / 4, run.scan_minutes)

    def variants(target: Target, avoided: Collection[int]) -> Iterator[Target]:
        every = list(_with_other_quantifiers(target, avoided))
        for is_avoided in (False, True):
            others = [each for each in every if (each.quantifier in avoided) == is_avoided]
            yield from others
            # A neighbour's ions can make a peak less like its pure spectrum than an isomer's is.
            for each in others:
                yield from (_as_seen(each, peak) for peak in peaks_for(each) if is_own(peak, each))

    for target in targets:
        avoided = SILYL_IONS if target.name in silylated else frozenset()
        for each in variants(target, avoided):
            peaks = peaks_for(each)
            peak = (
                choice_among(peaks, each.expected_minutes(None), criteria).peak if peaks else None
            )
            if peak and is_own(peak, each) and peak.similarity >= criteria.low_similarity:
                kept.append(each)
                claimed.add((each.quantifier, peak.apex))
                if shared := [str(mz) for mz in each.ions if mz in avoided]:
                    cause = (
                        f"{each.name} is given m/z {' and '.join(shared)}, which other silyl "
                        "derivatives share, for want of a usable ion of its own"
                    )
                    problems.append(Problem(run.name, cause, Kind.REMARK))
                break
        else:
            cause = (
                f"{target.name} is left out of the list: none of its main ions has a peak of its "
                f"own at {target.minutes:.3f} min"
            )
            problems.append(Problem(run.name, cause, Kind.REMARK))
    return kept, problems


def _with_other_quantifiers(target: Target, avoided: Collection[int]) -> Iterator[Target]:
    """Its own comes first."""
    strong = [mz for mz in preferred_ions(target.peaks) if target.peaks[mz] >= _WEAKEST_QUANTIFIER]
    for mz in dict.fromkeys([target.quantifier, *strong]):
        _, qualifier = chosen_ions(target.spectrum, mz, avoided=avoided)
        yield replace(target, quantifier=mz, qualifier=qualifier)


def _as_seen(target: Target, peak: Peak) -> Target:
    """With its ions at the heights that they have at the top of the peak."""
    seen = {mz: round(peak.ions.get(mz, 0)) for mz in target.peaks}
    if not all(seen[mz] for mz in target.ions):
        return target
    return replace(target, spectrum=Spectrum.from_peaks(each for each in seen.items() if each[1]))
