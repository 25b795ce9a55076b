"""What an operator has decided about a peak: its name, or how it is integrated."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.record import Record
from engine.runs.deconvolution.component import Component
from engine.runs.manual.marks import Marks
from engine.runs.manual.steps import Kind
from engine.runs.run import Run, Span
from engine.spectrum import Spectrum

Action = Literal["accepted", "chosen", "named", "rejected"]
SUGGESTED = "suggestion"

_KEPT_IONS = 40
_LONGEST_NAME = 500


class Fingerprint(NamedTuple):
    """Tells a run from another under the same name, wherever and however its file is packed."""

    scans: int
    total_ion_current: float
    mean_scan: float
    """Weighted by the ion current."""

    @classmethod
    def of(cls, run: Run) -> Fingerprint:
        total = float(run.tic.sum())
        mean = float(run.tic @ np.arange(len(run.tic))) / (total or 1)
        return cls(len(run.tic), float(f"{total:.9g}"), float(f"{mean:.9g}"))

    def agrees_with(self, other: Fingerprint) -> bool:
        return all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(self, other, strict=True))


@dataclass(frozen=True)
class Identity:
    """A compound, in terms that outlast the library that it was chosen from."""

    name: str
    key: str | None = None
    formula: str | None = None
    cas: str | None = None
    inchikey: str | None = None
    derivative: str | None = None
    basis: str | None = None
    """`SUGGESTED`, if the operator took it from the suggestions."""

    @classmethod
    def of(cls, record: Record) -> Identity:
        return cls(
            record.name or str(record.key),
            str(record.key),
            record.formula,
            record.known_cas,
            record.inchikey,
            record.compound.derivative,
        )

    @classmethod
    def typed(cls, text: str) -> Identity:
        name = " ".join(text.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"a name has from 1 to {_LONGEST_NAME} characters")
        return cls(name)

    def is_same(self, other: Identity) -> bool:
        if self.derivative != other.derivative:
            return False
        if self.inchikey and other.inchikey:
            return self.inchikey == other.inchikey
        formulas = {self.formula, other.formula} - {None}
        return self.name.casefold() == other.name.casefold() and len(formulas) < 2


@dataclass(frozen=True)
class Decision:
    action: Action
    identity: Identity | None
    """None for a rejected peak, and for one accepted as unknown."""
    peak: Component
    """Enough of it to know it again."""
    run: Fingerprint
    made: str = ""
    """When, in ISO 8601."""
    from_sample: bool = False
    """The row counts as the sample's, though it looks like solvent, bleed or a blank's."""

    @classmethod
    def now(
        cls, action: Action, identity: Identity | None, peak: Component, run: Fingerprint
    ) -> Decision:
        made = datetime.now().astimezone().isoformat(timespec="seconds")
        return cls(action, identity, _sketch_of(peak), run, made)

    @property
    def subject(self) -> object:
        """Of two decisions on one subject, the later stands."""
        return self.peak, self.run

    def __str__(self) -> str:
        name = f" {self.identity.name}" if self.identity else ""
        return f"{self.peak.minutes:.3f} min, {self.action}{name}"


@dataclass(frozen=True)
class Correction:
    """Of the integration. It holds what the operator asked for; that is measured in the run."""

    kind: Kind
    run: Fingerprint
    made: str
    """When, in ISO 8601. It is exact enough to tell corrections apart."""
    rows: tuple[Component, ...] = ()
    """Enough of each peak that it changes to know it again."""
    marks: Marks | None = None
    target: str | None = None
    """In screening, in place of rows."""

    @classmethod
    def now(
        cls,
        kind: Kind,
        run: Fingerprint,
        rows: Sequence[Component] = (),
        marks: Marks | None = None,
        target: str | None = None,
    ) -> Correction:
        if marks:  # as the file has them
            peak, *backgrounds = (
                Span(round(float(first), 6), round(float(last), 6))
                for first, last in (marks.peak, *marks.backgrounds)
            )
            marks = Marks(peak, tuple(backgrounds))
        made = datetime.now(UTC).isoformat(timespec="microseconds")
        return cls(kind, run, made, tuple(map(_sketch_of, rows)), marks, target)

    @property
    def subject(self) -> object:
        """Corrections build on one another, so none takes another's place."""
        return self

    def __str__(self) -> str:
        rows = " and ".join(f"{each.minutes:.3f}" for each in self.rows)
        what = self.target or (rows and f"{rows} min")
        done = f"{self.kind} at {self.marks.text()} min" if self.marks else self.kind
        return f"{what}, {done}" if what else done


type Ruling = Decision | Correction


def stamps_of(corrections: Iterable[Correction]) -> tuple[str, ...]:
    return tuple(each.made for each in corrections)


def _sketch_of(peak: Component) -> Component:
    width = peak.width or (peak.end - peak.start) / 3
    return sketch(peak.minutes, width, peak.area, peak.spectrum)


def sketch(minutes: float, width: float, area: float, spectrum: Spectrum) -> Component:
    """A peak with only its strongest ions, rounded as the file has it."""
    ions = sorted(spectrum.rounded().items(), key=lambda each: -each[1])[:_KEPT_IONS]
    minutes = round(float(minutes), 4)
    return Component(
        minutes,
        minutes,
        minutes,
        float(f"{area:.6g}"),
        Spectrum.from_peaks(sorted(ions)),
        round(float(width), 5),
    )
