"""Amounts after the operator's changes, each beside what it would have been without them."""

from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError, quoted
from engine.runs.manual.steps import kinds_of
from engine.screening.curves import Point
from engine.screening.grading import Automatic, GradedTarget
from engine.screening.targets import Target
from engine.user_input import number_text


def parse_left_out(text: str) -> str:
    target, _, standard = (each.strip() for each in text.rpartition("="))
    if not (target and standard):
        raise InputError(
            f"{quoted(text)} is not a target with one of its standards, as in toluene=std-3.cdf"
        )
    return f"{target}={standard}"


def left_out_text(target: Target, point: Point) -> str:
    """As the setting names it. A curve that was saved with its list has only amounts."""
    return f"{target.name}={point.file or number_text(point.amount)}"


def leaving_out(targets: Sequence[Target], text: str) -> list[Target]:
    """`text` names a target, and a standard by its file or by its amount."""
    name, _, standard = text.casefold().rpartition("=")
    target = next((each for each in targets if each.name.casefold() == name), None)
    if not (target and (curve := target.curve)):
        raise InputError(f"no target called {quoted(name)} has a curve")
    kept = tuple(
        each
        for each in curve.points
        if standard not in (each.file.casefold(), number_text(each.amount))
    )
    if kept == curve.points:
        raise InputError(f"the curve of {target.name} has no standard {quoted(standard)}")
    if not kept:
        raise InputError(f"the curve of {target.name} would have no standard left")
    fewer = replace(curve, points=kept, automatic=curve.automatic or curve.points)
    return [replace(each, curve=fewer) if each is target else each for each in targets]


def with_automatic_curves(targets: Sequence[Target]) -> list[Target]:
    return [replace(e, curve=e.curve.without_changes) if e.curve else e for e in targets]


def read_from_curves(
    results: Sequence[GradedTarget], targets: Sequence[Target]
) -> list[GradedTarget]:
    """From these targets' curves, in place of those that they were graded with."""

    def one(each: GradedTarget, listed: Target) -> GradedTarget:
        if not each.target.curve or each.target.curve == listed.curve:
            return each
        target = replace(each.target, curve=listed.curve)
        amount = None if each.response is None else target.amount_at(each.response)
        return replace(each, target=target, amount=amount)

    return list(map(one, results, targets, strict=True))


def beside_automatic(
    results: Sequence[GradedTarget], automatic: Sequence[GradedTarget]
) -> list[GradedTarget]:
    corrected = {each.target.name.casefold() for each in results if each.corrections}

    def one(each: GradedTarget, before: GradedTarget) -> GradedTarget:
        target, changes = each.target, kinds_of(each.corrections)
        if each.amount != before.amount:
            if (target.internal_standard or "").casefold() in corrected:
                changes.append("internal standard corrected")
            if target.curve != before.target.curve:
                changes.append("curve changed")
        if not changes:
            return each
        return replace(each, automatic=Automatic(tuple(changes), before.peak, before.amount))

    return list(map(one, results, automatic, strict=True))
