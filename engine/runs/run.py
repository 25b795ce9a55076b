"""A GC/MS run, as a table of scans by unit mass."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.errors import InputError, counted
from engine.hints import Hint
from engine.problems import Problem
from engine.runs.header import Header
from engine.scanned import Scanned
from engine.spectrum import Spectrum

NO_SEARCH = "it follows selected ions (SIM), which are too few for a library search"
_EDGE, _SCANS_AT_AN_EDGE = 10, 3


class SelectedIon(NamedTuple):
    """One ion of a SIM run, over one stretch of time in which it was recorded."""

    mz: int
    first_minutes: float
    last_minutes: float
    apex_minutes: float
    height: float


class Span(NamedTuple):
    """The times of a run's first and last scans, in minutes."""

    first: float
    last: float

    def covers(self, minutes: float) -> bool:
        return self.first <= minutes <= self.last

    def __str__(self) -> str:
        return f"{self.first:.2f}-{self.last:.2f} min"


@dataclass(frozen=True, eq=False, repr=False)
class _Scans:
    name: str
    times: Floats
    """Of each scan, in minutes."""

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} {self.name}: {counted(len(self.times), 'scan')}, {self.span}>"
        )

    @property
    def span(self) -> Span:
        return Span(float(self.times[0]), float(self.times[-1]))

    @property
    def scan_minutes(self) -> float:
        return float(np.ptp(self.times)) / (len(self.times) - 1)

    def scan_at(self, minutes: float) -> int:
        return int(np.abs(self.times - minutes).argmin())


@dataclass(frozen=True, eq=False)
class Chromatogram(_Scans):
    """What an analysis keeps of a run's signal, for drawing it when the run has gone."""

    tic: Floats
    lowest_mz: int
    seen: tuple[Span, ...]
    """The run without its pauses."""
    highest_mz: int | None = None

    @property
    def scanned(self) -> Scanned:
        return Scanned(self.lowest_mz, self.highest_mz)


@dataclass(frozen=True, eq=False, repr=False)
class Run(_Scans):
    """A GC/MS run at unit mass: `intensity` has a row for each of `times`, a column for each `mz`.

    `tic` and `ion_chromatogram(mz)` have a value for each scan. Times are in minutes.
    """

    mz: Ints
    intensity: Floats
    """A row for each scan, and a column for each m/z."""
    notes: tuple[Problem, ...] = ()
    """What the reader had to assume."""
    recorded: Mask | None = None
    """Only in a run of selected ions (SIM): which cells of the table were measured."""
    sim: Run | None = None
    """The selected ions that were recorded beside these full scans."""
    header: Header = field(default_factory=Header)
    """The sample's name, the date, the operator, the instrument and the method."""

    @property
    def lowest_mz(self) -> int:
        return int(self.mz[0])

    @property
    def highest_mz(self) -> int | None:
        """Where the scans ended. None unless ions or noise reach up to there, to show it."""
        last = self.mz > self.mz[-1] - _EDGE
        seen = np.count_nonzero(self.intensity[:, last], axis=0) >= _SCANS_AT_AN_EDGE
        return int(self.mz[-1]) if seen.sum() >= _EDGE / 2 else None

    @property
    def scanned(self) -> Scanned:
        return Scanned(self.lowest_mz, self.highest_mz)

    @property
    def is_sim(self) -> bool:
        return self.recorded is not None

    def require_full_scans(self) -> None:
        if self.is_sim:
            raise InputError(f"{self.name}: {NO_SEARCH}", Hint.SCREEN_RUN)

    def recorded_at(self, minutes: float) -> Ints:
        """The m/z that were being measured."""
        return self.mz if self.recorded is None else self.mz[self.recorded[self.scan_at(minutes)]]

    def selected_ions(self) -> tuple[SelectedIon, ...]:
        """In order of time. A run of full scans has none."""
        if self.recorded is None:
            return ()
        ions = []
        for mz, recorded, trace in zip(self.mz, self.recorded.T, self.intensity.T, strict=True):
            edges = np.flatnonzero(np.diff(recorded, prepend=False, append=False))
            for start, end in edges.reshape(-1, 2):
                top = start + trace[start:end].argmax()
                minutes = self.times[[start, end - 1, top]].tolist()
                ions.append(SelectedIon._make([int(mz), *minutes, float(trace[top])]))
        return tuple(sorted(ions, key=lambda each: (each.first_minutes, each.mz)))

    def bridged(self) -> Floats:
        """The table, with a line drawn over what was not measured, so that no edge is a peak."""
        if self.recorded is None:
            return self.intensity
        table = self.intensity.copy()
        for recorded, trace in zip(self.recorded.T, table.T, strict=True):
            trace[:] = np.interp(self.times, self.times[recorded], trace[recorded])
        return table

    @cached_property
    def tic(self) -> Floats:
        total: Floats = self.intensity.sum(axis=1, dtype=np.float64)
        return total

    def ion_chromatogram(self, mz: float) -> Floats:
        if mz != round(mz):
            raise InputError(f"a run is held at unit mass, so ask for m/z {round(mz)}, not {mz}")
        column = np.flatnonzero(self.mz == mz)
        return (
            self.intensity[:, column[0]].astype(float) if len(column) else np.zeros(len(self.times))
        )

    def spectrum_of(self, heights: Floats) -> Spectrum | None:
        """From a row of heights; None if none is above 0."""
        present = heights > 0
        return Spectrum(self.mz[present], heights[present]) if present.any() else None
