"""A peak's formulas, and isotope clusters, as plain data."""

from engine.chemistry.formula_finder import ClusterComparison, FormulaList
from engine.chemistry.isotope_clusters import predicted_cluster
from engine.formula import Formula
from engine.rows.records import Data

FORMULA_COLUMNS = ("name", "mz", "rank", "formula", "dbe", "sd")
CLUSTER_COLUMNS = ("formula", "mz", "abundance")
COMPARISON_COLUMNS = ("name", *CLUSTER_COLUMNS, "measured", "sd")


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


def cluster_data(formula: Formula) -> Data:
    peaks = [[mz, round(share, 5)] for mz, share in predicted_cluster(formula).items()]
    return {"formula": str(formula), "mw": formula.nominal_mass, "peaks": peaks}


def cluster_rows(data: Data) -> list[Data]:
    return [data | {"mz": mz, "abundance": share} for mz, share in data["peaks"]]


def comparison_data(name: str | None, found: ClusterComparison) -> Data:
    return {
        "name": name,
        **cluster_data(found.formula),
        "measured": [[mz, round(share, 5)] for mz, share in found.measured.items()],
        "sd": round(found.deviation, 5),
    }


def comparison_rows(data: Data) -> list[Data]:
    predicted = dict(data["peaks"])
    return [
        data | {"mz": mz, "abundance": predicted.get(mz, 0), "measured": share}
        for mz, share in data["measured"]
    ]
