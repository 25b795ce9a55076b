"""The fitted coefficients. `benchmarks/fit_best.py` writes them."""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import Floats, Mask

COEFFICIENTS = Path(__file__).with_name("coefficients.json")

Features = Mapping[str, Floats | Mask]


@cache
def coefficients() -> dict[str, dict[str, float]]:
    loaded: dict[str, dict[str, float]] = json.loads(COEFFICIENTS.read_text("utf-8"))
    return loaded


def scores(model: str, features: Features) -> Floats:
    """The weighted sum for each candidate: a log of odds, up to a constant."""
    weights = coefficients()[model]
    table = np.array([features[name] for name in weights], np.float32)
    total: Floats = np.fromiter(weights.values(), np.float32) @ table
    return total.astype(float)


def chance(model: str, evidence: Mapping[str, float]) -> float:
    """A logistic model's answer."""
    log_odds = sum(weight * evidence[name] for name, weight in coefficients()[model].items())
    return 0.5 + 0.5 * math.tanh(log_odds / 2)
