"""Profile data are centroided, and centroids are never taken for them."""

import numpy as np
import pytest

from engine.io.centroids import centroided, is_profile
from engine.runs.readers.reading import read_run
from engine.spectrum import Spectrum
from tests import run_files as files
from tests.samples import FAULTS

PEAKS = {39: 100, 51: 60, 65: 120, 91: 1000, 92: 700, 93: 50, 128: 400, 129: 40, 207: 20}


def profile(step, width, offset=0.0, noise=0.0, zeros=True):
    """Simulated Gaussian peaks of this width at half height."""
    mz = np.arange(35, 210, step)
    heights = sum(h * 0.5 ** (2 * (mz - m - offset) / width) ** 2 for m, h in PEAKS.items())
    heights = np.rint(100 * heights * np.random.default_rng(0).normal(1, noise, len(mz)))
    return (mz, heights) if zeros else (mz[heights > 0], heights[heights > 0])


def assert_peaks(spectrum):
    assert spectrum.rounded(3) == pytest.approx(PEAKS, rel=0.11, abs=3)


@pytest.mark.parametrize("file", ["continuum.cdf", "profile.mzML"])
def test_profile_runs_give_what_the_centroided_one_does(file):
    run, control = read_run(FAULTS / file), read_run(FAULTS / "control-centroid.cdf")
    assert run.mz.tolist() == control.mz.tolist() and not control.notes
    scaled = [each.intensity / each.intensity.max() for each in (run, control)]
    np.testing.assert_allclose(*scaled, atol=0.005)


@pytest.mark.parametrize(
    ("step", "width", "noise"),
    [(0.25, 0.6, 0), (0.2, 0.5, 0), (0.1, 0.7, 0.03), (1 / 16, 0.6, 0.08), (0.02, 0.5, 0.1), (0.004, 0.02, 0.03)],
)  # fmt: skip
@pytest.mark.parametrize("offset", [-0.12, 0, 0.23])
@pytest.mark.parametrize("zeros", [True, False])
def test_any_sampling_gives_the_peaks_and_no_false_neighbour(step, width, noise, offset, zeros):
    points = profile(step, width, offset, noise, zeros)
    assert is_profile(*points)
    assert_peaks(Spectrum(*centroided(*points)))


@pytest.mark.parametrize(
    ("write", "step"),
    [(files.andi, 0.001), (files.mzml, 0.001), (files.mzxml, 0.001), (files.jcamp, 0.1)],
)
def test_a_run_that_does_not_say_so_with_any_number_of_points(write, step, tmp_path):
    mz, heights = profile(step, 6 * step)
    scans = [(n / 60, mz, heights * (1 + n)) for n in range(5)]
    run = read_run(write(tmp_path / "run", scans))
    assert_peaks(run.spectrum_of(run.intensity[3]))
    assert "centroided" in run.notes[0].cause and not run.is_sim


@pytest.mark.parametrize("stated", [None, False, True])
def test_dense_and_accurate_centroids_are_not_profile(stated):
    dice = np.random.default_rng(1)
    unit = np.arange(35.0, 600)
    for _ in range(20):
        accurate = np.sort(unit.repeat(5) + dice.normal(0.03, 0.04, 5 * len(unit)))
        for mz in (unit, (unit + dice.normal(0, 0.1, len(unit))).round(1), accurate):
            assert not is_profile(mz, dice.lognormal(5, dice.uniform(0, 2), len(mz)), stated)
