"""Probability-based matching (McLafferty), with Shishido's windows."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.index.peak_weights import abundance, abundance_step
from engine.search.classic.matching import Matching
from engine.search.classic.unknown import Facing

_WINDOW = 3


class PbmScores(NamedTuple):
    k: Ints
    k_pct: Floats
    c_pct: Floats
    k_by_peak: Ints
    contamination_by_peak: Ints


def score_pbm(facing: Facing, peaks: Matching) -> PbmScores:
    # Rounded, so that a peak exactly on a window's edge is not moved across it by binary error.
    expected = peaks.rho_min * peaks.reference
    lower = np.where(expected < 10, 4 * expected, 2 * (expected - 10) + 40).round(9)
    upper = (10 * expected).round(9)
    dilution = np.maximum(0, 4 - abundance_step((1000 * peaks.rho_min).round(9)))

    in_window = peaks.unknown < lower
    counted = peaks.matched & (in_window | (peaks.unknown < upper))
    k_by_peak = (peaks.worth - dilution + _WINDOW * in_window) * counted
    k = k_by_peak.sum(axis=1) - _WINDOW
    perfect = (peaks.worth + _WINDOW * peaks.present).sum(axis=1) - _WINDOW

    in_unknown = 1 << abundance(peaks.mz, peaks.unknown)
    in_reference = 1 << abundance(peaks.mz, peaks.reference)
    contamination = np.maximum(0, in_unknown - in_reference) * (peaks.matched & ~in_window)
    over_ten = facing.ten_abundance
    c_pct = (peaks.foreign_sum(over_ten, in_unknown) + contamination.sum(axis=1)) / over_ten
    return PbmScores(k, k / np.maximum(perfect, 1), c_pct, k_by_peak, contamination)
