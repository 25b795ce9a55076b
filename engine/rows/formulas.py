"""A peak's formulas as plain data."""

from engine.chemistry.formula_finder import FormulaList
from engine.formula import Formula
from engine.rows.records import Data

FORMULA_COLUMNS = ("name", "mz", "rank", "formula", "dbe", "sd")


def formulas_data(name: str | None, found: FormulaList, chosen: Formula | None) -> Data:
    def cluster(values: list[float]) -> list[list[float]]:
        return [[found.mz + at, round(value, 4)] for at, value in enumerate(values)]

    return {
        "name": name,
        "mz": found.mz,
        "found": found.found,
        "measured": cluster(found.measured),
        "chosen": chosen and str(chosen),
        "formulas": [
            {
                "formula": str(each.formula),
                "dbe": each.dbe,
                "sd": round(each.deviation, 5),
                "calculated": cluster(each.calculated),
            }
            for each in found.candidates
        ],
    }


def formulas_rows(data: Data) -> list[Data]:
    return [data | {"rank": rank} | each for rank, each in enumerate(data["formulas"], 1)] or [data]
