"""The charts of the 1986 report, for the user's own library."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.errors import counted
from engine.library import Statistics, U
from engine.record import Record
from engine.rows import RECORD_COLUMNS, Data, record_data
from tui.reports.charts import bar, histogram, scatter, stacked, tally
from tui.reports.layout import and_more, clipped
from tui.reports.pictures import Exhibit, Gallery, Picture, SpectrumPicture, Sticks

CHARTS = ("mw", "base", "peaks", "base-mw", "top-mw", "mz", "family", "suspects", "quality")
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
TITLES = {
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
_MOST_LISTED = 40


def chart_printout(
    chart: str, stats: Statistics, family: Sequence[Record], whole: bool = False
) -> list[str]:
    """Long lists are cut, unless they are wanted `whole`."""
    most = None if whole else _MOST_LISTED
    if chart == "mw":
        lines = histogram({"EVEN": stats.mw[stats.mw % 2 == 0], "ODD": stats.mw[stats.mw % 2 == 1]})
    elif chart == "base":
        lines = _base_peaks(stats, most)
    elif chart == "peaks":
        lines = histogram({"": stats.peak_count})
    elif chart in ("base-mw", "top-mw"):
        lines = scatter(stats.mw, stats.base_peak if chart == "base-mw" else stats.highest_mz, "MW")
    elif chart == "quality":
        lines = _qualities(stats) if len(stats.quality) else ["None has one yet."]
    elif chart == "mz":
        lines = _occurrence(stats, most)
    elif chart == "family":
        spectra = [
            (f"{each.key.mw} {each.name}", each.spectrum.rounded(10)) for each in family[:most]
        ]
        lines = (
            [*stacked(spectra), *and_more(len(family), most)]
            if family
            else ["No record is of that family."]
        )
    else:
        lines = [
            f"{s.record.key}  {clipped(s.record.name, 36):36}  {clipped('; '.join(s.reasons), 80)}"
            for s in stats.suspects[:most]
        ]
        lines = [*lines, *and_more(len(stats.suspects), most)] or ["None."]
    return [f"** {TITLES[chart]} **", "", *lines]


def _base_peaks(stats: Statistics, most: int | None) -> list[str]:
    masses, counts = np.unique(stats.base_peak, return_counts=True)
    shown = np.sort(np.argsort(-counts, kind="stable")[:most])
    lines = [f"{'M/Z':>10} RECORDS", *tally([*map(str, masses[shown])], counts[shown].tolist())]
    if rarer := len(masses) - len(shown):
        records = counted(int(counts.sum() - counts[shown].sum()), "record").upper()
        lines.append(f"AND {records} AT {rarer:,} RARER M/Z")
    return lines


def _qualities(stats: Statistics) -> list[str]:
    labels = [f"{low} -{low + 9 + (low == 90):4}" for low in range(0, 100, 10)]
    return tally(labels, np.bincount(np.minimum(stats.quality // 10, 9), minlength=10).tolist())


def _occurrence(stats: Statistics, most: int | None) -> list[str]:
    masses = np.flatnonzero(stats.holding)
    if most and len(masses) > most:  # a sample, evenly spread over those that are not rare
        masses = np.flatnonzero(stats.holding >= len(stats.mw) / 500)
        masses = masses[:: -(-len(masses) // most) | 1]
    rows = (row for row in _occurrence_rows(stats) if row["mz"] in masses)
    return [
        "  M/Z  RECORDS   U  U HERE",
        *(
            f"{r['mz']:5}{r['records']:9}{r['u']:4}{r['u_here']:8.1f}  "
            + bar(50 * r["records"] / len(stats.mw))
            for r in rows
        ),
    ]


def _occurrence_rows(stats: Statistics) -> list[Data]:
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
        rows = _occurrence_rows(stats)
    elif chart == "family":
        rows = [record_data(each) | {"mw": each.key.mw} for each in family]
    else:
        rows = [
            record_data(each.record) | {"reasons": "; ".join(each.reasons)}
            for each in stats.suspects
        ]
    return {"chart": chart, "title": TITLES[chart].capitalize(), "rows": rows}


def chart_rows(data: Data) -> list[Data]:
    return [{"chart": data["chart"]} | row for row in data["rows"]]


def statistics_gallery(stats: Statistics) -> Gallery:
    def draw(counts: Ints) -> list[Picture]:
        sticks = {at: 1000 * n / counts.max() for at, n in enumerate(counts.tolist()) if n}
        return [
            SpectrumPicture((Sticks(f"tallest: {counted(int(counts.max()), 'record')}", sticks),))
        ]

    counts = {
        "MOLECULAR WEIGHT": np.bincount(stats.mw),
        "BASE PEAK": np.bincount(stats.base_peak),
        "NUMBER OF PEAKS": np.bincount(stats.peak_count),
        "EACH M/Z": stats.holding,
    }
    return Gallery(
        "RECORDS BY", [Exhibit(name, partial(draw, each)) for name, each in counts.items()]
    )
