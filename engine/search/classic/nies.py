"""The NIES method: how much of the reference is there (KS), and how much else (PC)."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.search.classic.matching import ALPHA, Matching
from engine.search.classic.unknown import Facing


class NiesScores(NamedTuple):
    ks: Floats
    pc: Floats
    excess: Floats
    """For each peak, the intensity that the reference cannot account for."""


def score_nies(facing: Facing, peaks: Matching) -> NiesScores:
    ks = (peaks.worth * peaks.matched).sum(axis=1) / np.maximum(peaks.worth.sum(axis=1), 1)

    allowed = ALPHA[peaks.reference] * peaks.reference * peaks.rho_min
    excess = np.maximum(0, peaks.unknown - allowed) * peaks.matched
    foreign = peaks.foreign_sum(facing.ten_total, peaks.unknown)
    ten_and_matched = foreign + (peaks.unknown * peaks.matched).sum(axis=1)
    pc = (foreign + excess.sum(axis=1)) / ten_and_matched
    return NiesScores(ks, pc, excess)
