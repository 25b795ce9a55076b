"""Two small networks that read a spectrum against a supposed molecular weight.

One scores the weight. The other tells the atoms and substructures of a compound of that weight.
`benchmarks/fit_suggestions.py` fits them.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.search.classes.features import features_of
from engine.spectrum import FULL_SCALE, Spectrum

WEIGHTS = Path(__file__).with_name("weights.npy")
COEFFICIENTS = Path(__file__).with_name("coefficients.json")
HEAVIEST = 900
_ABOVE, _BELOW = 12, 100
"""A supposed weight is judged by the ions this far above and below it."""
_SERIES = 14
_LIGHT = slice(26, 39)
"""The classes' features start above these ions, which betray amines and alcohols."""


class Network(NamedTuple):
    """Two hidden layers. All the matrices but the first end in a row of biases."""

    whole: Floats
    at_weight: Floats
    middle: Floats
    output: Floats

    def first_layer(self, whole: Floats, at_weight: Floats) -> Floats:
        return np.maximum((whole @ self.whole)[:, None] + through(self.at_weight, at_weight), 0)

    def __call__(self, whole: Floats, at_weight: Floats) -> Floats:
        """By spectrum, weight and output."""
        first = self.first_layer(whole, at_weight)
        return through(self.output, np.maximum(through(self.middle, first), 0))


def through(layer: Floats, given: Floats) -> Floats:
    flat = given.reshape(-1, given.shape[-1]) @ layer[:-1] + layer[-1]
    shaped: Floats = flat.reshape(*given.shape[:-1], -1)
    return shaped


@dataclass(frozen=True)
class Spectra:
    """As the networks take them."""

    heights: Floats
    """A row a spectrum and a column an m/z, with the base peak at 1."""
    whole: Floats

    @staticmethod
    def of(spectra: Sequence[Spectrum]) -> Spectra:
        heights = np.zeros((len(spectra), HEAVIEST + _ABOVE + 2), np.float32)
        for row, (mz, intensity) in zip(heights, (each.unit for each in spectra), strict=True):
            row[mz[mz <= HEAVIEST]] = intensity[mz <= HEAVIEST] / FULL_SCALE
        start = (heights > 0).argmax(axis=1)[:, None] / 50
        parts = features_of(spectra)[0], _level(heights[:, _LIGHT]), start
        return Spectra(heights, np.concatenate(parts, axis=1, dtype=np.float32))

    def at(self, weights: Ints) -> Floats:
        """By spectrum, weight and feature."""
        heights, whose = self.heights, np.arange(len(weights))[:, None]
        mz = np.arange(heights.shape[1])

        def windows(values: Floats, below: int) -> Floats:
            padded = np.pad(values, ((0, 0), (below, 0)))
            every = np.lib.stride_tricks.sliding_window_view(padded, below + _ABOVE, axis=1)
            return every[whose, weights]

        cluster = windows(heights, 4)
        tallest_from = _level(np.maximum.accumulate(heights[:, ::-1], axis=1)[:, ::-1])
        count_from = (heights > 0)[:, ::-1].cumsum(axis=1)[:, ::-1]
        last_seen = (np.maximum.accumulate(mz * (heights > each), 1) for each in (0, 0.01, 0.1))
        single = [
            *(tallest_from[whose, weights + step] for step in (1, 3, 7, _ABOVE + 1)),
            np.log1p(count_from[whose, weights + 3]) / 3,
            *(np.log1p(weights - each[whose, weights]) / 3 for each in last_seen),
            _level(heights[whose, weights // 2]),
            (weights - heights.argmax(axis=1)[:, None]) / 200,
            weights / 300,
            weights % 2,
        ]
        losses = (weights[..., None] - np.arange(_SERIES)) % _SERIES
        member = np.eye(_SERIES, dtype=np.float32)[mz % _SERIES]
        series = (np.sqrt(heights) @ (member * mz[:, None] ** each) for each in (1.0, 4.0))
        parts = [
            windows(_level(heights), _BELOW),
            cluster / (cluster.max(axis=-1, keepdims=True) + np.float32(0.002)),
            np.stack(single, axis=-1, dtype=np.float32),
            *((2 * x / (x.sum(1)[:, None] + 1e-9))[whose[..., None], losses] for x in series),
        ]
        return np.concatenate(parts, axis=-1, dtype=np.float32)


def _level(heights: Floats) -> Floats:
    """From 0 to 1, and logarithmic: a molecular ion of 1 % says nearly as much as one of 50 %."""
    return np.log1p(500 * heights) / np.float32(np.log(501))


def log_shares(scores: Floats) -> Floats:
    """The logarithm of the softmax, along the last axis."""
    shifted = scores - scores.max(axis=-1, keepdims=True)
    logs: Floats = shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))
    return logs


@dataclass(frozen=True)
class Model:
    of_weight: Network
    of_structure: Network
    fragments: Ints
    """What the last outputs of `of_structure` stand for: a Morgan code, and its least count."""
    coefficients: dict[str, dict[str, float]]
    """Of each linear score, by the name of a piece of evidence."""

    def score(self, name: str, evidence: dict[str, Floats]) -> Floats:
        total: Floats = np.sum(
            [x * evidence[each] for each, x in self.coefficients[name].items()], 0
        )
        return total


@cache
def fitted() -> Model:
    stored, listed = np.load(WEIGHTS), json.loads(COEFFICIENTS.read_bytes())

    def network(name: str) -> Network:
        layers = (f"{name} {each}" for each in Network._fields)
        return Network(*(stored[each] * stored[f"{each} scale"] for each in layers))

    fragments = np.array(listed.pop("fragments"))
    del listed["made_by"]
    return Model(network("weight"), network("structure"), fragments, listed)


def save(of_weight: Network, of_structure: Network) -> None:
    """In one byte a number, with a scale for each column."""
    arrays = {}
    for name, network in (("weight", of_weight), ("structure", of_structure)):
        for each, layer in network._asdict().items():
            scale = (np.abs(layer).max(axis=0) / 127 + 1e-12).astype("<f4")
            arrays[f"{name} {each}"] = (layer / scale).round().astype("i1")
            arrays[f"{name} {each} scale"] = scale
    layout = [(name, each.dtype, each.shape) for name, each in arrays.items()]
    np.save(WEIGHTS, np.array(tuple(arrays.values()), layout))
