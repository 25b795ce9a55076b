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
_USUAL_SHARE = 0.015
"""Of one class among a library's compounds, roughly."""
_FEW = 5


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


def classify(spectra: Sequence[Spectrum], of_one_sample: bool = False) -> list[str | None]:
    """Each spectrum's compound class, or None where that is not sure.

    In one sample, a class is the likelier the more of the other spectra belong to it.
    """
    if not spectra:
        return []
    network, thresholds = _fitted()
    names, needed = [*thresholds, None], np.array([*thresholds.values(), 0])
    parts = [features_of(spectra[at : at + _AT_ONCE]) for at in range(0, len(spectra), _AT_ONCE)]
    chances = np.concatenate([network.chances(network.activity(each)) for each, _ in parts])
    ions = np.concatenate([each for _, each in parts])
    if of_one_sample:
        among_others = (chances.sum(axis=0) - chances) / (len(chances) + _FEW)
        chances[:, :-1] *= np.clip(among_others[:, :-1] / _USUAL_SHARE, 1, 20)
        chances /= chances.sum(axis=1, keepdims=True)
    first = chances.argmax(axis=1)
    sure = (chances.max(axis=1) > needed[first]) & (ions >= FEWEST_IONS)
    return [names[at] for at in np.where(sure, first, -1).tolist()]


@cache
def _fitted() -> tuple[Network, dict[str, float]]:
    stored = np.load(WEIGHTS)
    layers = (stored[name].astype(np.float32) for name in Network._fields)
    thresholds = json.loads(THRESHOLDS.read_bytes())
    return Network(*layers), {name: x for name, x in thresholds.items() if name != "made_by"}


def save(network: Network) -> None:
    # One record and not an .npz, whose reader takes longer to import than this takes to load.
    layout = [(name, "<f2", layer.shape) for name, layer in network._asdict().items()]
    np.save(WEIGHTS, np.array(tuple(network), layout))
