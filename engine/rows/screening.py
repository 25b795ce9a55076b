"""Graded targets as plain data."""

from engine.rows.records import Data
from engine.screening.grading import GradedTarget

SCREENING_COLUMNS = (
    *("file", "target", "rt_min", "similarity", "qt_ratio", "grade", "rank", "amount", "area"),
    *("quantifier", "qualifier", "steps"),
    *("partners", "warning"),
)


def graded_data(each: GradedTarget) -> Data:
    peak = each.peak
    return {
        "file": each.file,
        "target": each.target.name,
        "rt_min": peak and round(peak.minutes, 4),
        "similarity": peak and round(peak.similarity, 2),
        "qt_ratio": peak and round(peak.qt_ratio, 4),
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
    }


def graded_rows(data: Data) -> list[Data]:
    partners = "; ".join(each["name"] for each in data["partners"])
    return [data | {"steps": "; ".join(data["steps"]), "partners": partners}]
