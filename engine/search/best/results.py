"""What the method `best` returns."""

from dataclasses import dataclass
from typing import Literal

from engine.record import Record

Verdict = Literal[
    "identified",
    "one of these isomers",
    "one of these",
    "probably a mixture: try M2",
    "probably not in this library",
]


@dataclass(frozen=True, slots=True)
class BestHit:
    """One compound, by its best spectrum."""

    record: Record
    spectra: int
    match: int
    reverse: int
    probability: float
    ri_difference: float | None
    """The unknown's index less the compound's, where both have one on a like column."""


@dataclass(frozen=True, slots=True)
class BestMatch:
    hits: tuple[BestHit, ...]
    verdict: Verdict
    contenders: int
    """How many of the first hits the verdict speaks of."""


@dataclass(frozen=True, slots=True)
class Blend:
    """References fitted together to the unknown."""

    components: tuple[Record, ...]
    shares: tuple[float, ...]
    """Of the total ion current."""
    match: int


@dataclass(frozen=True, slots=True)
class Mixture:
    pairs: tuple[Blend, ...]
    triple: Blend | None
    """The first pair with a third component, if the residual calls for one."""
