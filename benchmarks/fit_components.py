"""Fits the weights by which `best` judges the components of a run.

The unknowns are the MassBank library's own replicates, each searched with itself hidden, and first
spoilt as a quadrupole and a deconvolution would spoil it. No run is read. `--write` stores the fit.
"""

import sys

import numpy as np

from benchmarks.common import entries, library_of
from benchmarks.fit_best import (
    ABSENT_SHARE,
    Query,
    cross_validate,
    fit_odds_of,
    fit_ranking,
    near_the_noise,
    ranked,
    replicates,
    single_cases,
)
from benchmarks.fits import store
from engine.search.best.single import evidence_of
from engine.spectrum import Spectrum

COPIES = 4
_LATEST_START = 90
dice = np.random.default_rng(1)


def as_a_component(query: Query, others: list[Query]) -> Query:
    """With a scan start, a tilt, noise, a floor, lost ions, and some of a neighbour's."""
    mz, heights = query.spectrum.unit
    heights = heights * (mz / 100) ** dice.normal(-0.2, 0.45) * dice.lognormal(0, 0.2, len(mz))
    start = int(dice.choice([29, 35, 40, 40, 45, 50, 50]))
    heights *= mz >= start
    if np.count_nonzero(heights) < 3:
        return query
    heights *= 1000 / heights.max()
    if dice.random() < 0.35:
        heights *= (dice.random(len(mz)) > 0.15) | (heights > 300)
    if dice.random() < 0.5:
        its_mz, its = others[dice.integers(len(others))].spectrum.unit
        leaked = (its_mz >= 40) * (dice.random(len(its)) < 0.5) * its * dice.lognormal(-2.8, 0.8)
        mz, heights = np.append(mz, its_mz), np.append(heights, np.minimum(leaked, 500))
    floor = min(dice.lognormal(2, 1.1), 100)
    stray = dice.integers(40, 300, dice.integers(0, 5))
    mz, heights = np.append(mz, stray), np.append(heights, np.full(len(stray), floor))
    heights = heights + np.sqrt(heights * floor) / 4 * dice.standard_normal(len(mz))
    kept = (heights >= floor) & (mz >= start)
    # A reference that was itself scanned from later on stands for a run that was.
    start = max(start, min(int(query.spectrum.unit.mz[0]), _LATEST_START))
    return (
        Query(Spectrum(mz[kept], heights[kept]), query.rows, query.weight, start)
        if kept.sum() > 2
        else query
    )


def fit(snapshot) -> dict[str, dict]:
    clean = replicates(snapshot)
    queries = [as_a_component(each, clean) for each in clean * COPIES]
    queries += [near_the_noise(each) for each in clean[::2]]
    present, absent = (
        single_cases(snapshot, queries, from_a_run=True),
        single_cases(snapshot, queries[len(clean) :], absent=True, from_a_run=True),
    )
    cross_validate("component", present, present, 3e-4)
    ranking = fit_ranking(present, 3e-4)

    def evidence(case) -> dict:
        scores, leaders, shares = ranked(case, ranking)
        return evidence_of(case.examined, scores[None], leaders[:1], shares[:1])

    kinds = [(present, 1 - ABSENT_SHARE, None), (absent, ABSENT_SHARE, False)]
    return {"component": ranking, "component_present": fit_odds_of(kinds, evidence)}


if __name__ == "__main__":
    with library_of(entries("massbank/library.msp.gz")) as library, library.snapshot() as snapshot:
        fitted = fit(snapshot)
    if "--write" in sys.argv:
        store("fit_components", fitted)
