"""Instruments tilt intensity smoothly with m/z: a line through log ratio against log m/z."""

import numpy as np

from engine.arrays import Floats, Mask
from engine.search.best.cells import Cells

_TINY = np.float32(1e-9)
_STEEPEST = 1.25


def fit_tilt(cells: Cells, u: Floats, r: Floats) -> tuple[Floats, dict[str, Floats | Mask]]:
    """The factors that bring each reference level with the unknown, and the scatter left."""
    x, ratio = np.log(cells.mz / 100), np.log((u + _TINY) / (r + _TINY))
    shared = u * r
    weight = np.sqrt(shared)
    weighted_x = weight * x
    total, sum_x, sum_xx = (
        cells.sum(each) + _TINY for each in (weight, weighted_x, weighted_x * x)
    )
    sum_y, sum_xy = cells.sum(weight * ratio), cells.sum(weighted_x * ratio)
    spread = sum_xx - sum_x * sum_x / total + 0.02 * total  # the last term damps a narrow range
    slope = ((sum_xy - sum_x * sum_y / total) / spread).clip(-_STEEPEST, _STEEPEST)
    level = ((sum_y - slope * sum_x) / total).clip(-3, 3)

    line = cells.spread(level) + cells.spread(slope) * x
    left = ratio - line
    # With next to nothing shared, no scatter is seen; that must not pass for agreement.
    scatter = (cells.sum(shared * np.abs(left)) + 0.02) / (cells.sum(shared) + 0.03)
    return np.exp(line), {
        "tilt": np.abs(slope),
        "peak_ratios": -np.log(scatter + 0.025),
        "neighbour_ratios": -np.log(_roughness(cells, left, weight) + 0.025),
    }


def _roughness(cells: Cells, left: Floats, weight: Floats) -> Floats:
    """Peaks 1 or 2 apart, as in an isotope cluster, keep their ratio on any instrument."""
    rough, compared = np.zeros_like(weight), np.zeros_like(weight)
    for apart in (1, 2):
        near = np.minimum(weight[apart:], weight[:-apart])
        near *= cells.serial[apart:] - cells.serial[:-apart] <= 2
        rough[apart:] += near * np.abs(left[apart:] - left[:-apart]).clip(max=0.75)
        compared[apart:] += near
    return (cells.sum(rough) + 0.01) / (cells.sum(compared) + 0.05)
