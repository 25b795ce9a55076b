"""Our smoothing and peak measures give what SciPy's give."""

import warnings

import numpy as np
import pytest
from scipy import ndimage, optimize, signal

from engine.runs.deconvolution.curves import gaussian_smoothed, made_to_rise, peaks_of


def curves():
    """Rough and smooth, short and long. Whole numbers give flat tops and equal heights."""
    dice = np.random.default_rng(0)
    for length in (1, 2, 3, 4, 9, 60, 3000):
        for _ in range(5):
            yield dice.normal(size=length).cumsum()
            yield dice.integers(0, 4, length).astype(float)
            yield ndimage.gaussian_filter1d(dice.exponential(size=length), 3)


@pytest.mark.parametrize("reach", [None, 1, 7, 100])
def test_peaks_have_scipys_places_prominences_and_widths(reach):
    for line in curves():
        with warnings.catch_warnings(action="ignore"):  # about tops wider than the reach
            tops, its = signal.find_peaks(line, prominence=0, width=0, wlen=reach and 2 * reach + 1)
        peaks = peaks_of(line, reach)
        assert peaks.tops.tolist() == tops.tolist()
        assert peaks.prominence == pytest.approx(its["prominences"])
        assert peaks.width == pytest.approx(its["widths"])


@pytest.mark.parametrize("sigma", [0.4, 1, 6.5])
def test_smoothing_is_scipys_even_where_the_kernel_is_longer_than_the_curve(sigma):
    for line in curves():
        table = np.column_stack([line, line[::-1]])
        theirs = ndimage.gaussian_filter1d(table, sigma, axis=0)
        np.testing.assert_allclose(gaussian_smoothed(table, sigma), theirs, atol=1e-9)


def test_the_nearest_rising_curve_is_scipys():
    for line in curves():
        theirs = optimize.isotonic_regression(line).x
        np.testing.assert_allclose(made_to_rise(line.tolist()), theirs, atol=1e-9)
