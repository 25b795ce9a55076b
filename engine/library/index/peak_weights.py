"""U and A: what a peak is worth for being rare, and for being strong."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.limits import MAX_MZ

# U from each m/z up to the next. About 1 reference in 2**U has a peak there, counted over 10,260
# EI spectra of MassBank.
# fmt: off
_U_FROM = {
    1: 1, 46: 4, 48: 5, 49: 4, 50: 2, 51: 1, 52: 2, 53: 1, 54: 2, 55: 1, 58: 2, 60: 3, 61: 2,
    62: 3, 63: 2, 65: 1, 66: 2, 69: 1, 70: 2, 77: 1, 78: 2, 79: 1, 80: 2, 86: 3, 87: 2, 88: 3,
    89: 2, 90: 3, 91: 1, 92: 2, 100: 3, 101: 2, 102: 3, 103: 2, 112: 3, 115: 2, 116: 3, 117: 2,
    118: 3, 119: 2, 124: 3, 129: 2, 130: 3, 131: 2, 132: 3, 135: 2, 136: 3, 149: 2, 150: 3,
    168: 4, 169: 3, 170: 4, 171: 3, 172: 4, 175: 3, 176: 4, 177: 3, 178: 4, 179: 3, 180: 4,
    181: 3, 182: 4, 185: 3, 186: 4, 227: 5, 280: 6, 325: 7, 379: 8, 411: 9, 466: 10, 508: 11,
}
# fmt: on
_A_FROM = (22, 70, 160, 310, 550)
_LOW_MASS = 60

U: Ints = np.repeat(list(_U_FROM.values()), np.diff([0, *list(_U_FROM)[1:], MAX_MZ + 1]))
"""Uniqueness, indexed by m/z."""


def abundance_step(intensity: Ints | Floats) -> Ints:
    """A straight from its table."""
    return np.searchsorted(_A_FROM, intensity, side="right")


_STEP = abundance_step(np.arange(1001))


def abundance(mz: Ints, intensity: Ints) -> Ints:
    """A: the table's step, less 1 below m/z 60."""
    steps: Ints = np.maximum(_STEP[intensity] - (mz < _LOW_MASS), 0)
    return steps


def worth(mz: Ints, intensity: Ints) -> Ints:
    """U + A."""
    return U[mz] + abundance(mz, intensity)
