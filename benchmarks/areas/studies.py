"""Simulated studies: real spectra in many drifting runs, with isomers, absences and known areas."""

from dataclasses import replace

import numpy as np

from benchmarks.areas.added import Adding

RUNS, COMPOUNDS = 6, 40


def study(blank, spectra, seed: int):
    """The runs; and each compound's peak in each run, or None where it is absent."""
    dice, runs = np.random.default_rng(seed), []
    kept = slice(0, len(blank.times) // 3)
    blank = replace(blank, times=blank.times[kept], intensity=blank.intensity[kept])
    first = Adding(blank, seed)
    width = first.typical.width * blank.scan_minutes
    usable = [its for at in dice.permutation(len(spectra)) if (its := first.scanned(spectra[at]))]
    times = dice.uniform(blank.times[0] + 0.5, blank.times[-1] - 0.5, COMPOUNDS)
    chosen, sizes = usable[:COMPOUNDS], 10 ** dice.uniform(4, 6, COMPOUNDS)
    for at in range(0, COMPOUNDS // 2, 2):
        chosen[at + 1], times[at + 1] = chosen[at], times[at] + width * dice.uniform(1.5, 6)
    truth = [[] for _ in chosen]
    for number in range(RUNS):
        adding, knots = Adding(blank, seed * RUNS + number), np.linspace(*blank.span, 4)
        drift = np.interp(times, knots, dice.normal(0, 0.06) + dice.normal(0, 0.03, 4))
        for its, spectrum, minutes, size in zip(truth, chosen, times + drift, sizes, strict=True):
            if is_there := dice.random() < 0.85:
                jitter = dice.normal(0, 0.15 * width)
                adding.add(spectrum, minutes + jitter, width, size * dice.lognormal(0, 1))
            its.append(adding.added[-1] if is_there else None)
        runs.append(adding.run)
    return runs, truth


def right_cells(table, truth) -> list[bool]:
    """Each cell of the one row that has most of the compound's peaks: its area, or its absence."""

    def is_right(cell, peak) -> bool:
        if not (cell and peak):
            return not (cell or peak)
        return abs(cell.minutes - peak.minutes) < peak.width and 0.7 < cell.area / peak.area < 1.4

    rows = [list(row.cells.values()) for row in table]
    best = (
        max((list(map(is_right, row, its, strict=True)) for row in rows), key=sum) for its in truth
    )
    return [each for its in best for each in its]
