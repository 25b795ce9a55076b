"""The fitted coefficients. `benchmarks/fits.py` lists the scripts that write them."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import Floats, Ints, Mask

COEFFICIENTS = Path(__file__).with_name("coefficients.json")
COMPONENT_COEFFICIENTS = Path(__file__).with_name("component_coefficients.json")

Features = Mapping[str, Floats | Mask]


@cache
def coefficients() -> dict[str, dict[str, float]]:
    files = (COEFFICIENTS, COMPONENT_COEFFICIENTS)
    stored = (item for file in files for item in json.loads(file.read_bytes()).items())
    return {name: each for name, each in stored if name != "made_by"}


def scores(model: str, features: Features) -> Floats:
    """The weighted sum of the features: a log of odds."""
    weights = coefficients()[model]
    table = np.array([features[name] for name in weights], np.float64)
    summed: Floats = np.fromiter(weights.values(), float) @ table.reshape(len(table), -1)
    return summed.reshape(table.shape[1:])


def chance(model: str, evidence: Features) -> Floats:
    """A logistic model's answer."""
    return 0.5 + 0.5 * np.tanh(scores(model, evidence) / 2)


def shares_of(scores: Floats, groups: Ints) -> tuple[Ints, Floats, Mask]:
    """Along the last axis: the candidates in order, their group's share of all the odds, and
    whether each is the first of its group.
    """
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    totals = np.vecdot(groups[..., None] == groups[..., None, :], odds[..., None, :])
    order = np.lexsort((-odds, groups, -totals.round(12)))
    in_order = np.take_along_axis(groups, order, -1)
    shares = np.take_along_axis(totals, order, -1) / odds.sum(axis=-1, keepdims=True)
    return order, shares, np.diff(in_order, prepend=-1) != 0


def by_group(scores: Floats, groups: Ints) -> tuple[Ints, Floats]:
    """For one unknown: each group's best candidate and its share of all the odds, best first."""
    order, shares, leads = shares_of(scores, groups)
    return order[leads], shares[leads]
