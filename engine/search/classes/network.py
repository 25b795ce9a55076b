"""A small neural network that tells a class. `benchmarks/fit_classes.py` writes its weights."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.search.classes.features import features_of
from engine.spectrum import Spectrum

WEIGHTS = Path(__file__).with_name("weights.npy")
THRESHOLDS = Path(__file__).with_name("thresholds.json")
"""The classes in the order of the network's outputs, with the chance that each must exceed."""
FEWEST_IONS = 5
_AT_ONCE = 256


class Network(NamedTuple):
    """One hidden layer. Each matrix ends in a row of biases. The last output is for no class."""

    hidden: Floats
    output: Floats

    def activity(self, features: Floats) -> Floats:
        activity: Floats = np.maximum(features @ self.hidden[:-1] + self.hidden[-1], 0)
        return activity

    def chances(self, activity: Floats) -> Floats:
        scores = activity @ self.output[:-1] + self.output[-1]
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        chances: Floats = odds / odds.sum(axis=1, keepdims=True)
        return chances


def classify(spectra: Sequence[Spectrum]) -> list[str | None]:
    """Each spectrum's compound class, or None where that is not sure."""
    network, thresholds = _fitted()
    names, needed = [*thresholds, None], np.array([*thresholds.values(), 0])
    classes: list[str | None] = []
    for start in range(0, len(spectra), _AT_ONCE):
        features, ions = features_of(spectra[start : start + _AT_ONCE])
        chances = network.chances(network.activity(features))
        first = chances.argmax(axis=1)
        sure = (chances.max(axis=1) > needed[first]) & (ions >= FEWEST_IONS)
        classes += [names[at] for at in np.where(sure, first, -1).tolist()]
    return classes


@cache
def _fitted() -> tuple[Network, dict[str, float]]:
    stored = np.load(WEIGHTS)
    layers = (stored[name].astype(np.float32) for name in Network._fields)
    return Network(*layers), json.loads(THRESHOLDS.read_bytes())


def save(network: Network, thresholds: dict[str, float]) -> None:
    # One record and not an .npz, whose reader takes longer to import than this takes to load.
    layout = [(name, "<f2", layer.shape) for name, layer in network._asdict().items()]
    np.save(WEIGHTS, np.array(tuple(network), layout))
    THRESHOLDS.write_text(json.dumps(thresholds, indent=1) + "\n")
