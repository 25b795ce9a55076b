"""A retention index on non-polar phases, from boiling point and structure (docs/methods.md)."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.chemistry.retention_groups import Family, Groups, family_of, groups_of
from engine.compound import ExpectedIndex

if TYPE_CHECKING:
    from rdkit.Chem import Mol

MODEL_FILE = Path(__file__).with_name("retention_model.json")
"""Written by benchmarks/fit_retention.py."""

_ALKANE_UNCERTAINTY = 2.0  # of finding a peak's place in a ladder
_SMALL_BELOW = 850.0
_LOWEST_INDEX = 100.0
# A boiling point this many uncertainties from the structure's is usually one at reduced pressure.
_AT_ODDS, _NEVER_AT_ODDS_WITHIN = 4.0, 250.0
# High boiling points are mostly extrapolated, so between these the structure gains its share.
_SURE_UP_TO, _UNSURE_FROM, _MOST_SHARE = 220.0, 320.0, 0.85


@dataclass(frozen=True)
class Model:
    alkanes_boil: Floats
    """In °C, from methane on."""
    codes: Ints
    """Of the groups that the fit has seen, in order. The next four have a value for each."""
    alone: Floats
    """What a group adds to the index."""
    beside_boiling: Floats
    """What it adds to the index of an n-alkane that would boil alike."""
    boiling_points_seen: Floats
    indices_seen: Floats
    variance_alone: Floats
    """The weights of `Estimates.doubts`."""
    variance_beside_boiling: Floats


@dataclass(frozen=True)
class Estimates:
    value: Floats
    uncertainty: Floats
    from_boiling: Mask
    doubts: Floats
    """A row a molecule: the things with which the error's variance grows."""


def estimate_indices(
    molecules: Sequence[Mol], boiling_points_celsius: Sequence[float | None]
) -> list[ExpectedIndex | None]:
    """None for a salt, an ion, a metal's compound or one without carbon."""
    groups = groups_of(molecules)
    found = estimates_of(_model(), groups, np.array(boiling_points_celsius, np.float64))
    columns = (found.value.round(1), found.uncertainty.round(1), found.from_boiling, groups.atoms)
    return [
        ExpectedIndex(value, _widened(sd, value, mol), "boiling point" if boils else "structure")
        if atoms
        else None
        for mol, value, sd, boils, atoms in zip(
            molecules, *(each.tolist() for each in columns), strict=True
        )
    ]


def _widened(uncertainty: float, index: float, molecule: Mol) -> float:
    """The fit saw next to no small polar compounds, so its own uncertainty is too low for them."""
    if index >= _SMALL_BELOW or all(
        atom.GetAtomicNum() not in (7, 8) for atom in molecule.GetAtoms()
    ):
        return uncertainty
    return round(float(np.hypot(uncertainty, min(0.2 * (_SMALL_BELOW - index), 60))), 1)


@cache
def _model() -> Model:
    stored = json.loads(MODEL_FILE.read_bytes())
    return Model(**{name: np.array(x) for name, x in stored.items() if name != "made_by"})


def boiling_index(alkanes_boil: Floats, celsius: Floats) -> Floats:
    """100 times the carbon number of an n-alkane that would boil there."""
    return np.asarray(np.interp(celsius, alkanes_boil, 100 * np.arange(1, len(alkanes_boil) + 1)))


def estimates_of(model: Model, groups: Groups, celsius: Floats) -> Estimates:
    """A boiling point that is not known is NaN."""
    # Each group once for each molecule that has it.
    span = len(model.codes) + 1
    at = np.searchsorted(model.codes, groups.code)
    at[np.append(model.codes, -1)[at] != groups.code] = span - 1
    distinct, inverse = np.unique(groups.owner * span + at, return_inverse=True)
    owner, at = np.divmod(distinct, span)
    amount = np.bincount(inverse, groups.amount)

    def total(each: Floats, unseen: float = 0, power: int = 1) -> Floats:
        return np.asarray(
            np.bincount(owner, np.append(each, unseen)[at] * amount**power, len(celsius))
        )

    alone = np.maximum(total(model.alone), _LOWEST_INDEX)
    by_boiling = boiling_index(model.alkanes_boil, celsius) + total(model.beside_boiling)
    is_function = family_of(model.codes) <= Family.FUNCTION_BY_SIZE
    doubts = np.column_stack(
        [
            np.ones(len(celsius)),
            (np.maximum(alone - 900, 0) / 1000) ** 2,
            np.minimum(groups.hetero_atoms, 1),
            groups.polar_atoms**2,
            groups.rings**2,
            total(is_function / (1 + model.indices_seen), power=2),
            total(1 / (1 + model.indices_seen), 1),
            total(1 / (1 + model.indices_seen + model.boiling_points_seen), 1),
        ]
    )
    sd_alone = np.sqrt(doubts @ model.variance_alone)
    sd_boiling = np.sqrt(doubts @ model.variance_beside_boiling)
    gap = np.nan_to_num(by_boiling - alone)
    usual_gap = np.hypot(sd_alone, sd_boiling)
    at_odds = abs(gap) > np.maximum(_AT_ODDS * usual_gap, _NEVER_AT_ODDS_WITHIN)
    trusted = np.isfinite(celsius) & ~at_odds & ~groups.is_n_alkane
    share = np.interp(np.nan_to_num(celsius), (_SURE_UP_TO, _UNSURE_FROM), (0, _MOST_SHARE))
    value = np.maximum(alone + trusted * (1 - share) * gap, _LOWEST_INDEX)
    # Where the two differ by more than is usual, either may be the wrong one.
    excess = np.maximum(abs(gap) - 2 * usual_gap, 0) / 2
    uncertainty = np.where(trusted, np.hypot(sd_boiling, excess), sd_alone)
    return Estimates(
        np.where(groups.is_n_alkane, 100 * groups.atoms, value),
        np.where(groups.is_n_alkane, _ALKANE_UNCERTAINTY, uncertainty),
        trusted,
        doubts,
    )
