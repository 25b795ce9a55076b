"""The remark on a modulated run (GC×GC). All the modulated runs are simulated."""

import numpy as np
import pytest

from engine.runs.readers.reading import read_run
from tests import run_files
from tests.engine.formats.test_table_layouts import N, T
from tests.samples import FAULTS


def remarks(path):
    return [each.cause for each in read_run(path).notes if "GC×GC" in each.cause]


def simulated(path, peaks, width, rate):
    """Each peak is its spectrum, its second and its height."""
    seconds, mz = np.arange(0, max(each[1] for each in peaks) + 9, 1 / rate), np.arange(30, 130)
    table = np.zeros((len(seconds), len(mz)))
    for spectrum, apex, height in peaks:
        masses, shares = np.array(spectrum).T
        table[:, masses - 30] += np.outer(
            height * 0.5 ** ((2 * (seconds - apex) / width) ** 2), shares
        )
    table += 2 * np.sqrt(table + 40) * np.random.default_rng(0).standard_normal(table.shape)
    scans = [(at / 60, mz[row > 25], row[row > 25]) for at, row in zip(seconds, table, strict=True)]
    return run_files.andi(path / "simulated.cdf", scans)


def test_a_modulated_run_is_analysed_with_a_remark(msls, starter):
    ran = msls("run", FAULTS / "gcxgc-4s.cdf", "--library", starter)
    assert ran.status == 0
    assert "modulated (GC×GC) with a period of 4.0 s" in ran.err and "several peaks" in ran.err


@pytest.mark.parametrize(("period", "width", "rate"), [(1.5, 0.06, 200), (2.5, 0.15, 25), (6, 0.5, 5), (12, 0.3, 20)])  # fmt: skip
def test_other_periods_and_scan_rates(tmp_path, period, width, rate):
    peaks = [
        (spectrum, (turn + phase) * period, 100 * np.exp(-((turn - middle) ** 2) / 2))
        for spectrum, middle, phase in ((T, 5.3, 0.2), (N, 16, 0.7))
        for turn in range(21)
    ]
    (remark,) = remarks(simulated(tmp_path, peaks, width, rate))
    assert f"period of {period:.1f} s" in remark


@pytest.mark.parametrize("spacing", [3, 6, 18])
@pytest.mark.parametrize("fall", [1, 0.8])
def test_an_evenly_spaced_ladder_is_not_modulated(tmp_path, spacing, fall):
    peaks = [(T, 10 + rung * spacing, 100 * fall**rung) for rung in range(9)]
    assert remarks(simulated(tmp_path, peaks, 0.4, 20)) == []
