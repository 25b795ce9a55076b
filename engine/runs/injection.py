"""One row of a sample sheet."""

from dataclasses import dataclass, field
from statistics import fmean, stdev
from typing import Literal, NamedTuple

SampleType = Literal["sample", "standard", "blank", "qc", "ladder"]


@dataclass(frozen=True)
class Injection:
    """A run that is in no sheet is an undiluted sample, named after its file."""

    file: str
    name: str
    type: SampleType = "sample"
    group: str = ""
    dilution: float = 1
    sample_amount: float | None = None
    sample_unit: str = ""
    """Of the sample amount."""
    unit: str = ""
    """Of its concentrations, if the sheet states that."""
    ladder: str = ""
    """A file."""
    known: dict[str, float] = field(default_factory=dict, hash=False)
    """By the targets' names. An empty cell has no entry."""
    place: str = ""
    """The sheet, and the line."""

    @property
    def factor(self) -> float:
        """From an amount that was injected to a concentration in the sample."""
        return self.dilution / (self.sample_amount or 1)

    @property
    def replicates(self) -> str:
        """What it is averaged with: its group. QCs without one go by their known amounts."""
        if self.group or self.type != "qc":
            return self.group
        levels = {f"{each:g}" for each in self.known.values()}
        return " ".join(["QC", "/".join(sorted(levels, key=float))]).strip()

    def unit_from(self, of_amount: str) -> str:
        if self.unit or not (of_amount and self.sample_amount):
            return self.unit or of_amount
        if not self.sample_unit:
            return of_amount if self.sample_amount == 1 else f"{of_amount} per sample amount"
        is_ratio = any(sign in of_amount for sign in ("/", "%", "pp"))
        return f"{of_amount}{' per ' if is_ratio else '/'}{self.sample_unit}"


class Spread(NamedTuple):
    """Of those members of a group that have a number."""

    mean: float
    rsd_pct: float | None
    """None for fewer than two."""
    counted: int
    members: int

    @classmethod
    def of(cls, values: list[float | None]) -> Spread | None:
        if not (numbers := [each for each in values if each is not None]):
            return None
        mean = fmean(numbers)
        rsd = 100 * stdev(numbers) / mean if len(numbers) > 1 and mean else None
        return cls(mean, rsd, len(numbers), len(values))
