"""Graded targets as plain data."""

from collections.abc import Iterator, Sequence

from engine.rows.records import Data
from engine.screening.curves import CalibrationCurve
from engine.screening.grading import GradedTarget

SCREENING_COLUMNS = (
    *("file", "target", "rt_min", "similarity", "qt_ratio", "grade", "rank", "amount", "area"),
    *("quantifier", "qualifier", "steps"),
    *("partners", "warning"),
    *("unit", "flags", "blank", "internal_standard_pct"),
    *("result", "reference_key"),
)


def graded_data(each: GradedTarget) -> Data:
    peak, reference = each.peak, each.target.reference
    return {
        "file": each.file,
        "target": each.target.name,
        "rt_min": peak and round(peak.minutes, 4),
        "similarity": each.similarity and round(each.similarity, 2),
        "qt_ratio": each.qt_ratio and round(each.qt_ratio, 4),
        "grade": each.grade,
        "rank": each.rank,
        "amount": each.amount and float(f"{each.amount:.5g}"),
        "area": peak and round(peak.area, 1),
        "quantifier": each.target.quantifier,
        "qualifier": each.target.qualifier,
        "steps": list(each.steps),
        "partners": [
            {
                "name": x.partner.name,
                "key": x.partner.key,
                "ri": x.partner.ri and round(x.partner.ri, 1),
                "ri_uncertainty": x.partner.ri_uncertainty and round(x.partner.ri_uncertainty, 1),
                "rank": x.rank,
                "step": x.step,
                "ion": x.ion,
            }
            for x in each.partners
        ],
        "warning": each.warning,
        "unit": each.target.unit or None,
        "flags": [flag.name for flag in each.flags],
        "blank": each.blank and float(f"{each.blank:.5g}"),
        "internal_standard_pct": each.standard_share and round(100 * each.standard_share, 1),
        "result": each.result,
        "reference_key": str(reference.record.key) if reference else None,
        "curve": each.target.curve and curve_data(each.target.curve),
    }


def curve_data(curve: CalibrationCurve) -> Data:
    names = ("slope", "intercept", "r_squared", "weighting", "low", "high")
    points = [each._asdict() | {"residual_pct": curve.residual(each)} for each in curve.points]
    return {name: getattr(curve, name) for name in names} | {"points": points}


def graded_rows(data: Data) -> list[Data]:
    partners = "; ".join(each["name"] for each in data["partners"])
    data = {name: value for name, value in data.items() if name != "curve"}
    data["flags"] = "; ".join(data["flags"])
    return [data | {"steps": "; ".join(data["steps"]), "partners": partners}]


def screening_sheet(runs: Sequence[Sequence[GradedTarget]]) -> Iterator[Sequence[object]]:
    """A heading, and a row for each run and target."""
    yield SCREENING_COLUMNS
    for results in runs:
        for each in results:
            (row,) = graded_rows(graded_data(each))
            yield [row[name] for name in SCREENING_COLUMNS]
