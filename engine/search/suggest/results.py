"""What `suggest` returns. Each list has the likeliest first, and may be empty."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.record import Entry, Record

_SOME_MISFIT = 2.5


def isotopes_fit(evidence: dict[str, Floats]) -> Mask:
    """For each formula, whether a chemist would say that its molecular cluster does."""
    return np.maximum(evidence["cluster"], evidence["m_plus_1"]) < _SOME_MISFIT


class LikelyWeight(NamedTuple):
    mw: int
    probability: float
    height: float
    """Of its molecular ion, as a share of the base peak. It is 0 if that is missing."""


class LikelyFormula(NamedTuple):
    formula: str
    probability: float


class LikelySubstructure(NamedTuple):
    name: str
    probability: float
    references: int
    """How many of the nearest have it."""


@dataclass(frozen=True)
class SuggestedCompound:
    """A known compound that fits. `formula` and `smiles` are of what elutes, with any groups."""

    name: str
    derivative: str | None
    formula: str
    smiles: str
    cas: str
    inchikey: str
    probability: float
    reasons: tuple[str, ...]

    @property
    def title(self) -> str:
        return f"{self.name} ({self.derivative})" if self.derivative else self.name


@dataclass(frozen=True, repr=False)
class Suggestion:
    """What an unknown may be: its `weights`, `formulas`, `substructures` and `compounds`.

    Each has a `probability`. `nearest` are the references that are most like the unknown.
    """

    unknown: Entry
    weights: tuple[LikelyWeight, ...] = ()
    formulas: tuple[LikelyFormula, ...] = ()
    substructures: tuple[LikelySubstructure, ...] = ()
    compounds: tuple[SuggestedCompound, ...] = ()
    nearest: tuple[Record, ...] = ()
    index: float | None = None
    """The retention index that was taken into account."""
    matches: tuple[tuple[Record, float], ...] = ()
    """What a search names it, with the probability of each. The rest assumes that it is wrong."""

    def __repr__(self) -> str:
        said = [*(x.formula for x in self.formulas[:1]), *(x.title for x in self.compounds[:1])]
        return f"<Suggestion for {self.unknown.name or 'unknown'}: {', '.join(said) or 'no idea'}>"
