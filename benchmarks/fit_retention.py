"""Fit the estimate of retention indices, and cross-validate it. `--write` stores the fit."""

import sys
from dataclasses import replace
from zlib import crc32

import numpy as np
from scipy import linalg, optimize, sparse

from benchmarks.fits import store
from benchmarks.retention_data import (
    Compound,
    boiling_points,
    derivative_indices,
    table_indices,
    volatiles,
)
from engine.arrays import Floats, Ints, Mask
from engine.chemistry.retention_estimate import (
    Estimates,
    Model,
    boiling_index,
    estimates_of,
)
from engine.chemistry.retention_groups import Family, family_of, groups_of

FOLDS = 10
LEAST_SEEN = 4
STAND_IN_NOISE = 120
# How far a group of each family is expected to move the boiling index, and the index beyond that.
BOILING_PRIOR = np.array([200, 60, 40, 40, 60, 30, 16, 10])
INDEX_PRIOR = np.array([5, 100, 20, 25, 25, 22, 10, 2])
BESIDE_BOILING_PRIOR = np.array([8, 50, 0, 0, 0, 0, 0, 0])
NO_DOUBTS = np.ones(8)


def robust_ridge(x: sparse.csr_array, y: Floats, noise: Floats, prior: Floats) -> Floats:
    """The most probable coefficients, with errors as Student's t, since some values are wrong."""
    used = np.flatnonzero(abs(x).sum(axis=0))
    x, weights = x[:, used], 1 / noise**2
    for _ in range(5):
        weighted = x.T @ sparse.diags_array(weights)
        normal = (weighted @ x).toarray() + np.diag(1 / prior[used] ** 2)
        solution = linalg.cho_solve(linalg.cho_factor(normal, check_finite=False), weighted @ y)
        weights = 4 / (3 * noise**2 + (y - x @ solution) ** 2)
    coefficients = np.zeros(len(prior))
    coefficients[used] = solution
    return coefficients


class Examples:
    def __init__(self, compounds: list[Compound]) -> None:
        usable = groups_of([each.molecule for each in compounds]).atoms > 0
        self.compounds = [each for each, ok in zip(compounds, usable, strict=True) if ok]
        self.groups = groups_of([each.molecule for each in self.compounds])
        self.celsius = np.array([each.celsius for each in self.compounds], float)
        self.index = np.array([each.index for each in self.compounds], float)
        self.source = np.array([each.source for each in self.compounds])
        self.fold = np.array([crc32(each.skeleton.encode()) % FOLDS for each in self.compounds])

    def matrix(self, codes: Ints) -> sparse.csr_array:
        groups, known = self.groups, np.isin(self.groups.code, codes)
        places = groups.owner[known], np.searchsorted(codes, groups.code[known])
        return sparse.csr_array((groups.amount[known], places), (len(self.fold), len(codes)))


def alkanes_boil(boiling: Examples) -> Floats:
    """As measured up to C20, then by the equation of Kreglewski and Zwolinski."""
    carbons = np.arange(1, 101)
    celsius = 1078 - 10 ** (3.03191 - 0.04999 * carbons ** (2 / 3)) - 273.15
    lengths = boiling.groups.atoms * boiling.groups.is_n_alkane
    celsius[:20] = [np.median(boiling.celsius[lengths == n]) for n in carbons[:20]]
    return celsius


class Fit:
    def __init__(self, boiling: Examples, indices: Examples) -> None:
        self.boiling, self.indices, self.alkanes = boiling, indices, alkanes_boil(boiling)
        codes = np.union1d(boiling.groups.code, indices.groups.code)
        seen = sum((each.matrix(codes) > 0).sum(axis=0) for each in (boiling, indices))
        self.codes = codes[(seen >= LEAST_SEEN) | (family_of(codes) == Family.FUNCTION)]
        self.x_boiling, self.x_indices = boiling.matrix(self.codes), indices.matrix(self.codes)

    def volatility(self, without: int) -> Floats:
        """What each group adds to the boiling index."""
        kept = self.boiling.fold != without
        y = boiling_index(self.alkanes, self.boiling.celsius)
        size = np.maximum(y, 100 * self.boiling.groups.atoms)
        noise = 10 + (size / 220) ** 2
        noise[self.boiling.groups.is_n_alkane] = 5
        prior = BOILING_PRIOR[family_of(self.codes)]
        return robust_ridge(self.x_boiling[kept], y[kept], noise[kept], prior)

    def model(self, volatility: Floats, without: int) -> Model:
        """The indices correct the boiling index: the structure's, and the measured one."""
        known, family, x = self.indices, family_of(self.codes), self.x_indices
        kept = known.fold != without
        noise = np.hypot(6, 9 * (known.index / 1000) ** 2) + 8 * (known.source == "derivative")
        noise[known.groups.is_n_alkane] = 3
        boils, prior = kept & (known.celsius < 300), BESIDE_BOILING_PRIOR[family]
        beyond = known.index - boiling_index(self.alkanes, known.celsius)
        functions = x @ sparse.diags_array(np.sign(prior), dtype=float)
        boiling_noise = noise * np.interp(known.celsius, (180, 300), (1, 4))
        beside = robust_ridge(functions[boils], beyond[boils], boiling_noise[boils], prior)

        # Few small molecules have an index, so those that boil low stand in with their estimates.
        light = (self.boiling.fold != without) & (self.boiling.celsius < 200)
        stand_ins = self.x_boiling[light]
        estimated = boiling_index(self.alkanes, self.boiling.celsius[light]) + stand_ins @ beside
        both = sparse.vstack([x[kept], stand_ins], format="csr")
        alone = robust_ridge(
            both,
            np.append(known.index[kept], estimated) - both @ volatility,
            np.append(noise[kept], np.full(light.sum(), STAND_IN_NOISE)),
            np.hypot(INDEX_PRIOR[family], self.unsure(without)),
        )
        return Model(
            self.alkanes,
            self.codes,
            volatility + alone,
            beside,
            self.seen(without),
            (self.x_indices[kept] > 0).sum(axis=0),
            NO_DOUBTS,
            NO_DOUBTS,
        )

    def seen(self, without: int) -> Floats:
        return (self.x_boiling[self.boiling.fold != without] > 0).sum(axis=0)

    def unsure(self, without: int) -> Floats:
        """A group of which few boiling points tell is left for the indices to settle."""
        return BOILING_PRIOR[family_of(self.codes)] / np.sqrt(1 + self.seen(without))


def held_out(models: list[Model], known: Examples, celsius: Floats) -> Estimates:
    """Each compound by the model that has seen neither its index nor its boiling point."""
    each = [vars(estimates_of(model, known.groups, celsius)) for model in models]
    rows = known.fold, np.arange(len(celsius))
    return Estimates(**{name: np.array([x[name] for x in each])[rows] for name in each[0]})


def variance_weights(doubts: Floats, errors: Floats) -> Floats:
    """By the likelihood of Student's t, scaled so that 68 % lie within one uncertainty."""

    def cost(logs: Floats) -> float:
        variance = doubts @ np.exp(logs)
        return np.sum(np.log(variance) / 2 + 2.5 * np.log1p(errors**2 / variance / 4))

    # No doubt may count for nothing: these compounds are tamer than a library's.
    bounds = [(np.log(4), 12)] * doubts.shape[1]
    weights = np.exp(optimize.minimize(cost, np.full(doubts.shape[1], 4.0), bounds=bounds).x)
    return weights * np.quantile(errors**2 / (doubts @ weights), 0.7)


def with_uncertainties(model: Model, models: list[Model], known: Examples, rows: Mask) -> Model:
    rows = rows & ~known.groups.is_n_alkane
    alone = held_out(models, known, known.celsius * np.nan)
    weights = variance_weights(alone.doubts[rows], (alone.value - known.index)[rows])
    models = [replace(each, variance_alone=weights) for each in models]
    boiling = held_out(models, known, known.celsius)
    rows = rows & boiling.from_boiling
    # The last two doubts are of groups that this estimate does not use.
    beside = variance_weights(boiling.doubts[rows, :-2], (boiling.value - known.index)[rows])
    return replace(model, variance_alone=weights, variance_beside_boiling=np.pad(beside, (0, 2)))


def report(title: str, found: Estimates, truth: Floats, rows: Mask) -> None:
    errors, sd = abs(found.value - truth)[rows], found.uncertainty[rows]
    print(
        f"{title:52}{len(errors):5}{np.median(errors):8.0f}{np.quantile(errors, 0.9):6.0f}"
        f"{np.median(sd):6.0f}{np.mean(errors <= sd):8.0%}{np.mean(errors <= 2 * sd):8.0%}"
    )


def cross_validate(models: list[Model], known: Examples) -> None:
    models = [with_uncertainties(m, models, known, known.fold != n) for n, m in enumerate(models)]
    alone, boiling = (held_out(models, known, known.celsius * x) for x in (np.nan, 1))
    boils, groups = np.isfinite(known.celsius), known.groups
    table = (known.source == "table") & ~groups.is_n_alkane
    print(f"{'without n-alkanes':52}    n  median  90 %    sd  in 1 sd  in 2 sd")
    for title, rows in {
        "non-polar.csv": table,
        "  index below 1500": table & (known.index < 1500),
        "  hydrocarbons": table & (groups.hetero_atoms == 0),
        "MassBank's derivatives": known.source == "derivative",
    }.items():
        if (rows & boils).sum() > 5:
            report(f"{title}, with a boiling point", boiling, known.index, rows & boils)
            report(f"{title}, the same by structure", alone, known.index, rows & boils)
        if rows.any():
            report(f"{title}, all by structure", alone, known.index, rows)


def check_on_volatiles(model: Model, models: list[Model]) -> None:
    known = Examples(volatiles())
    variances = {name: x for name, x in vars(model).items() if name.startswith("variance")}
    models = [replace(each, **variances) for each in models]
    for title, celsius in (
        ("as msls does it", known.celsius),
        ("by structure", known.celsius * np.nan),
    ):
        found = held_out(models, known, celsius)
        for kind in dict.fromkeys(known.source):
            report(f"{kind}, {title}", found, known.index, known.source == kind)
        report(f"all these volatiles, {title}", found, known.index, known.index > 0)


def main() -> None:
    known = Examples(table_indices() + derivative_indices())
    fit = Fit(Examples(boiling_points()), known)
    print(f"{len(fit.boiling.fold)} boiling points, {len(known.fold)} indices")
    models = [fit.model(fit.volatility(fold), fold) for fold in range(FOLDS)]
    cross_validate(models, known)
    model = with_uncertainties(fit.model(fit.volatility(-1), -1), models, known, known.fold >= 0)
    check_on_volatiles(model, models)
    if "--write" in sys.argv:
        store("fit_retention", {name: x.round(2).tolist() for name, x in vars(model).items()})


if __name__ == "__main__":
    main()
