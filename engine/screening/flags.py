"""A reason to think twice before reporting an amount, or that there is none."""

from typing import Literal, NamedTuple

FlagName = Literal[
    "above range",
    "below range",
    "poor curve",
    "no curve",
    "poor match",
    "not confirmed",
    "look-alike",
    "quantifier missing",
    "saturated",
    "cut off",
    "second peak",
    "shared peak",
    "peak outside window",
    "no internal standard",
    "internal standard saturated",
    "internal standard cut off",
    "internal standard uncertain",
    "internal standard low",
    "internal standard high",
    "in blank",
    "blank uncertain",
    "blank subtracted",
    "QC failed",
]


class Flag(NamedTuple):
    name: FlagName
    reason: str

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"
