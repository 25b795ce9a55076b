"""How the table by samples follows a chemist's own integration of seven samples of a reaction."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

import msls
from benchmarks.common import data_file, entries, library_of

WITHIN_MINUTES = 0.04


class Followed(NamedTuple):
    minutes: float
    rows: int
    """How many rows near that time have a tenth of the largest one's area."""
    missed: int
    correlation: float
    ratio: float
    spread: float
    """The standard deviation of the ratio of our area to theirs, over its mean."""


def followed(library, folder: Path) -> list[Followed]:
    peaks: dict[float, dict[str, float]] = {}
    with (folder / "areas.csv").open(encoding="utf-8") as file:
        for each in csv.DictReader(file):
            minutes = float(each["rt_min"])
            same = next((at for at in peaks if abs(at - minutes) < WITHIN_MINUTES), minutes)
            # ChemStation's areas are in counts times tenths of a second.
            peaks.setdefault(same, {})[str(folder / each["file"])] = float(each["area"]) / 10
    table = msls.by_samples(library, sorted(folder.glob("*.d")))
    return [_followed(table, minutes, areas) for minutes, areas in sorted(peaks.items())]


def _followed(table, minutes: float, areas: dict[str, float]) -> Followed:
    near = [row for row in table if abs(row.finding.component.minutes - minutes) < WITHIN_MINUTES]
    found = np.array([[row.areas[file] or 0 for file in areas] for row in near])
    if not found.any():
        return Followed(minutes, 0, len(areas), np.nan, np.nan, np.nan)
    totals, theirs = found.sum(axis=1), np.array(list(areas.values()))
    ours = found[totals.argmax()]
    ratios = ours / theirs
    return Followed(
        minutes,
        int((totals > totals.max() / 10).sum()),
        int((ours == 0).sum()),
        np.corrcoef(ours, theirs)[0, 1],
        ratios.mean(),
        ratios.std(ddof=1) / ratios.mean(),
    )


if __name__ == "__main__":
    with library_of(entries("massbank/library.msp.gz")) as opened:
        for peak in followed(opened, data_file("series/areas.csv").parent):
            print(
                f"{peak.minutes:7.3f} min: {peak.rows} row, {peak.missed} missed, "
                f"r = {peak.correlation:.4f}, ratio {peak.ratio:.2f} ± {peak.spread:.1%}"
            )
