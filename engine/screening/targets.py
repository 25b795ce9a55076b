"""A target compound, and what follows from the list that it is in."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from engine.errors import InputError, quoted
from engine.record import Record
from engine.runs.homologues import looks_like_alkane
from engine.runs.ladder import Ladder
from engine.screening.curves import CalibrationCurve
from engine.spectrum import Spectrum

STRONG_ION = 200
"""Like all heights here, of a base peak of 1000."""
SHARED_ION = 100
"""Another compound can pass for a target only if it has this much at the target's Q or T."""
USUAL_SCAN_START = 35
"""Lighter ions are often not scanned, and lie among those of air."""
SILYL_IONS = frozenset((73, 74, 75, 147, 148, 149))
"""Nearly every silyl derivative, the reagent and the column's bleed give these."""
_WEAKEST_SUBSTITUTE = 20


@dataclass(frozen=True)
class Partner:
    """Another compound, which could pass for a target."""

    name: str
    peaks: dict[int, int] = field(repr=False, hash=False)
    """Empty if the list names it, but no spectrum of it was found."""
    key: str | None = None
    """Only of one from the library."""
    ri: float | None = None
    ri_uncertainty: float | None = None
    is_separable: bool = False
    """Only the list's own times or indices are exact enough to say so."""
    is_later: bool = False


class Reference(NamedTuple):
    """The library's record whose spectrum stands for a target."""

    record: Record
    among: int
    """How many records there were to choose from."""


@dataclass(frozen=True, kw_only=True)
class Target:
    """A compound to look for: one row of a target list.

    Its `quantifier` ion, called Q, is measured, and its `qualifier` ion, called T, confirms it. It
    is expected at `minutes`, or at the index `ri` if there is a ladder. Its amount is read from
    its `curve`, or else worked out from its `response_factor`.
    """

    name: str
    spectrum: Spectrum
    quantifier: int
    qualifier: int | None
    """None if there is no spectrum to grade by: `spectrum` then holds the quantifier alone."""
    minutes: float | None = None
    ri: float | None = None
    internal_standard: str | None = None
    response_factor: float | None = None
    amount: float | None = None
    """Of an internal standard, in every sample."""
    usual_area: float | None = None
    """Of an internal standard."""
    curve: CalibrationCurve | None = None
    unit: str = ""
    loq: float | None = None
    """The limit of quantification, as an amount."""
    partners: tuple[str, ...] = ()
    """The names of compounds that the list says can be mistaken for it."""
    stated_plain: bool = False
    """Whether the list says that its spectrum is not distinctive."""
    identifiers: tuple[tuple[str, str], ...] = ()
    """The list's "key", "inchikey" and "cas", each with its value."""
    reference: Reference | None = None
    """None if the list itself gives the spectrum."""
    look_alikes: tuple[Partner, ...] = ()
    """Its partners that are not targets of the list."""
    is_unknown_to_library: bool = False
    record: Record | None = field(default=None, compare=False)
    """The library's record of the compound, for its structure."""
    width: float = field(default=0, compare=False)
    """At half height and in minutes, if it has just been made from a run's peak."""

    def __repr__(self) -> str:
        return f"<Target {quoted(self.name)}: m/z {' and '.join(map(str, self.ions))}>"

    @property
    def ions(self) -> tuple[int, ...]:
        return (self.quantifier, self.qualifier) if self.qualifier else (self.quantifier,)

    @cached_property
    def peaks(self) -> dict[int, int]:
        return self.spectrum.rounded()

    @property
    def is_alkane(self) -> bool:
        return looks_like_alkane(self.spectrum)

    def is_plain_among(self, recorded: Mapping[int, float]) -> bool:
        """Whether, of these peaks, too few are strong for the spectrum to be distinctive."""
        few = sum(height >= STRONG_ION for height in recorded.values()) <= 2
        return self.stated_plain or few or self.is_alkane

    def amount_at(self, response: float) -> float | None:
        """By its curve, or else its response factor. Under the curve's intercept it is 0."""
        if self.curve:
            return max(0.0, self.curve.amount_at(response))
        return response / self.response_factor if self.response_factor else None

    def expected_minutes(self, ladder: Ladder | None) -> float:
        """The index serves if there is a ladder, since that follows the column as it ages."""
        minutes = (ladder.time_of(self.ri) if ladder and self.ri else None) or self.minutes
        if minutes is None:
            why = (
                f"lies outside the ladder, at {self.ri:g}"
                if ladder
                else "has only an index, which needs a ladder"
            )
            raise InputError(f"target {self.name} {why}")
        return minutes

    def shares_ion_with(self, other: Target) -> bool:
        return bool(other.qualifier) and any(
            other.peaks.get(mz, 0) >= SHARED_ION for mz in self.ions
        )


def internal_standards(targets: Iterable[Target]) -> set[str]:
    """The names, in lower case, of the targets that others are measured against."""
    return {each.internal_standard.casefold() for each in targets if each.internal_standard}


def preferred_ions(peaks: Mapping[int, int], avoided: Collection[int] = ()) -> list[int]:
    """The best for measuring first: strong ones, and heavy ones, which fewer compounds share."""

    def merit(mz: int) -> tuple[bool, bool, float, int]:
        serves = not avoided or (mz not in avoided and peaks[mz] >= _WEAKEST_SUBSTITUTE)
        return mz >= USUAL_SCAN_START, serves, peaks[mz] * mz**0.5, mz

    return sorted(peaks, key=merit, reverse=True)


def chosen_ions(
    spectrum: Spectrum,
    quantifier: int | None = None,
    qualifier: int | None = None,
    *,
    avoided: Collection[int] = (),
) -> tuple[int, int]:
    """Q and T. For one that is not stated, a strong ion is chosen."""
    peaks = spectrum.rounded()
    for stated in filter(None, (quantifier, qualifier)):
        if stated not in peaks:
            raise InputError(f"the reference spectrum has no peak at m/z {stated}")
    free = [mz for mz in preferred_ions(peaks, avoided) if mz not in (quantifier, qualifier)]
    if len(peaks) < 2 or (quantifier and quantifier == qualifier):
        raise InputError("the quantifier and the qualifier must be two different ions")
    return quantifier or free.pop(0), qualifier or free.pop(0)
