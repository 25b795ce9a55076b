"""Giving targets their curves, from the screened runs of standards."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from engine.errors import InputError
from engine.problems import Kind, Problem
from engine.runs.injection import Injection
from engine.screening.amounts import AREA_LIMITS, Areas, share_words
from engine.screening.area_doubts import TOO_SMALL, UNCERTAIN
from engine.screening.curves import RESIDUAL_LIMIT, CalibrationCurve, Point
from engine.screening.grading import GradedTarget
from engine.screening.ranking import ORDER_OF_ELUTION
from engine.screening.targets import Target, internal_standards


def with_curves(
    targets: Sequence[Target],
    measured: list[tuple[Injection, Areas]],
    units: Mapping[str, str],
    fit: Callable[[tuple[Point, ...]], CalibrationCurve],
) -> tuple[list[Target], list[Problem]]:
    """From each standard with its areas. A target that has no entry in `units` stays as it is."""
    problems: list[Problem] = []
    used = internal_standards(targets)
    standards = {
        each.name.casefold(): _as_standard(each, measured, problems)
        for each in targets
        if each.name.casefold() in used
    }
    amount_before = {each.name: each.amount or 1 for each in targets}

    def one(target: Target) -> Target:
        if standard := standards.get(target.name.casefold()):
            return standard
        against = standards.get((target.internal_standard or "").casefold())
        if target.name not in units:
            if target.curve or target.response_factor:
                kept = "curve" if target.curve else "response factor"
                cause = f"the standards have no column for it, so it keeps the list's {kept}"
                problems.append(Problem(target.name, cause, Kind.REMARK))
            if not against:
                return target
            return _rescaled(target, (against.amount or 1) / amount_before[against.name])
        points = tuple(sorted(_points(target, against, measured, problems)))
        try:
            curve = fit(points)
        except InputError as error:
            problems.append(Problem(target.name, f"no curve, and so no amounts: {error.cause}"))
            return replace(target, curve=None, response_factor=None)
        if curve.fits_poorly:
            cause = f"a standard reads more than {RESIDUAL_LIMIT} % from its stated amount"
            problems.append(Problem(target.name, cause, Kind.REMARK))
        if curve.is_quadratic and not curve.bends:
            cause = "its standards have too few levels for a parabola, so its curve is straight"
            problems.append(Problem(target.name, cause, Kind.REMARK))
        unit = units[target.name] or target.unit
        return replace(target, curve=curve, response_factor=None, unit=unit)

    return [one(each) for each in targets], problems


def usable_areas(
    areas: Areas, results: Sequence[GradedTarget], level: Injection
) -> tuple[Areas, list[Problem]]:
    """A standard's areas, less those of a part of a peak, or of another target's peak."""
    kept, problems = dict(areas), []
    standards = internal_standards(each.target for each in results)
    for each in results:
        name, verdict = each.target.name, each.confused_with
        for flag in each.flags if level.known.get(name) or name.casefold() in standards else ():
            if flag.name in TOO_SMALL:
                kept.pop(name.casefold(), None)
            if flag.name in (*TOO_SMALL, *UNCERTAIN):
                cause = f"in {_file_of(level)}, {name} is flagged {flag}"
                problems.append(Problem(level.place, cause, Kind.REMARK))
        if not verdict or not level.known.get(name):
            continue
        cause = f"the peak taken for {name} may hold {verdict.partner.name}"
        if verdict.step == ORDER_OF_ELUTION:
            kept.pop(name.casefold(), None)
            cause = f"the peak taken for {name} is that of {verdict.partner.name}"
            cause += ": narrow the window"
        problems.append(Problem(level.place, cause, Kind.REMARK))
    return kept, problems


def _rescaled(target: Target, factor: float) -> Target:
    """Keeps its amounts as they were, when the internal standard's amount is stated anew."""

    def scaled(points: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple(each._replace(response=each.response * factor) for each in points)

    if curve := target.curve:
        curve = replace(curve, points=scaled(curve.points), automatic=scaled(curve.automatic))
    response_factor = target.response_factor and target.response_factor * factor
    return replace(target, curve=curve, response_factor=response_factor)


def _as_standard(
    target: Target, measured: list[tuple[Injection, Areas]], problems: list[Problem]
) -> Target:
    """An internal standard, with its usual area and with the amount that the standards state.

    The list's own amount stands, unless it is 1, which only says that none was given.
    """
    stated = {amount for level, _ in measured if (amount := level.known.get(target.name))}
    if len(stated) == 1 and target.amount in (None, 1):
        (amount,) = stated
        target = replace(target, amount=amount)
    elif stated - {target.amount}:
        cause = f"samples are taken to hold {target.amount or 1:g} of it, unlike the standards"
        problems.append(Problem(target.name, cause, Kind.REMARK))
    found = {
        level.place: area / share_added(target, level)
        for level, areas in measured
        if (area := areas.get(target.name.casefold()))
    }
    usual = median(found.values()) if found else None
    for place, area in found.items():
        if usual and not AREA_LIMITS[0] <= area / usual <= AREA_LIMITS[1]:
            problems.append(Problem(place, share_words(target.name, area / usual), Kind.REMARK))
    return replace(target, usual_area=usual)


def share_added(standard: Target, level: Injection) -> float:
    """How much internal standard this injection holds, as a multiple of the list's amount."""
    usual = standard.amount or 1
    return (level.known.get(standard.name) or usual) / usual


def _points(
    target: Target,
    standard: Target | None,
    measured: list[tuple[Injection, Areas]],
    problems: list[Problem],
) -> Iterator[Point]:
    for level, areas in measured:
        amount, area = level.known.get(target.name), areas.get(target.name.casefold())
        against = areas.get(target.internal_standard.casefold()) if target.internal_standard else 1
        if amount and area and against:
            added = (standard.amount or 1) * share_added(standard, level) if standard else 1
            yield Point(amount / level.factor, area / against * added, _file_of(level))
        elif amount:
            lacking = f"the internal standard {target.internal_standard}" if area else "it"
            cause = f"left out of the curve of {target.name}: {lacking} was not found or not usable"
            problems.append(Problem(level.place, f"{_file_of(level)} is {cause}", Kind.REMARK))
        elif amount == 0 and area:
            cause = f"{_file_of(level)} should hold no {target.name}, but has its peak"
            problems.append(Problem(level.place, cause, Kind.REMARK))


def _file_of(standard: Injection) -> str:
    return Path(standard.file).name
