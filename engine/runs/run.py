"""A GC/MS run, as a table of scans by unit mass."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.hints import Hint
from engine.limits import MAX_MZ, MAX_PEAKS
from engine.problems import Kind, Problem
from engine.runs.mass_axis import corrected_masses
from engine.spectrum import LOWEST_MZ, Spectrum, unit_mass

_MOST_CELLS = 500_000_000
_SELECTED_IONS = 12
NO_FULL_SCANS = "it holds no full-scan spectra"


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    times: Floats
    """Of each scan, in minutes."""
    mz: Ints
    intensity: Floats
    """A row for each scan, and a column for each m/z."""
    notes: tuple[Problem, ...] = ()
    """What the reader had to assume."""

    @cached_property
    def tic(self) -> Floats:
        total: Floats = self.intensity.sum(axis=1, dtype=np.float64)
        return total

    @property
    def scan_minutes(self) -> float:
        return float(np.ptp(self.times)) / (len(self.times) - 1)

    def ion_chromatogram(self, mz: int) -> Floats:
        column = np.flatnonzero(self.mz == mz)
        return (
            self.intensity[:, column[0]].astype(float) if len(column) else np.zeros(len(self.times))
        )

    def scan_at(self, minutes: float) -> int:
        return int(np.abs(self.times - minutes).argmin())

    def spectrum_of(self, heights: Floats) -> Spectrum | None:
        """From a row of heights; None if none is above 0."""
        present = heights > 0
        return Spectrum(self.mz[present], heights[present]) if present.any() else None


def run_of_scans(
    name: str,
    minutes: Sequence[float] | Floats,
    scans: Sequence[tuple[Floats, Floats]],
    notes: Sequence[Problem] = (),
) -> Run:
    if not scans:
        raise InputError(NO_FULL_SCANS)
    mz, heights = (np.concatenate(each) for each in zip(*scans, strict=True))
    return run_of_points(
        name, minutes, np.array([len(each[0]) for each in scans]), mz, heights, notes
    )


def run_of_points(
    name: str,
    minutes: Sequence[float] | Floats,
    counts: Ints,
    mz: Floats,
    heights: Floats,
    notes: Sequence[Problem] = (),
) -> Run:
    """From all scans' points end to end, in any order of m/z, with `counts` in each scan."""
    times = np.array(minutes, float)
    if not np.isfinite(times).all() or (np.diff(times) < 0).any():
        raise InputError("its scan times are missing, or do not rise")
    if not (np.isfinite(mz).all() and (np.abs(heights) < 1e30).all()):
        raise InputError("it is damaged: some of its masses or intensities are not numbers")
    if counts.max(initial=0) > MAX_PEAKS or mz.max(initial=0) > MAX_MZ:
        raise InputError(f"a scan is past the limit of {MAX_PEAKS:,} peaks, or of m/z {MAX_MZ:,}")
    kept = (heights > 0) & (mz >= LOWEST_MZ)
    scan, mz, heights = np.arange(len(counts)).repeat(counts)[kept], mz[kept], heights[kept]
    if not len(mz):
        raise InputError(f"{NO_FULL_SCANS}: every scan is empty")
    if corrected := corrected_masses(mz, heights, times[scan]):
        mz, error = corrected
        cause = (
            "its masses are off by {1:+.1f} at m/z {0} and {3:+.1f} at m/z {2}, and were corrected"
        )
        notes = [*notes, Problem(name, cause.format(*error), Kind.REMARK)]
    masses = unit_mass(mz)
    used = np.bincount(masses) > 0
    width = int(used.sum())
    if width <= _SELECTED_IONS and len(masses) > 0.9 * width * len(times):
        raise InputError(f"{NO_FULL_SCANS}: it follows only {width} selected ions (SIM)")
    if len(times) < 5 or times[-1] == times[0]:
        raise InputError(f"it has only {len(times)} scans", Hint.SEARCH_SPECTRA)
    if width * len(times) > _MOST_CELLS:
        raise InputError(f"its scans times its masses are past the limit of {_MOST_CELLS:,}")
    table = np.zeros(len(times) * width, np.float32)
    np.add.at(table, scan * width + (used.cumsum() - 1)[masses], heights.astype(np.float32))
    return Run(name, times, np.flatnonzero(used), table.reshape(-1, width), tuple(notes))
