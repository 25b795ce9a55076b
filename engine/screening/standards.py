"""Making a target list from a run of standards."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

from engine.errors import InputError, quoted
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import Ladder
from engine.runs.naming.finding import Finding
from engine.runs.naming.identify import identify_components
from engine.runs.run import Run
from engine.screening.area_doubts import TOO_SMALL
from engine.screening.criteria import Criteria
from engine.screening.own_peaks import finding_themselves
from engine.screening.selected_ions import screen_run
from engine.screening.targets import SILYL_IONS, Target, chosen_ions
from engine.spectrum import Spectrum
from engine.user_input import number_or_none, possible_minutes

_LEAST_SHARE = 0.01
"""Of the largest component's area; anything smaller is an impurity of the standard."""
_NEAR_MINUTES = 0.1
_CLEAR_ION = 100


def targets_from(
    library: Library,
    run: Run,
    ladder: Ladder | None,
    progress: Progress = no_progress,
    column: str = "",
) -> tuple[list[Target], list[Problem]]:
    components = find_components(run, progress=progress)
    table = identify_components(
        library, run.name, components, ladder, column=column, scanned=run.scanned
    )
    findings = [each for each in table if each.origin == "sample"]
    largest = max((each.component.area for each in findings), default=0)
    targets: list[Target] = []
    silylated: set[str] = set()
    for finding in findings:
        component, identity = finding.component, finding.identity
        spectrum = Spectrum.from_peaks(component.spectrum.rounded(5).items())
        if component.area < _LEAST_SHARE * largest or len(spectrum) < 2:
            continue
        name = finding.name or "unknown"
        name = _unused(name, component.minutes, targets, needs_time=not identity)
        if _is_silylated(finding):
            silylated.add(name)
        quantifier, qualifier = chosen_ions(
            spectrum, avoided=SILYL_IONS if name in silylated else ()
        )
        record = finding.record
        known = {"inchikey": identity and identity.inchikey, "cas": record and record.cas}
        targets.append(
            Target(
                name=name,
                spectrum=spectrum,
                quantifier=quantifier,
                qualifier=qualifier,
                minutes=component.minutes,
                width=component.width,
                ri=finding.entry.ri,
                identifiers=tuple((label, value) for label, value in known.items() if value),
            )
        )
    targets, problems = finding_themselves(run, targets, silylated)
    if not targets:
        raise InputError("the run has no component to make a target of")
    return targets, problems


def _is_silylated(finding: Finding) -> bool:
    """Many derivatives get no name, and are known by their class or by those very ions."""
    said = [finding.compound_class]
    if identity := finding.identity:
        said += [identity.derivative, identity.formula]
    else:
        peaks = finding.component.spectrum.rounded(_CLEAR_ION)
        if 73 in peaks and (75 in peaks or 147 in peaks):
            return True
    return any(re.search("TMS|TBDMS|Si|silox", each) for each in said if each)


def _unused(name: str, minutes: float, targets: Sequence[Target], needs_time: bool) -> str:
    taken, timed = {each.name.casefold() for each in targets}, f"{name} at {minutes:.3f}"
    names = chain([timed] if needs_time else [name, timed], (f"{timed} ({n})" for n in count(2)))
    return next(each for each in names if each.casefold() not in taken)


def place_of(which: str, targets: Sequence[Target]) -> int:
    """By name, or by a time in minutes that lies on its peak."""
    for at, target in enumerate(targets):
        if target.name.casefold() == which.strip().casefold():
            return at
    minutes = number_or_none(which, possible_minutes)
    apart = [abs((each.minutes or 0) - minutes) for each in targets] if minutes else []
    if apart:
        at, decimals = apart.index(min(apart)), len(re.split("[.,]", f"{which.strip()}.")[1])
        if apart[at] <= min(_NEAR_MINUTES, targets[at].width + 0.5 / 10**decimals):
            return at
    listed = ", ".join(f"{each.name} ({each.minutes or 0:.2f})" for each in targets)
    why = ": no target's peak is there" if apart else ""
    raise InputError(f"{quoted(which)} is not the name or time of a target{why}; they are {listed}")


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
) -> tuple[list[Target], list[Problem]]:
    """Any amount that is not given counts as 1, so that results are multiples of the standard's."""
    given = {place_of(which, targets): amount for which, amount in amounts.items()}
    at = None if internal_standard is None else place_of(internal_standard, targets)
    name = None if at is None else targets[at].name
    # With their internal standard, so that SIM or the full scans serve as they will for samples.
    targets = [x if n == at else replace(x, internal_standard=name) for n, x in enumerate(targets)]
    areas, problems = [], []
    for number, each in enumerate(screen_run(run, targets, Criteria())):
        flag = next((it for it in each.flags if it.name in TOO_SMALL), None)
        areas.append(0 if flag else each.comparable_area)
        if flag:
            lack = "no target gets a" if number == at else "it gets no"
            cause = f"{each.target.name} is {flag}, and {lack} response factor"
            problems.append(Problem(run.name, cause, Kind.REMARK))
    responses = [area / given.get(number, 1) for number, area in enumerate(areas)]
    against = 1 if at is None else responses[at]
    return [
        replace(each, amount=given.get(number, 1), usual_area=areas[number] or None)
        if number == at
        else replace(each, response_factor=its / against if its and against else None)
        for number, (each, its) in enumerate(zip(targets, responses, strict=True))
    ], problems
