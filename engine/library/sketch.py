"""A spectrum folded into a short vector, so that a whole library is compared in one product."""

import numpy as np

from engine.arrays import Floats, Ints

SKETCH_SIZE = 256
SKETCH_SCALE = 255
ROOT_SCALE = 65535
"""The stored square root of a base peak's intensity."""


def sketch_of(mz: Ints, root: Floats) -> Floats:
    """√intensity × m/z, summed by m/z modulo 256, at unit length."""
    folded = np.bincount(mz % SKETCH_SIZE, root * mz, SKETCH_SIZE)
    sketch: Floats = folded / (float(folded @ folded) ** 0.5 or 1)
    return sketch
