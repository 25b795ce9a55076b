"""Instruments tilt intensity smoothly with m/z: a line through log ratio against log m/z."""

from typing import Any

import numpy as np

from engine.arrays import Floats, Ints, Mask

_TINY = np.float32(1e-9)
_STEEPEST = 1.25


def _where_unknown_has_peaks(u: Floats, *arrays: Any) -> list[Any]:
    """Only those columns bear on the fit. Where an unknown has fewer, empty ones follow them."""
    absent = u.max(axis=1) == 0
    columns = absent.argsort(kind="stable")[:, : (~absent).sum(axis=1).max()]
    return [
        np.array([rows.take(its, axis=1) for rows, its in zip(array, columns, strict=True)])
        for array in arrays
    ]


def fit_tilt(mz: Ints, u: Floats, r: Floats) -> tuple[Floats, dict[str, Floats | Mask]]:
    """The factors that bring each reference level with the unknown, and the scatter left."""
    every_x = np.log(mz.astype(np.float32) / 100)
    mz, x, u, r = _where_unknown_has_peaks(u, mz, every_x, u, r)
    weight = np.sqrt(u * r)
    ratio = np.log((u + _TINY) / (r + _TINY))
    powers = np.concatenate([np.ones_like(x), x, x * x], axis=1).mT
    total, sum_x, sum_xx = np.split(weight @ powers + _TINY, 3, axis=-1)
    sum_y, sum_xy, _ = np.split((weight * ratio) @ powers, 3, axis=-1)
    spread = sum_xx - sum_x * sum_x / total + 0.02 * total  # the last term damps a narrow range
    slope = ((sum_xy - sum_x * sum_y / total) / spread).clip(-_STEEPEST, _STEEPEST)
    level = ((sum_y - slope * sum_x) / total).clip(-3, 3)

    left = ratio - level - slope * x
    # Neighbouring peaks, as in an isotope cluster, keep their ratio on any instrument.
    rough, compared = _TINY, _TINY
    for apart in (1, 2):
        near = np.minimum(weight[..., apart:], weight[..., :-apart])
        near *= (mz[..., apart:] - mz[..., :-apart] <= 2).astype(np.float32)
        steps = np.minimum(np.abs(left[..., apart:] - left[..., :-apart]), 0.75)
        rough, compared = rough + np.vecdot(near, steps), compared + near.sum(axis=-1)
    weight *= weight
    # With next to nothing shared, no scatter is seen; that must not pass for agreement.
    scatter = (np.vecdot(weight, np.abs(left)) + 0.02) / (weight.sum(axis=-1) + 0.03)
    return np.exp(level + slope * every_x), {
        "tilt": np.abs(slope[..., 0]),
        "peak_ratios": -np.log(scatter + 0.025),
        "neighbour_ratios": -np.log((rough + 0.01) / (compared + 0.05) + 0.025),
    }
