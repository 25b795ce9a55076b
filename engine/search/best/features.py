"""The measures of agreement between unknowns and their references.

Spectra come as square roots of intensity with the base peak at 1, on the axes of a `Grid`. Below,
`u` is the unknown and `r` the reference.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Mask
from engine.search.best.grid import Grid
from engine.search.best.tilt import fit_tilt

Features = dict[str, Floats | Mask]

FULL_MATCH = 999
_TINY = np.float32(1e-9)
_LATEST_START = 90  # a spectrum that starts above this m/z is not taken for a late scan start
_SHOW_A_START = 6  # nor is the first peak of a reference that has fewer than this
_HIGHEST_FLOOR = 0.05**0.5
_POOR_MATCH = 0.5
_CLUSTER = 14


class Comparison(NamedTuple):
    features: Features
    match: Floats
    """The squared cosine of √(intensity × m/z), where the two can be compared."""
    reverse: Floats
    """The same, without the unknown's peaks that the reference lacks."""
    shape: Floats
    """Each reference as it best fits the unknown, at unit length."""
    target: Floats
    """The unknown, likewise."""


def closeness(cosine: Floats) -> Floats:
    """Spreads out the values near 1, where the candidates that matter lie."""
    spread: Floats = -np.log(np.maximum(np.float32(1.01) - cosine, np.float32(0.01)))
    return spread


def on_match_scale(values: Floats) -> Ints:
    whole: Ints = (np.minimum(values, 1) * FULL_MATCH + 0.5).astype(int)
    return whole


def compare_one(mz: Ints, unknown: Floats, references: Floats, mw: Ints) -> Comparison:
    """For one unknown, or for a different one against each reference."""
    grid = Grid(mz[None, None], np.atleast_2d(unknown)[None], references[None])
    features, *others = compare(grid, mw[None])
    return Comparison({name: each[0] for name, each in features.items()}, *(o[0] for o in others))


def compare(grid: Grid, mw: Ints) -> Comparison:
    mz, unknown, references = grid.mz, grid.unknown, grid.references
    mass = mz.astype(np.float32)
    ones, odd = np.ones_like(mass), mass % 2
    weights = np.concatenate([ones, mass * mass, mass, odd, 1 - odd], axis=1).mT.copy()
    in_unknown, in_reference = unknown > 0, references > 0
    features = _molecular_region(grid, mw, in_unknown, in_reference)
    ours, theirs = unknown * unknown, references * references
    lengths = np.sqrt(((ours * ours) @ weights) * ((theirs * theirs) @ weights))
    raw = closeness((ours * theirs) @ weights / (lengths + _TINY))
    features["strong_plain"], features["strong_by_mass"] = raw[..., 0], raw[..., 1]

    # Below either spectrum's scan start, the other's peaks say nothing.
    start = compared_from(mz, in_unknown, in_reference).astype(np.int16)
    seen = (np.arange(mz.shape[-1], dtype=np.int16) >= start[..., None]).astype(np.float32)
    u, r = unknown * seen, references * seen
    features["unknown_below_start"] = 1 - _sum(u, ones) / (_sum(unknown, ones) + _TINY)
    features["reference_below_start"] = 1 - _sum(r, ones) / (_sum(references, ones) + _TINY)
    u /= u.max(axis=-1, keepdims=True) + _TINY
    r /= r.max(axis=-1, keepdims=True) + _TINY

    only_u, only_r = u * ~in_reference, r * (~in_unknown).astype(np.float32)
    u_floor, r_floor = _floor(unknown, in_unknown), _floor(references, in_reference)
    for name, only, whole, floor in (
        ("unknown", only_u, u, r_floor),
        ("reference", only_r, r, u_floor),
    ):
        unmatched = _sum(only * (only >= floor), mass) / (_sum(whole, mass) + _TINY)
        features[f"{name}_unmatched"] = np.sqrt(unmatched)
        features[f"{name}_tallest_unmatched"] = only.max(axis=-1)

    # A peak that is missing may have been just under that spectrum's intensity floor.
    u_filled = u + np.minimum(only_r, 0.84 * u_floor)
    r_filling = np.minimum(only_u, 0.84 * r_floor)
    products = _products(u_filled, r + r_filling)
    common = _cosines(products, weights)
    features["common_plain"] = closeness(common[..., 0])
    features["common_by_mass"] = closeness(common[..., 1])
    members = _cluster_members(mz)
    features |= _by_neighbourhood(products @ members)
    weighted = r * mass
    overlap = np.vecdot(u, weighted) ** 2 / (np.vecdot(r, weighted) + _TINY)
    whole_u, unmatched_u = _sum(u * u, mass), _sum(only_u * only_u, mass)
    match, reverse = (
        overlap / (whole_u + _TINY),
        overlap / (whole_u - unmatched_u + 1e-4 * whole_u + _TINY),
    )

    features["poor_match"] = np.log(np.minimum(match, _POOR_MATCH) + 0.02)

    factors, tilt_features = fit_tilt(mz, u, r)
    levelled = r * factors + r_filling
    products = _products(u_filled, levelled)
    features |= tilt_features | _once_level(mz, u_filled, levelled, products, weights, mw)
    features |= _by_cluster(products @ members)
    scales, root_mass = 1 / np.sqrt(products[1:] @ mass.mT + _TINY), np.sqrt(mass)
    shape, target = levelled * root_mass * scales[1], u_filled * root_mass * scales[0]
    return Comparison(features, match, np.maximum(match, reverse), shape, target)


def compared_from(mz: Ints, in_unknown: Mask, in_reference: Mask) -> Ints:
    """The column of the later scan start."""
    shows_start = in_reference.sum(axis=-1, dtype=np.int16) >= _SHOW_A_START
    start = np.maximum(in_unknown.argmax(axis=-1), in_reference.argmax(axis=-1) * shows_start)
    column: Ints = np.minimum(start, (mz < _LATEST_START).sum(axis=-1))
    return column


def _sum(values: Floats, weights: Floats) -> Floats:
    return (values @ weights.mT)[..., 0]


def _products(a: Floats, b: Floats) -> Floats:
    """ab, aa and bb, whose sums make a cosine."""
    products = np.empty((3, *b.shape), np.float32)
    np.multiply(a, b, out=products[0])
    np.multiply(a, a, out=products[1])
    np.multiply(b, b, out=products[2])
    return products


def _cosines(products: Floats, weights: Floats) -> Floats:
    return _cosines_of_sums(products @ weights)


def _cosines_of_sums(sums: Floats) -> Floats:
    cosines: Floats = sums[0] / (np.sqrt(sums[1] * sums[2]) + _TINY)
    return cosines


def _floor(spectra: Floats, present: Mask) -> Floats:
    floor: Floats = (spectra + ~present).min(axis=-1, keepdims=True, initial=_HIGHEST_FLOOR)
    return floor


def _molecular_region(grid: Grid, mw: Ints, in_unknown: Mask, in_reference: Mask) -> Features:
    def at(values: NDArray[Any], columns: Ints) -> Floats:
        starts = np.arange(0, values.size, values.shape[-1]).reshape(values.shape[:-1])
        picked: Floats = values.reshape(-1)[starts + columns]
        return picked

    mz = grid.mz.astype(np.int16)
    column = (mz >= mw[..., None].astype(np.int16)).argmax(axis=-1)
    on_grid = at(mz, column) == mw
    ours = np.sqrt(at(grid.unknown, column) * on_grid)
    theirs = np.sqrt(at(grid.references, column) * on_grid)
    our_top, their_top = (in_unknown * mz).max(axis=-1), (in_reference * mz).max(axis=-1)
    above = grid.unknown * (mz > their_top[..., None] + 1)
    return {
        "ends_at_mw": (our_top >= mw) & (our_top <= mw + 2),
        "ends_apart": np.log1p(np.abs(our_top - their_top)),
        "ions_above_reference": np.sqrt(above.max(axis=-1)),
        "molecular_ion": ours,
        "molecular_ion_lost": theirs * (ours == 0),
        "molecular_ion_new": ours * (theirs == 0),
    }


def _cluster_members(mz: Ints) -> Floats:
    """Which group of 14 masses, one CH2 wide, each column belongs to."""
    cluster = (mz[:, 0] + 8) // _CLUSTER
    members: Floats = np.eye(cluster.max() + 1, dtype=np.float32).take(cluster, axis=0)
    return members


def _by_neighbourhood(by_cluster: Floats) -> Features:
    """The outline of the spectra, and their detail once each stretch is brought to one height."""
    count = by_cluster.shape[-1]
    places = np.arange(count, dtype=np.float32)
    near = np.maximum(1 - np.abs(places[:, None] - places) / 2, 0)
    energies = by_cluster[1:] @ near
    gains = np.exp(-0.4 * np.log(energies + np.float32(0.01)))
    return {
        "detail": closeness(_cosines_of_sums(np.vecdot(by_cluster, _products(*gains)))),
        "outline": closeness(_cosines_of_sums(_products(*np.sqrt(energies)).sum(axis=-1))),
    }


def _by_cluster(by_cluster: Floats) -> Features:
    """The cosine in two factors: the patterns within clusters, and the clusters' sizes."""
    ab, aa, bb = by_cluster.sum(axis=-1)
    sizes = np.sqrt(by_cluster[1] * by_cluster[2]).sum(axis=-1) + _TINY
    return {
        "within_clusters": closeness(ab / sizes),
        "between_clusters": closeness(sizes / np.sqrt(aa * bb + _TINY)),
    }


def _once_level(
    mz: Ints, u: Floats, r: Floats, products: Floats, weights: Floats, mw: Ints
) -> Features:
    """Measures taken with the tilt removed."""
    cosines = _cosines(products, weights)
    close = closeness(cosines)
    distances = -np.log(np.abs(u - r) @ weights / ((u + r) @ weights + _TINY) + 0.02)
    near_mw = mz.astype(np.int16) >= (mw[..., None] - 20).astype(np.int16)
    return {
        "level_cosine": cosines[..., 1],
        "level_plain": close[..., 0],
        "level_by_mass": close[..., 1],
        "level_odd_masses": close[..., 3],
        "level_even_masses": close[..., 4],
        "level_near_mw": closeness(_cosines_of_sums(np.vecdot(products, near_mw.astype("f")))),
        "level_weak_by_mass": closeness(_cosines(np.sqrt(products), weights)[..., 1]),
        "level_distance_plain": distances[..., 0],
        "level_distance": distances[..., 2],
    }
