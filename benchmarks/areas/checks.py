"""Every check, on the runs that guided the design or on those that were kept out of it."""

from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import by_samples, run_answers
from benchmarks.areas import added, mixtures, replicates, ruler, studies
from benchmarks.common import data_file, entries, real_runs
from benchmarks.deconvolution import pair_recovered
from engine.runs.deconvolution.components import find_components
from engine.runs.naming.identify import identify_components

KEPT_OUT = {
    *("acids-polar.d", "gcmstools-sample-1.cdf", "pnnl-tms-tissue.d", "pyms-eley-3.jdx"),
    *("sim-and-scan.d", "teknivent-scaled-mass.cdf", "reaction-05.d", "reaction-06.d"),
}
SAME_INJECTION = {"chem153-standard-1.d", "masshunter-only.d"}
REPLICATES = (
    ("chem153-gasoline-1.cdf", "chem153-gasoline-2.cdf"),
    ("reaction-02.d", "reaction-03.d"),
    ("reaction-05.d", "reaction-06.d"),
)
INJECTED_AGAIN = ("cells-tms.d", "varian-terpenes.sms", "pnnl-tms-tissue.d", "acids-polar.d")


@cache
def _runs() -> dict:
    return {Path(each.name).name: each for each in real_runs()}


def runs_of(kept_out: bool) -> dict:
    wanted = (name for name in _runs() if (name in KEPT_OUT) == kept_out)
    return {name: _runs()[name] for name in wanted if name not in SAME_INJECTION}


def _percent(holds) -> float:
    return round(100 * float(np.mean(holds)), 1)


def named(library, run):
    return identify_components(
        library, run.name, find_components(run), classic_hits=False, scanned=run.scanned
    )


@cache
def _isolated(name: str):
    return ruler.isolated_peaks(_runs()[name])


def _repeats(findings) -> list[int]:
    names = (each.identity for each in findings if each.identity)
    return list(Counter((each.name, each.derivative) for each in names).values())


def real(library, runs: dict) -> dict:
    judged, claims, repeats, rows = [], [], [0], 0
    for name, run in runs.items():
        table = named(library, run)
        components, rows = [each.component for each in table], rows + len(table)
        judged += ruler.against_the_ruler(_isolated(name), components)
        claims.append(ruler.overclaimed(run, components))
        repeats += _repeats(table)
    counts, ratios = np.array(judged).T
    return {
        "isolated peaks": len(judged),
        "with one row, %": _percent(counts == 1),
        "within 10 %, %": _percent(np.abs(ratios - 1) <= 0.1),
        "within 5 %, %": _percent(np.abs(ratios - 1) <= 0.05),
        "greatest ratio": round(ratios.max(), 2),
        "ions overclaimed": sum(over for over, _ in claims),
        "most rows of a name": max(repeats),
        "rows that repeat a name": sum(each - 1 for each in repeats[1:]),
        "rows": rows,
    }


@cache
def _spectra():
    return [each.spectrum for each in entries("massbank/queries.msp")]


def additions(runs: dict) -> dict:
    figures = {}
    for kind, add in (("overlapped", added.under_its_peaks), ("anywhere", added.anywhere)):
        judged = []
        for number, run in enumerate(runs.values()):
            # A run with few peaks has room for few, and is quick.
            for turn in range(1 if run.intensity.size > 900_000 and kind == "anywhere" else 2):
                with_them, peaks = add(run, _spectra(), 100 * turn + number)
                judged += added.came_back(peaks, find_components(with_them)) if peaks else []
        counts, ratios = np.array(judged).T
        figures |= {
            f"{kind}: added": len(judged),
            f"{kind}: back, %": _percent(counts > 0),
            f"{kind}: area within 10 %, %": _percent(np.abs(ratios - 1) <= 0.1),
            f"{kind}: area within 25 %, %": _percent(np.abs(ratios - 1) <= 0.25),
            f"{kind}: in several rows, %": _percent(counts > 1),
        }
    return figures


@cache
def _again(name: str):
    return replicates.injected_again(_runs()[name])


def repeated(library, runs: dict) -> dict:
    pairs = {
        "real": [(runs[a], runs[b]) for a, b in REPLICATES if a in runs],
        "simulated": [(runs[name], _again(name)) for name in INJECTED_AGAIN if name in runs],
    }
    figures, tables = {}, []
    for kind, its in pairs.items():
        its_tables = [replicates.table_of(library, *pair) for pair in its]
        for least in (0.2, 0.02):
            agree = [e for each in its_tables for e in replicates.agreement(each, least / 100)]
            figures[f"{kind} replicates: rows over {least} %"] = len(agree)
            figures[f"{kind} replicates: rows over {least} % that agree, %"] = _percent(agree)
        tables += its_tables
    repeats = (_repeats(row.finding for row in each) for each in tables)
    return figures | {
        "replicates: all rows": sum(map(len, tables)),
        "replicates: most rows of a name": max(max(each, default=0) for each in repeats),
    }


def aligned(library) -> dict:
    cells = []
    for seed in range(4):
        runs, truth = studies.study(_runs()["cells-blank.d"], _spectra(), seed)
        cells += studies.right_cells(replicates.table_of(library, *runs), truth)
    series = by_samples.followed(library, data_file("series"))
    real = [_runs()[name] for name in _runs() if name.startswith("chem153") and "cdf" in name]
    return {
        "simulated studies: cells": len(cells),
        "simulated studies: cells right, %": _percent(cells),
        "series: peaks in one row with every area": sum(
            (e.rows, e.missed) == (1, 0) for e in series
        ),
        "gasolines and their standards: rows": len(replicates.table_of(library, *real)),
    }


def close_pairs() -> dict:
    """Simulated runs of two real spectra, whose apexes are a part of the peak's width apart."""
    dice, figures = np.random.default_rng(0), {}
    pairs = [[_spectra()[at] for at in dice.choice(len(_spectra()), 2, False)] for _ in range(100)]
    for apart in (0.05, 0.1, 0.3):
        parted = [pair_recovered(each, apart, "deconvolution", n) for n, each in enumerate(pairs)]
        figures[f"pairs {apart} apart: parted, %"] = _percent(parted)
    return figures


def naming(library, of_standards) -> dict:
    peaks = run_answers.judged(library, data_file(""))
    lesser, compounds = of_standards
    outcomes = Counter()
    for seed in range(mixtures.RUNS):
        run, put = mixtures.mixture(_runs()["cells-blank.d"], compounds, seed)
        outcomes.update(mixtures.names(named(lesser, run), put))
    return {
        "answers right": sum(each.right for each in peaks if each.in_library),
        "answers sure and wrong": sum(each.wrong and each.sure for each in peaks),
        "standards": outcomes.total(),
        **{f"standards {each}": outcomes[each] for each in ("right", "wrong", "sure and wrong")},
    }
