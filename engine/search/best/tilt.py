"""Instruments tilt intensity smoothly with m/z: a line through log ratio against log m/z."""

import numpy as np

from engine.arrays import Floats, Ints, Mask

_TINY = np.float32(1e-9)
_STEEPEST = 1.25


def fit_tilt(mz: Ints, u: Floats, r: Floats) -> tuple[Floats, dict[str, Floats | Mask]]:
    """The factors that bring each row of `r` level with `u`, and the scatter that remains."""
    x = np.log(mz / 100, dtype=np.float32)
    shared = u.max(axis=0).nonzero()[0]
    u, r, xs = u[:, shared], r[:, shared], x[shared]
    weight = np.sqrt(u * r)
    ratio = np.log((u + _TINY) / (r + _TINY))
    powers = np.array([xs**0, xs, xs * xs]).T
    total, sum_x, sum_xx = (weight @ powers).T + _TINY
    sum_y, sum_xy = ((weight * ratio) @ powers[:, :2]).T
    spread = sum_xx - sum_x * sum_x / total + 0.02 * total  # the last term damps a narrow range
    slope = ((sum_xy - sum_x * sum_y / total) / spread).clip(-_STEEPEST, _STEEPEST)
    level = (sum_y - slope * sum_x) / total

    left = ratio - level[:, None] - slope[:, None] * xs
    # Neighbouring peaks, as in an isotope cluster, keep their ratio on any instrument.
    near = np.minimum(weight[:, 1:], weight[:, :-1]) * (mz[shared[1:]] - mz[shared[:-1]] <= 2)
    steps = np.minimum(np.abs(left[:, 1:] - left[:, :-1]), 0.75)
    weight *= weight
    scatter = np.vecdot(weight, np.abs(left)) / (weight.sum(axis=1) + _TINY)
    roughness = (np.vecdot(near, steps) + 0.01) / (near.sum(axis=1) + 0.05)
    return np.exp(level.clip(-3, 3)[:, None] + slope[:, None] * x), {
        "tilt": np.abs(slope),
        "peak_ratios": -np.log(scatter + 0.025),
        "neighbour_ratios": -np.log(roughness + 0.025),
    }
