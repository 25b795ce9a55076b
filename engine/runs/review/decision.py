"""What an operator has decided about one peak."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.record import Record
from engine.runs.deconvolution.component import Component
from engine.runs.run import Run
from engine.spectrum import Spectrum

Action = Literal["accepted", "chosen", "named", "rejected"]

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
        width = peak.width or (peak.end - peak.start) / 3
        kept = sketch(peak.minutes, width, peak.area, peak.spectrum)
        return cls(action, identity, kept, run, made)

    def __str__(self) -> str:
        name = f" {self.identity.name}" if self.identity else ""
        return f"{self.peak.minutes:.3f} min, {self.action}{name}"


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
