"""The measures of agreement between an unknown and each reference.

Spectra come as square roots of intensity with the base peak at 1: one row for each reference, one
column for each m/z. The unknown is one row, or one for each reference.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.search.best.tilt import fit_tilt

Features = dict[str, Floats | Mask]

_TINY = np.float32(1e-9)
_LATEST_START = 90  # a spectrum that starts above this m/z is not taken for a late scan start
_HIGHEST_FLOOR = 0.05**0.5
_CLUSTER = 14
_NEIGHBOURHOOD = 12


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


def compare(mz: Ints, unknown: Floats, references: Floats, mw: Ints) -> Comparison:
    unknown = np.atleast_2d(unknown)
    mass = mz.astype(np.float32)
    odd = mass % 2
    weights = np.array([mass**0, mass * mass, mass, odd, 1 - odd]).T
    ones = weights[:, 0]
    in_unknown, in_reference = unknown > 0, references > 0
    features = _molecular_region(mz, unknown, references, mw, in_unknown, in_reference)
    raw = closeness(_cosines(_products(unknown, references) ** 2, weights[:, :2]))
    features["strong_plain"], features["strong_by_mass"] = raw.T

    # Below either spectrum's scan start, the other's peaks say nothing.
    start = np.maximum(in_unknown.argmax(axis=1), in_reference.argmax(axis=1))
    seen = np.arange(len(mz)) >= np.minimum(start, mz.searchsorted(_LATEST_START))[:, None]
    u, r = unknown * seen, references * seen
    features["unknown_below_start"] = 1 - (u @ ones) / (unknown @ ones + _TINY)
    features["reference_below_start"] = 1 - (r @ ones) / (references @ ones + _TINY)
    u /= u.max(axis=1, keepdims=True) + _TINY
    r /= r.max(axis=1, keepdims=True) + _TINY

    only_u, only_r = u * ~in_reference, r * ~in_unknown
    u_floor, r_floor = _floor(unknown, in_unknown), _floor(references, in_reference)
    features["unknown_unmatched"] = np.sqrt((only_u * (u >= r_floor)) @ mass / (u @ mass + _TINY))
    features["reference_unmatched"] = np.sqrt((only_r * (r >= u_floor)) @ mass / (r @ mass + _TINY))
    features["tallest_unmatched"] = only_u.max(axis=1)
    features["tallest_missing"] = only_r.max(axis=1)

    # A peak that is missing may have been just under that spectrum's intensity floor.
    u_filled = u + np.minimum(only_r, 0.84 * u_floor)
    r_filling = np.minimum(only_u, 0.84 * r_floor)
    products = _products(u_filled, r + r_filling)
    common = _cosines(products, weights[:, :3])
    features["common_plain"], features["common_by_mass"], _ = closeness(common).T
    features |= _by_neighbourhood(mass, products)
    match = common[:, 2]
    reverse = np.maximum(match, _cosines(_products(u_filled - only_u, r), mass))

    factors, tilt_features = fit_tilt(mz, u, r)
    levelled = r * factors + r_filling
    products = _products(u_filled, levelled)
    features |= tilt_features | _once_level(mz, u_filled, levelled, products, weights, mw)
    lengths = np.sqrt(products[1:] @ mass)[:, :, None] + _TINY
    root_mass = np.sqrt(mass)
    shape, target = levelled * root_mass / lengths[1], u_filled * root_mass / lengths[0]
    return Comparison(features, match**2, reverse**2, shape, target)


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
    floor: Floats = (spectra + ~present).min(axis=1, keepdims=True, initial=_HIGHEST_FLOOR)
    return floor


def _molecular_region(
    mz: Ints, unknown: Floats, references: Floats, mw: Ints, in_unknown: Mask, in_reference: Mask
) -> Features:
    each = np.arange(len(references))
    column = np.minimum(mz.searchsorted(mw), len(mz) - 1)
    on_grid = mz[column] == mw
    theirs = np.sqrt(references[each, column] * on_grid)
    ours = np.sqrt(unknown[each % len(unknown), column] * on_grid)
    our_top = mz[~in_unknown[:, ::-1].argmax(axis=1)]
    their_top = mz[~in_reference[:, ::-1].argmax(axis=1)]
    return {
        "ends_at_mw": (our_top >= mw) & (our_top <= mw + 2),
        "ends_apart": np.log1p(np.abs(our_top - their_top)),
        "ions_above_reference": np.sqrt((unknown * (mz > their_top[:, None] + 1)).max(axis=1)),
        "molecular_ion": ours,
        "molecular_ion_lost": theirs * (ours == 0),
        "molecular_ion_new": ours * (theirs == 0),
    }


def _by_neighbourhood(mass: Floats, products: Floats) -> Features:
    """The outline of the spectra, and their detail once each stretch is brought to one height."""
    centres = np.arange(mass[0], mass[-1] + _NEIGHBOURHOOD, _NEIGHBOURHOOD, dtype=np.float32)
    near = np.maximum(1 - np.abs(mass[:, None] - centres) / (2 * _NEIGHBOURHOOD), 0)
    energies = products[1:] @ near
    gains = np.exp(-0.4 * np.log(energies @ near.T + np.float32(0.01)))
    detail = np.einsum("kij,kij->ki", products, _products(*gains))
    outline = _products(*np.sqrt(energies)).sum(axis=2)
    return {
        "detail": closeness(_cosines_of_sums(detail)),
        "outline": closeness(_cosines_of_sums(outline)),
    }


def _once_level(
    mz: Ints, u: Floats, r: Floats, products: Floats, weights: Floats, mw: Ints
) -> Features:
    """Measures taken with the tilt removed."""
    cosines = _cosines(products, weights)
    plain, by_mass, _, odd, even = closeness(cosines).T
    distances = -np.log(np.abs(u - r) @ weights[:, :3] / ((u + r) @ weights[:, :3] + _TINY) + 0.02)
    near_mw = np.einsum("kij,ij->ki", products, (mz >= mw[:, None] - 20).astype(np.float32))

    cluster = (mz + 8) // _CLUSTER
    members = (cluster[:, None] == np.arange(cluster[0], cluster[-1] + 1)).astype(np.float32)
    ab, aa, bb = products @ members
    sizes = np.sqrt(aa * bb).sum(axis=1) + _TINY
    return {
        "level_cosine": cosines[:, 1],
        "level_plain": plain,
        "level_by_mass": by_mass,
        "level_odd_masses": odd,
        "level_even_masses": even,
        "level_near_mw": closeness(_cosines_of_sums(near_mw)),
        "level_weak_by_mass": closeness(_cosines(np.sqrt(products), weights[:, 1])),
        "level_distance_plain": distances[:, 0],
        "level_distance": distances[:, 2],
        "within_clusters": closeness(ab.sum(axis=1) / sizes),
        "between_clusters": closeness(sizes / np.sqrt(aa.sum(axis=1) * bb.sum(axis=1) + _TINY)),
    }
