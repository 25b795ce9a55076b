"""A mass axis that has drifted."""

import numpy as np
import pytest

from engine.io.scans.scan import Scan
from engine.runs.accounting import account_for_peaks
from engine.runs.deconvolution.components import find_components
from engine.runs.readers.building import run_of_scans
from engine.runs.readers.reading import read_run
from tests.runs import run_of


def test_a_drifting_mass_axis_is_corrected_and_no_major_ion_is_lost(data):
    run = read_run(data / "runs/eley-1.jdx")
    assert "corrected" in str(run.notes[0])
    components = find_components(run)
    (siloxane, *_) = sorted(
        (c for c in components if 10.8 < c.minutes < 10.95), key=lambda c: -c.area
    )
    assert {73, 267, 355} <= siloxane.spectrum.rounded(200).keys()
    methylnaphthalene = min(components, key=lambda each: abs(each.minutes - 14.626))
    assert {115, 141, 142} <= methylnaphthalene.spectrum.rounded(150).keys()
    assert np.mean([bool(each.lost_ions) for each in account_for_peaks(run, components)]) < 0.1


@pytest.mark.parametrize(
    ("offset", "slope"),
    [
        *((offset, slope) for offset in (-0.35, -0.1, 0.2) for slope in (-0.002, 0, 0.001, 0.005)),
        *((0, slope) for slope in (0.0015, 0.002, 0.003, 0.004, 0.005, -0.001, -0.0015)),
    ],
)
def test_any_smooth_error_of_mass_is_undone(offset, slope):
    run = run_of(("DFTPP LAB 5", 0.3), ("NONADECANOIC ACID", 0.6), minutes=1)
    scan, column = run.intensity.nonzero()
    true = run.mz[column]
    read = true + offset + slope * (true - 28) + np.random.default_rng(0).normal(0, 0.04, len(true))
    counts = np.bincount(scan, minlength=len(run.times))
    points = [np.split(each, counts.cumsum()[:-1]) for each in (read, run.intensity[scan, column])]
    mended = run_of_scans("simulated", lambda: map(Scan, run.times, *points, strict=True))
    for mz in (74, 198, 298, 442):
        assert mended.ion_chromatogram(mz).max() == pytest.approx(
            run.ion_chromatogram(mz).max(), rel=0.1
        )
