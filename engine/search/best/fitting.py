"""Fitting sums of references to a spectrum."""

import numpy as np

from engine.arrays import Floats, Ints

_TINY = 1e-9
_ROUNDS = 4
_STIFFNESS = 0.02
"""How hard a component's tilt is held to 0, against a misfit of 1 for no fit at all."""


def fit_blends(mz: Ints, unknown: Floats, parts: Floats, tilted: bool) -> tuple[Floats, Floats]:
    """Scale each blend's parts, and perhaps tilt them, by Gauss-Newton steps on √intensity.

    `unknown` holds roots; `parts` holds intensities, by blend, component and m/z. Returns the
    fitted parts and each blend's misfit: the share of the unknown that it leaves unexplained.
    """
    components = parts.shape[1]
    weight = mz / np.float32(mz @ unknown**2)
    weight = weight.astype(np.float32)
    x = np.log(mz, dtype=np.float32)
    centred = x - (parts @ x / (parts.sum(axis=2) + _TINY))[:, :, None]
    # Each part starts at the size that it would have if it alone made up its share of the overlap.
    start = (np.sqrt(parts) @ (unknown * weight) / (parts @ weight + _TINY)) ** 2 / components
    values = np.concatenate([np.log(start + 1e-4), np.zeros_like(start)], axis=1)
    free = 2 * components if tilted else components
    held = np.repeat(np.array([0, _STIFFNESS / 4], np.float32), components)[:free]
    for turn in range(_ROUNDS + 1):
        sizes, tilts = values[:, :components, None], values[:, components:, None]
        fitted = parts * np.exp(sizes + tilts * centred if tilted else sizes)
        model = np.sqrt(fitted.sum(axis=1))
        if turn < _ROUNDS:
            slopes = fitted / (2 * model[:, None] + _TINY)
            slopes = np.concatenate([slopes, slopes * centred], axis=1) if tilted else slopes
            weighted = slopes * weight
            normal = weighted @ slopes.transpose(0, 2, 1) + np.diag(held + 1e-4)
            pull = weighted @ (unknown - model)[:, :, None] - (held * values[:, :free])[:, :, None]
            values[:, :free] += np.clip(np.linalg.solve(normal, pull)[:, :, 0], -1.5, 1.5)
    return fitted, (unknown - model) ** 2 @ weight + values[:, :free] ** 2 @ held
