"""Making a target list from a run of standards."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.errors import InputError, quoted
from engine.library.store import Library
from engine.progress import Progress, no_progress
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import Ladder
from engine.runs.naming.identify import identify_components
from engine.runs.run import Run
from engine.screening.criteria import Criteria
from engine.screening.selected_ions import screen_run
from engine.screening.targets import Target, chosen_ions
from engine.spectrum import Spectrum
from engine.user_input import number_or_none, possible_minutes

_LEAST_SHARE = 0.01
"""Of the largest component's area; anything smaller is an impurity of the standard."""
_NEAR_MINUTES = 0.1


def targets_from(
    library: Library,
    run: Run,
    ladder: Ladder | None,
    progress: Progress = no_progress,
    column: str = "",
) -> list[Target]:
    components = find_components(run, progress=progress)
    table = identify_components(library, run.name, components, ladder, column=column)
    findings = [each for each in table if each.origin == "sample"]
    largest = max((each.component.area for each in findings), default=0)
    targets: list[Target] = []
    for finding in findings:
        component, hit = finding.component, finding.good_hit
        spectrum = Spectrum.from_peaks(component.spectrum.rounded(5).items())
        if component.area < _LEAST_SHARE * largest or len(spectrum) < 2:
            continue
        name = (hit and hit.record.name) or "unknown"
        if not hit or name.casefold() in (each.name.casefold() for each in targets):
            name += f" at {component.minutes:.3f}"
        quantifier, qualifier = chosen_ions(spectrum)
        known = {"inchikey": hit.record.inchikey, "cas": hit.record.cas} if hit else {}
        targets.append(
            Target(
                name=name,
                spectrum=spectrum,
                quantifier=quantifier,
                qualifier=qualifier,
                minutes=component.minutes,
                ri=finding.entry.ri,
                identifiers=tuple((label, value) for label, value in known.items() if value),
            )
        )
    if not targets:
        raise InputError("the run has no component to make a target of")
    return targets


def place_of(which: str, targets: Sequence[Target]) -> int:
    """By name, or by a time in minutes."""
    for at, target in enumerate(targets):
        if target.name.casefold() == which.strip().casefold():
            return at
    minutes = number_or_none(which, possible_minutes)
    apart = [abs((each.minutes or 0) - minutes) for each in targets] if minutes else []
    if not apart or min(apart) > _NEAR_MINUTES:
        listed = ", ".join(f"{each.name} ({each.minutes or 0:.2f})" for each in targets)
        raise InputError(f"{quoted(which)} is not the name or time of a target; they are {listed}")
    return apart.index(min(apart))


def renamed(targets: Sequence[Target], which: str, name: str) -> list[Target]:
    at = place_of(which, targets)
    if not name or any(
        each.name.casefold() == name.casefold() for each in (*targets[:at], *targets[at + 1 :])
    ):
        raise InputError(f"{quoted(name)} cannot be its name: each target needs one of its own")
    return [
        replace(each, name=name, identifiers=()) if n == at else each
        for n, each in enumerate(targets)
    ]


def with_response_factors(
    run: Run, targets: Sequence[Target], internal_standard: str | None, amounts: Mapping[str, float]
) -> list[Target]:
    """Any amount that is not given counts as 1, so that results are multiples of the standard's."""
    given = {place_of(which, targets): amount for which, amount in amounts.items()}
    areas = [each.peak.area if each.peak else 0 for each in screen_run(run, targets, Criteria())]
    responses = [area / given.get(at, 1) for at, area in enumerate(areas)]
    if internal_standard is None:
        return [
            replace(each, response_factor=its or None)
            for each, its in zip(targets, responses, strict=True)
        ]
    at = place_of(internal_standard, targets)
    standard = replace(targets[at], amount=given.get(at, 1), usual_area=areas[at])
    if not responses[at]:
        raise InputError(
            f"{standard.name} has no peak of m/z {standard.quantifier} to measure against"
        )
    return [
        standard
        if each is targets[at]
        else replace(
            each, internal_standard=standard.name, response_factor=its / responses[at] or None
        )
        for each, its in zip(targets, responses, strict=True)
    ]
