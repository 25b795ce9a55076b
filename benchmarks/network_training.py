"""The numerical methods of `fit_suggestions`."""

import numpy as np
from scipy.optimize import minimize

from engine.search.suggest.networks import Network, through

INPUTS_KEPT, DECAY = 0.85, 0.15
dice = np.random.default_rng(4)


def trained(shapes, batch_of, steps: int, rate: float, kept_share: float) -> Network:
    """By Adam with weight decay and dropout. A batch comes with the gradient of its loss."""
    network = Network(*(dice.normal(0, shape[0] ** -0.5, shape).astype("f") for shape in shapes))
    means, squares = ([np.zeros_like(layer) for layer in network] for _ in range(2))

    def gradient(given, pull):
        given, pull = given.reshape(-1, given.shape[-1]), pull.reshape(-1, pull.shape[-1])
        return np.vstack([given.T @ pull, pull.sum(axis=0)])

    def back(pull, layer, activity):
        return (pull.reshape(-1, pull.shape[-1]) @ layer[:-1].T).reshape(activity.shape) * (
            activity > 0
        )

    for step in range(steps):
        whole, at_weight, error_of = batch_of()
        whole = whole * (dice.random(whole.shape, "f") < INPUTS_KEPT) / np.float32(INPUTS_KEPT)
        shape = (len(whole), 1, shapes[0][1])
        kept = (dice.random(shape, "f") < kept_share) / np.float32(kept_share)
        first = network.first_layer(whole, at_weight) * kept
        second = np.maximum(through(network.middle, first), 0)
        error = error_of(through(network.output, second)).astype("f")
        at_second = back(error, network.output, second)
        at_first = back(at_second, network.middle, first) * kept
        pulls = (
            whole.T @ at_first.sum(axis=1),
            *map(gradient, (at_weight, first, second), (at_first, at_second, error), strict=True),
        )
        now = rate * min(step / 100, 1 - step / steps)
        for layer, mean, square, pull in zip(network, means, squares, pulls, strict=True):
            pull += np.float32(1e-9)  # or unused weights sink to numbers that are slow to work with
            mean += 0.1 * (pull - mean)
            square += 0.01 * (pull * pull - square)
            layer -= now * (mean / (np.sqrt(square) + 1e-3) + DECAY * layer)
    return network


def fit_choice(cases: list[tuple[dict, np.ndarray, float]]) -> dict[str, float]:
    """A conditional logit, in which the choice of none of a case's options has the score 0.

    A case has its options' evidence, which of them is right, and its weight.
    """
    names = list(cases[0][0])
    table = np.vstack([np.column_stack([each[name] for name in names]) for each, _, _ in cases])
    right = np.concatenate([each for _, each, _ in cases])
    owner = np.arange(len(cases)).repeat([len(each) for _, each, _ in cases])
    weight, scale = np.array([each for _, _, each in cases]), table.std(axis=0) + 0.3
    table /= scale

    def loss(x):
        scores = (table @ x).clip(-60, 60)
        totals = 1 + np.bincount(owner, np.exp(scores), len(cases))
        pull = weight[owner] * (np.exp(scores) / totals[owner] - right)
        return weight @ np.log(totals) - (
            weight[owner] * right
        ) @ scores + x @ x / 4, table.T @ pull + x / 2

    found = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x / scale
    return dict(zip(names, found.round(4).tolist(), strict=True))
