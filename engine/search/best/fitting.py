"""Fitting sums of references to a spectrum, and looking for what they leave."""

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.sketch import folded

_TINY = 1e-9
_LATEST_START = 50
_ABSENT_PEAK = 0.1
_TAKEN = 1.5
"""More of a component is subtracted than fits, so that its own misfit does not lead the search."""
_ROUNDS = 4
_STIFFNESS = 0.02
"""How hard a component's tilt is held to 0, against a misfit of 1 for no fit at all."""


def fit_blends(mz: Ints, unknown: Floats, parts: Floats, tilted: bool) -> tuple[Floats, Floats]:
    """Scale each blend's parts, and perhaps tilt them, by Gauss-Newton steps on √intensity.

    `unknown` holds roots; `parts` holds intensities, by blend, component and m/z. For several
    unknowns, all three have a first axis for the unknown, as a `Grid` has. Returns the fitted parts
    and each blend's misfit: the share of the unknown that it leaves unexplained.
    """
    components = parts.shape[-2]
    mass, unknown = mz[..., None, :].astype(np.float32), unknown[..., None, :]
    weight, x = mass / np.vecdot(mass, unknown**2)[..., None], np.log(mass)
    centred = x - parts @ x.mT / (parts.sum(axis=-1, keepdims=True) + _TINY)
    # Each part starts at the size that it would have if it alone made up its share of the overlap.
    start = (np.sqrt(parts) @ (unknown * weight).mT / (parts @ weight.mT + _TINY)) ** 2 / components
    values = np.concatenate([np.log(start + 1e-4), np.zeros_like(start)], axis=-2)
    sizes, tilts = np.split(values, 2, axis=-2)
    free = values if tilted else sizes
    held = np.array([0, _STIFFNESS / 4], np.float32).repeat(components)[: free.shape[-2]]
    for turn in range(_ROUNDS + 1):
        fitted = parts * np.exp(sizes + tilts * centred if tilted else sizes)
        model = np.sqrt(fitted.sum(axis=-2, keepdims=True))
        if turn < _ROUNDS:
            slopes = fitted / (2 * model + _TINY)
            slopes = np.concatenate([slopes, slopes * centred], axis=-2) if tilted else slopes
            weighted = slopes * weight
            normal = weighted @ slopes.mT + np.diag(held + 1e-4)
            pull = weighted @ (unknown - model).mT - held[:, None] * free
            free += np.linalg.solve(normal, pull).clip(-1.5, 1.5)
    return fitted, np.vecdot((unknown - model) ** 2, weight)[..., 0] + free[..., 0] ** 2 @ held


def scanned(mz: Ints, unknown: Floats) -> Mask:
    """Below the unknown's scan start, nothing counts."""
    return (mz >= _LATEST_START) | np.logical_or.accumulate(unknown > 0, axis=-1)


def left_by(unknown: Floats, blend: Floats) -> Floats:
    """The roots of what the blend's intensities leave of the unknown."""
    return np.sqrt(np.maximum(unknown**2 - _TAKEN * blend, 0))


def probes(mz: Ints, unknown: Floats, sought: Floats) -> Floats:
    """Sketches for finding a part of the unknown, one for each row of `sought`.

    They give mass no weight, or a heavy component would hide a light one, and they count
    against a reference the peaks that it has where the unknown has none.
    """
    count, width = sought.shape
    owner, every_mz = np.arange(count).repeat(width), np.broadcast_to(mz, sought.shape).ravel()
    part, whole = (
        folded(count, owner, every_mz, np.broadcast_to(roots, sought.shape).ravel())
        for roots in (sought / mz, unknown)
    )
    sketches: Floats = part - _ABSENT_PEAK * (whole == 0)
    return sketches
