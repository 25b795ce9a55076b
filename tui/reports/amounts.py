"""Calibration curves, with their residuals and ranges, and the flags on amounts."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.rows import change_words
from engine.screening import RESIDUAL_LIMIT, CalibrationCurve, GradedTarget, Point, Target
from tui.reports.layout import clipped, wrapped
from tui.reports.pictures import Curve, CurvePicture, Exhibit, Gallery

POINT_HEADINGS = ("Standard", "Amount", "Response", "Found", "Residual %", "Manual")


def _equation(curve: CalibrationCurve) -> str:
    line = f"response = {curve.slope:.5g} x amount"
    if curve.bends:
        line += f" {'-' if curve.curvature < 0 else '+'} {abs(curve.curvature):.5g} x amount²"
    if not curve.has_intercept:
        return f"{line} (through the origin)"
    return f"{line} {'-' if curve.intercept < 0 else '+'} {abs(curve.intercept):.4g}"


def _limits(curve: CalibrationCurve, unit: str) -> str:
    limits = f"LOD {curve.lod:.2g}, LOQ {curve.loq:.2g} {unit}".strip() + ", by ICH Q2"
    return (
        f"{limits}; the LOQ is over the lowest standard" if (curve.loq or 0) > curve.low else limits
    )


def curve_facts(target: Target, curve: CalibrationCurve) -> dict[str, str]:
    response = f"area of m/z {target.quantifier}"
    if target.internal_standard:
        standard = target.internal_standard
        response = f"({response} / area of {standard}) x amount of {standard}"
    fit = "too few levels to judge the fit" if curve.r_squared is None else f"{curve.r_squared:.5f}"
    before = curve.without_changes
    return {
        "Curve": _equation(curve),
        **({"Automatic": _equation(before) if before else "no curve"} if curve.automatic else {}),
        "Response": response,
        "Weighting": curve.weighting,
        "R2": fit,
        "Range": f"{curve.low:g} to {curve.high:g} {target.unit}".strip(),
        **({"Limits": _limits(curve, target.unit)} if curve.lod else {}),
    }


def standards_of(curve: CalibrationCurve) -> list[Point]:
    """Also those that the operator has left out."""
    used = {(each.file, each.amount) for each in curve.points}
    return sorted([*curve.points, *(e for e in curve.automatic if (e.file, e.amount) not in used)])


def point_rows(curve: CalibrationCurve) -> list[tuple[str, ...]]:
    """For each of `standards_of`."""
    before = {(each.file, each.amount): each.response for each in curve.automatic}

    def change(point: Point) -> str:
        if point not in curve.points:
            return "left out"
        if not curve.automatic or point in curve.automatic:
            return ""
        response = before.get((point.file, point.amount))
        return f"automatically {response:.5g}" if response else "automatically none"

    return [
        (
            each.file or "(the list names no file)",
            f"{each.amount:g}",
            f"{each.response:.5g}",
            f"{curve.amount_at(each.response):.4g}",
            f"{curve.residual(each):+.1f}"
            + (" !" if abs(curve.residual(each)) > RESIDUAL_LIMIT else ""),
            change(each),
        )
        for each in standards_of(curve)
    ]


def curves_printout(targets: Sequence[Target]) -> list[str]:
    lines = []
    for target in targets:
        if curve := target.curve:
            lines += ["", f"** CALIBRATION **  {target.name}", ""]
            lines += [f"{k.upper():11}{v}" for k, v in curve_facts(target, curve).items()]
            lines.append("")
            headings = (*POINT_HEADINGS[:-1], POINT_HEADINGS[-1] if curve.automatic else "")
            for file, *figures, change in (tuple(map(str.upper, headings)), *point_rows(curve)):
                line = f"{clipped(file, 30):30}" + "".join(f"{n:>12}" for n in figures)
                lines.append(f"{line}  {change.upper()}".rstrip())
            if curve.fits_poorly:
                lines.append(f"! MORE THAN {RESIDUAL_LIMIT} % FROM THE STATED AMOUNT")
    return lines[1:]


def amount_notes(each: GradedTarget) -> list[str]:
    """Any changes, the flags, and for an internal standard its area even if that is as usual."""
    notes = [f"! {flag}" for flag in each.flags]
    if each.standard_share and each.target.usual_area and not notes:
        notes.append(f"internal standard: {100 * each.standard_share:.0f} % of its usual area")
    return [*filter(None, [change_words(each)]), *notes]


def amount_lines(each: GradedTarget, width: int) -> list[str]:
    return [f"    {line}" for note in amount_notes(each) for line in wrapped(note, width - 4)]


def curve_pictures(target: Target, curve: CalibrationCurve) -> list[CurvePicture]:
    amounts = np.array([each.amount for each in curve.points])
    responses = np.array([each.response for each in curve.points])
    residuals = np.array([curve.residual(each) for each in curve.points])
    highest = standards_of(curve)[-1].amount
    ends, whole = np.linspace(curve.low, curve.high, 30), np.linspace(0, 1.08 * highest, 30)
    unit = f"Amount ({target.unit})" if target.unit else "Amount"
    fitted: tuple[Curve, ...] = (
        Curve("standards", amounts, responses, is_points=True),
        Curve("range", ends, np.array([*map(curve.response_at, ends)]), "reference"),
        Curve("", whole, np.array([*map(curve.response_at, whole)]), "axis"),
    )
    if left_out := [each[:2] for each in standards_of(curve) if each not in curve.points]:
        x, y = np.array(left_out).T
        fitted += (Curve("left out", x, y, "unmatched", is_points=True),)
    limit = np.full(len(whole), float(RESIDUAL_LIMIT))
    left = (
        Curve("residuals", amounts, residuals, is_points=True),
        Curve(f"±{RESIDUAL_LIMIT} %", whole, limit, "unmatched"),
        Curve("", whole, -limit, "unmatched"),
        Curve("", whole, 0 * limit, "axis"),
    )
    return [
        CurvePicture(fitted, unit=unit, y_title="Response"),
        CurvePicture(left, unit=unit, y_title="Residual (%)"),
    ]


def curves_gallery(targets: Sequence[Target]) -> Gallery:
    def picture(target: Target, curve: CalibrationCurve, at: int) -> list[CurvePicture]:
        return [curve_pictures(target, curve)[at]]

    exhibits = [
        Exhibit(f"{each.name}: {what}", partial(picture, each, each.curve, at))
        for each in targets
        if each.curve
        for at, what in enumerate(("curve", "residuals"))
    ]
    return Gallery("CALIBRATION CURVES", exhibits)
