"""The charts of the 1986 report, for the user's own library."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.errors import counted
from engine.library import Statistics
from engine.record import Record
from engine.rows import CHART_TITLES, occurrence_rows
from tui.reports.charts import bar, histogram, scatter, stacked, tally
from tui.reports.layout import and_more, clipped
from tui.reports.pictures import Exhibit, Gallery, Picture, SpectrumPicture, Sticks

CHARTS = ("mw", "base", "peaks", "base-mw", "top-mw", "mz", "family", "suspects", "quality")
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
    return [f"** {CHART_TITLES[chart]} **", "", *lines]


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
    rows = (row for row in occurrence_rows(stats) if row["mz"] in masses)
    return [
        "  M/Z  RECORDS   U  U HERE",
        *(
            f"{r['mz']:5}{r['records']:9}{r['u']:4}{r['u_here']:8.1f}  "
            + bar(50 * r["records"] / len(stats.mw))
            for r in rows
        ),
    ]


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
