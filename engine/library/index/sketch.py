"""A spectrum folded into a short vector, so that a whole library is compared in one product."""

import numpy as np

from engine.arrays import Floats, Ints

SKETCH_SIZE = 256
SKETCH_SCALE = 255
ROOT_SCALE = 65535
"""The stored square root of a base peak's intensity."""


def folded(count: int, owner: Ints, mz: Ints, roots: Floats) -> Floats:
    """For each of `count` spectra: √intensity × m/z, summed by m/z modulo 256, at unit length."""
    sums = np.bincount(owner * SKETCH_SIZE + mz % SKETCH_SIZE, roots * mz, count * SKETCH_SIZE)
    rows = sums.reshape(count, SKETCH_SIZE)
    sketches: Floats = rows / (np.sqrt(np.vecdot(rows, rows))[:, None] + 1e-30)
    return sketches


def sketch_of(mz: Ints, roots: Floats) -> Floats:
    return folded(1, np.zeros_like(mz), mz, roots).ravel()
