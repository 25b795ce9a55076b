"""The numbers behind each chart of the library."""

import math
from collections.abc import Sequence

import numpy as np

from engine.library import Statistics, U
from engine.record import Record
from engine.rows.records import RECORD_COLUMNS, Data, record_data

STATISTICS_COLUMNS = (
    "chart",
    "mw",
    "mz",
    "peaks",
    "records",
    "u",
    "u_here",
    *RECORD_COLUMNS,
    "reasons",
    "quality_pct",
)

CHART_TITLES = {
    "mw": "RECORDS BY MOLECULAR WEIGHT",
    "base": "RECORDS BY BASE PEAK",
    "peaks": "RECORDS BY NUMBER OF PEAKS OF 1 % OR MORE",
    "base-mw": "BASE PEAK AGAINST MOLECULAR WEIGHT",
    "top-mw": "HIGHEST M/Z AGAINST MOLECULAR WEIGHT",
    "mz": "HOW OFTEN EACH M/Z OCCURS, BESIDE ITS U",
    "family": "A FAMILY'S SPECTRA, STACKED BY MOLECULAR WEIGHT",
    "suspects": "SUSPECT RECORDS",
    "quality": "RECORDS BY QUALITY INDEX, IN PER CENT",
}


def occurrence_rows(stats: Statistics) -> list[Data]:
    return [
        {"mz": mz, "records": n, "u": int(U[mz]), "u_here": round(math.log2(len(stats.mw) / n), 2)}
        for mz, n in enumerate(stats.holding.tolist())
        if n
    ]


def chart_data(chart: str, stats: Statistics, family: Sequence[Record]) -> Data:
    columns = {
        "mw": {"mw": stats.mw},
        "base": {"mz": stats.base_peak},
        "peaks": {"peaks": stats.peak_count},
        "base-mw": {"mw": stats.mw, "mz": stats.base_peak},
        "top-mw": {"mw": stats.mw, "mz": stats.highest_mz},
        "quality": {"quality_pct": stats.quality},
    }.get(chart)
    if columns:
        values, counts = np.unique(
            np.column_stack(list(columns.values())), axis=0, return_counts=True
        )
        rows = [
            dict(zip((*columns, "records"), row, strict=True))
            for row in np.column_stack([values, counts]).tolist()
        ]
    elif chart == "mz":
        rows = occurrence_rows(stats)
    elif chart == "family":
        rows = [record_data(each) | {"mw": each.key.mw} for each in family]
    else:
        rows = [
            record_data(each.record) | {"reasons": "; ".join(each.reasons)}
            for each in stats.suspects
        ]
    return {"chart": chart, "title": CHART_TITLES[chart].capitalize(), "rows": rows}


def chart_rows(data: Data) -> list[Data]:
    return [{"chart": data["chart"]} | row for row in data["rows"]]
