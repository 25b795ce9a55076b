"""What the dialogue offers to be drawn, in terms that need no screen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from engine.arrays import Floats
from engine.key import UserKey

Role = Literal["unknown", "reference", "second", "unmatched", "axis", "label"]


@dataclass(frozen=True)
class Sticks:
    label: str
    peaks: Mapping[int, float]
    """On a scale of 1000."""
    role: Role = "unknown"
    unmatched: frozenset[int] = frozenset()


@dataclass(frozen=True)
class SpectrumPicture:
    """Head to tail, if anything hangs below. Sticks on one side are stacked."""

    above: tuple[Sticks, ...]
    below: tuple[Sticks, ...] = ()


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Floats
    y: Floats
    role: Role = "unknown"


@dataclass(frozen=True, eq=False)
class CurvePicture:
    curves: tuple[Curve, ...]
    marks: Sequence[float] = ()
    cursor: float | None = None
    unit: str = "min"


Picture = SpectrumPicture | CurvePicture


@dataclass(frozen=True)
class Exhibit:
    label: str
    draw: Callable[[], Sequence[Picture]]
    key: UserKey | None = None
    shortcuts: Mapping[str, str] = field(default_factory=dict)
    """Keys, and the line that each types."""


@dataclass(frozen=True)
class Gallery:
    """A list to move through; each line has its pictures."""

    title: str
    exhibits: Sequence[Exhibit] = ()
    start: int = 0
