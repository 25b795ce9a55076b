"""One compound's peak in a run."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from engine.runs.integration import Elution
from engine.runs.manual.steps import Manual
from engine.spectrum import Spectrum

Shaping = Literal["divided", "chosen"]
"""A reference cut the spectrum out of a peak; or it was chosen, of several, for its match."""


class ScanRange(NamedTuple):
    """Counted from 1, with both ends."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.first}-{self.last}" if self.first < self.last else str(self.first)

    @property
    def rows(self) -> slice:
        return slice(self.first - 1, self.last)


class ScansTaken(NamedTuple):
    """Counted from 1. Of ranges, the three are the highest scan and the two nearest to it."""

    apex: int
    before: int
    after: int
    by_operator: bool = False
    ranges: tuple[ScanRange, ...] = ()
    coefficient: float = 1
    """What the background is multiplied by."""

    @property
    def parts(self) -> tuple[ScanRange, ...]:
        """The sample, and the background before and after it."""
        single = (self.apex, self.before, self.after)
        return self.ranges or tuple(ScanRange(each, each) for each in single)


@dataclass(frozen=True)
class Component:
    minutes: float
    start: float
    end: float
    area: float
    """Total ion current times seconds."""
    spectrum: Spectrum
    """Heights at the apex."""
    width: float = 0
    """At half height, in minutes."""
    signal_to_noise: float = 0
    by_library: bool = False
    """Whether it shares its peak with another, from which only their references part it."""
    is_saturated: bool = False
    """Whether the detector cut off its strongest ions, so that its area is an estimate."""
    scans: ScansTaken | None = None
    """Only by the apex method."""
    elution: Elution | None = field(default=None, compare=False, repr=False)
    is_covered: bool = False
    """Whether neighbours have much of the signal of its ions, even at its top."""
    is_cut_off: bool = False
    """Whether the run starts, ends or pauses within it."""
    overloaded: Spectrum | None = None
    """The whole peak's spectrum, if overloading changes it. `spectrum` is then from the flanks."""
    parts: tuple[Component, ...] = field(default=(), compare=False, repr=False)
    """What it was joined from, until the library has had its say."""
    manual: Manual | None = None
    """If the operator has corrected its integration."""
    shaping: Shaping | None = None
    """What part the library had in its spectrum, whose scores are then no independent test."""

    @property
    def recorded(self) -> Spectrum:
        """The ions that its area is made of."""
        return self.overloaded or self.spectrum
