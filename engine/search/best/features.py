"""The measures of agreement between unknowns and their references.

Spectra come as square roots of intensity with the base peak at 1. Below, `u` is the unknown and `r`
the reference, and each measure has a value for each pair of the `Cells`.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.packed_peaks import MZ_SPAN
from engine.search.best.cells import Cells
from engine.search.best.grid import Grid
from engine.search.best.tilt import fit_tilt

Features = dict[str, Floats | Mask]

FULL_MATCH = 999
_TINY = np.float32(1e-9)
_LATEST_START = 90  # a spectrum that starts above this m/z is not taken for a late scan start
_SHOW_A_START = 6  # nor is the first peak of a reference that has fewer than this
_LATE_START, _SHOW_A_LATE_START = 60, 15  # a short list that starts late has only the main peaks
_HIGHEST_FLOOR = 0.05**0.5
_UNDER_THE_FLOOR = 0.84
_POOR_MATCH = 0.5
_CLUSTER = 14


class Comparison(NamedTuple):
    features: Features
    match: Floats
    """The squared cosine of √(intensity × m/z), where the two can be compared."""
    reverse: Floats
    """The same, without the unknown's peaks that the reference lacks."""
    shape: Floats
    """By cell: each reference as it best fits the unknown, at unit length."""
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
    shape = (len(references), 1, len(mz))
    unknowns = np.broadcast_to(unknown, references.shape).astype(np.float32).reshape(shape)
    grid = Grid(np.broadcast_to(mz, shape), unknowns, references.astype(np.float32).reshape(shape))
    return compare(Cells.of(grid), mw)


def compare(cells: Cells, mw: Ints, scanned_from: int | None = None) -> Comparison:
    """Without `scanned_from`, an unknown's scan is taken to start at its first peak."""
    mass, unknown, reference = cells.mz, cells.unknown, cells.reference
    mass_squared = mass * mass
    in_unknown, in_reference = np.ceil(unknown), np.ceil(reference)  # 1 at a peak, else 0
    not_unknown, not_reference = 1 - in_unknown, 1 - in_reference
    features = _molecular_region(cells, mw, in_unknown, in_reference)
    strong = _products(unknown * unknown, reference * reference)
    features["strong_plain"] = closeness(_cosines(cells.sum(strong)))
    strong *= mass_squared
    features["strong_by_mass"] = closeness(_cosines(cells.sum(strong)))

    # Below either spectrum's scan start, the other's peaks say nothing.
    ours, theirs = (cells.least(mass + MZ_SPAN * absent) for absent in (not_unknown, not_reference))
    ours = np.minimum(ours, scanned_from) if scanned_from else ours
    start = compared_from(ours, theirs, cells.sum(in_reference))
    seen = (mass >= cells.spread(start)).astype(np.float32)
    u, r = unknown * seen, reference * seen
    features["unknown_below_start"] = 1 - cells.sum(u) / (cells.sum(unknown) + _TINY)
    features["reference_below_start"] = 1 - cells.sum(r) / (cells.sum(reference) + _TINY)
    u /= cells.spread(cells.greatest(u) + _TINY)
    r /= cells.spread(cells.greatest(r) + _TINY)

    only_u, only_r = u * not_reference, r * not_unknown
    u_floor, r_floor = (
        _floor(cells, unknown + not_unknown),
        _floor(cells, reference + not_reference),
    )
    u_mass, r_mass = u * mass, r * mass
    for name, only, weighted, floor in (
        ("unknown", only_u, u_mass, r_floor),
        ("reference", only_r, r_mass, u_floor),
    ):
        unmatched = cells.sum(weighted * (only >= floor)) / (cells.sum(weighted) + _TINY)
        features[f"{name}_unmatched"] = np.sqrt(unmatched)
        features[f"{name}_tallest_unmatched"] = cells.greatest(only)

    overlap = cells.sum(u * r_mass) ** 2 / (cells.sum(r * r_mass) + _TINY)
    whole_u, unmatched_u = cells.sum(u * u_mass), cells.sum(only_u * u_mass)
    match = overlap / (whole_u + _TINY)
    reverse = overlap / (whole_u - unmatched_u + 1e-4 * whole_u + _TINY)
    features["poor_match"] = np.log(np.minimum(match, _POOR_MATCH) + 0.02)

    # A peak that is missing may have been just under that spectrum's intensity floor.
    u_filled = u + np.minimum(only_r, _UNDER_THE_FLOOR * u_floor)
    r_filling = np.minimum(only_u, _UNDER_THE_FLOOR * r_floor)
    clusters = _Clusters(cells)
    products = _products(u_filled, r + r_filling)
    features |= _by_neighbourhood(clusters.table(products))
    products *= mass_squared
    features["common_by_mass"] = closeness(_cosines(cells.sum(products)))

    factors, tilt_features = fit_tilt(cells, u, r)
    levelled = r * factors + r_filling
    features |= tilt_features | _once_level(cells, clusters, u_filled, levelled, mw)
    root_mass = np.sqrt(mass)
    shape, target = (_at_unit_length(cells, each * root_mass) for each in (levelled, u_filled))
    return Comparison(features, match, np.maximum(match, reverse), shape, target)


def compared_from(
    unknown_first: Floats, reference_first: Floats, reference_peaks: Floats
) -> Floats:
    """The m/z of the later scan start, from each spectrum's first peak."""
    needed = np.where(reference_first > _LATE_START, _SHOW_A_LATE_START, _SHOW_A_START)
    later = np.maximum(unknown_first, reference_first * (reference_peaks >= needed))
    return np.minimum(later, _LATEST_START)


def _products(a: Floats, b: Floats) -> Floats:
    """ab, aa and bb, whose sums make a cosine."""
    products = np.empty((3, *b.shape), np.float32)
    np.multiply(a, b, out=products[0])
    np.multiply(a, a, out=products[1])
    np.multiply(b, b, out=products[2])
    return products


def _cosines(sums: Floats) -> Floats:
    cosines: Floats = sums[0] / (np.sqrt(sums[1] * sums[2]) + _TINY)
    return cosines


def _at_unit_length(cells: Cells, values: Floats) -> Floats:
    return values / cells.spread(np.sqrt(cells.sum(values * values) + _TINY))


def _floor(cells: Cells, heights: Floats) -> Floats:
    return cells.spread(np.minimum(cells.least(heights), _HIGHEST_FLOOR))


def _molecular_region(cells: Cells, mw: Ints, in_unknown: Floats, in_reference: Floats) -> Features:
    ours, theirs = map(np.sqrt, cells.at(mw))
    our_top, their_top = (cells.greatest(each * cells.mz) for each in (in_unknown, in_reference))
    above = cells.unknown * (cells.mz > cells.spread(their_top + 1))
    return {
        "ends_at_mw": (our_top >= mw) & (our_top <= mw + 2),
        "ends_apart": np.log1p(np.abs(our_top - their_top)),
        "ions_above_reference": np.sqrt(cells.greatest(above)),
        "molecular_ion": ours,
        "molecular_ion_lost": theirs * (ours == 0),
        "molecular_ion_new": ours * (theirs == 0),
    }


class _Clusters:
    """Each pair's cells in groups of 14 masses, one CH2 wide."""

    def __init__(self, cells: Cells) -> None:
        cluster = ((cells.serial & MZ_SPAN - 1) + 8) // _CLUSTER
        self._shape = (len(cells.starts), int(cluster.max()) + 2)
        self._places = cluster + (cells.serial // MZ_SPAN) * self._shape[1]
        is_first = np.ones(len(cluster), bool)
        is_first[1:] = self._places[1:] != self._places[:-1]
        self._starts = np.flatnonzero(is_first)
        self._places = self._places[self._starts].astype(np.intp)
        self._firsts = self._starts.searchsorted(cells.starts)

    def sums(self, values: Floats) -> Floats:
        """For each cluster that has cells."""
        return np.add.reduceat(values, self._starts, axis=-1)

    def by_pair(self, sums: Floats) -> Floats:
        return np.add.reduceat(sums, self._firsts, axis=-1)

    def table(self, products: Floats) -> Floats:
        """By product, pair and cluster, with the empty clusters too."""
        table = np.zeros((3, *self._shape), np.float32)
        for flat, sums in zip(table.reshape(3, -1), self.sums(products), strict=True):
            flat[self._places] = sums
        return table


def _by_neighbourhood(by_cluster: Floats) -> Features:
    """The outline of the spectra, and their detail once each stretch is brought to one height."""
    count = by_cluster.shape[-1]
    places, ones = np.arange(count, dtype=np.float32), np.ones(count, np.float32)
    near = np.maximum(1 - np.abs(places[:, None] - places) / 2, 0)
    energies = by_cluster[1:] @ near
    gains = np.exp(-0.4 * np.log(energies + np.float32(0.01)))
    outline = np.sqrt(energies[0] * energies[1]) @ ones, *(energies @ ones)
    return {
        "common_plain": closeness(_cosines(by_cluster @ ones)),
        "detail": closeness(_cosines((by_cluster * _products(*gains)) @ ones)),
        "outline": closeness(_cosines(np.array(outline))),
    }


def _once_level(cells: Cells, clusters: _Clusters, u: Floats, r: Floats, mw: Ints) -> Features:
    """Measures taken with the tilt removed."""
    mass, products = cells.mz, _products(u, r)
    mass_squared = mass * mass
    by_cluster = clusters.sums(products)
    ab, aa, bb = plain = clusters.by_pair(by_cluster)
    sizes = clusters.by_pair(np.sqrt(by_cluster[1] * by_cluster[2])) + _TINY
    odd = (cells.serial & 1).astype(np.float32)
    near_mw = (mass >= cells.spread(mw - 20)).astype(np.float32)
    by_mass, at_odd, at_even, at_top = (
        _cosines(cells.sum(products * weight)) for weight in (mass_squared, odd, 1 - odd, near_mw)
    )
    weak = np.array([cells.sum(each * mass_squared) for each in (np.sqrt(products[0]), u, r)])
    apart, together = np.abs(u - r), u + r

    def nearness(apart: Floats, together: Floats) -> Floats:
        return -np.log(cells.sum(apart) / (cells.sum(together) + _TINY) + 0.02)

    return {
        "level_cosine": by_mass,
        "level_plain": closeness(_cosines(plain)),
        "level_by_mass": closeness(by_mass),
        "level_odd_masses": closeness(at_odd),
        "level_even_masses": closeness(at_even),
        "level_near_mw": closeness(at_top),
        "level_weak_by_mass": closeness(_cosines(weak)),
        "level_distance_plain": nearness(apart, together),
        "level_distance": nearness(apart * mass, together * mass),
        # The cosine in two factors: the patterns within clusters, and the clusters' sizes.
        "within_clusters": closeness(ab / sizes),
        "between_clusters": closeness(sizes / np.sqrt(aa * bb + _TINY)),
    }
