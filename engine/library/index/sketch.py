"""A spectrum folded into a short vector, so that a whole library is compared in one product."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Mask

SKETCH_SIZE = 256
SKETCH_SCALE = 255
ROOT_SCALE = 65535
"""The stored square root of a base peak's intensity."""
FEWEST_PEAKS_OF_A_COPY = 5
"""With fewer, two compounds may well give the same spectrum."""
_ROUNDING = 32
"""A squared distance between sketches. No two of MassBank's compounds come closer."""


def folded(count: int, owner: Ints, mz: Ints, roots: Floats) -> Floats:
    """For each of `count` spectra: √intensity × m/z, summed by m/z modulo 256, at unit length."""
    sums = np.bincount(owner * SKETCH_SIZE + mz % SKETCH_SIZE, roots * mz, count * SKETCH_SIZE)
    rows = sums.reshape(count, SKETCH_SIZE)
    sketches: Floats = rows / (np.sqrt(np.vecdot(rows, rows))[:, None] + 1e-30)
    return sketches


def sketch_of(mz: Ints, roots: Floats) -> Floats:
    return folded(1, np.zeros_like(mz), mz, roots).ravel()


def copies_among(sketches: NDArray[np.uint8]) -> Mask:
    """Which pairs are one measurement, but for the rounding of a format that it went through."""
    rows = sketches.astype(np.float32)
    products = rows @ rows.T
    squares = products.diagonal()
    copies: Mask = squares[:, None] + squares - 2 * products < _ROUNDING
    copies &= np.count_nonzero(sketches, axis=1) >= FEWEST_PEAKS_OF_A_COPY
    return copies


def sketches_in(rows: Iterable[Mapping[str, bytes]]) -> NDArray[np.uint8]:
    data = b"".join(cells["sketch"] for cells in rows)
    return np.frombuffer(data, np.uint8).reshape(-1, SKETCH_SIZE)
