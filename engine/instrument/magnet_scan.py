"""A magnet's raw scan: ion current against the scan signal, and its peaks."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from engine.arrays import Floats
from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.archives import faults_named
from engine.io.cells import Row, numbers_of_rows
from engine.io.lines import LineError
from engine.io.numbers import is_number, read_columns
from engine.io.read_options import ReadOptions
from engine.io.tables.files import choice_of_sheet, read_sheets
from engine.problems import Problem
from engine.spectrum import FULL_SCALE, Spectrum

_FEWEST_POINTS = 50
_LEAST_STRENGTH = 5.5
_WIDTH_IN_SIGMAS = 2.355


@dataclass(frozen=True, eq=False)
class MagnetScan:
    name: str
    signal: Floats
    current: Floats
    notes: tuple[Problem, ...] = ()
    """What the reader had to assume."""

    @cached_property
    def peaks(self) -> tuple[Floats, Floats]:
        """The signal at each peak that stands above the noise, rising, and its height."""
        # The noise's standard deviation, from second differences, in which peaks hardly show.
        bends = abs(np.diff(self.current, 2))
        noise = np.median(bends) / 0.6745 / 6**0.5
        rough = ndimage.gaussian_filter1d(self.current, 1)
        _, tallest = signal.find_peaks(rough, prominence=np.ptp(rough) / 3, width=0)
        if not len(tallest["widths"]):
            raise InputError(f"{self.name}: no peak stands above the noise")
        width = float(np.median(tallest["widths"]))
        spread = max(0.5, width / 7)
        smooth = ndimage.gaussian_filter1d(self.current, spread)
        smooth -= _baseline(smooth, width)
        least = max(_LEAST_STRENGTH * noise / (3.5 * spread) ** 0.5, smooth.max() / 2000)
        tops, found = signal.find_peaks(smooth, height=least, prominence=least, width=2 * spread)
        kept = found["prominences"] > 0.1 * smooth[tops]  # not ripples on a top
        # Smoothing lowers a narrow peak more than a wide one, and keeps the area of each.
        lowered = np.sqrt(np.maximum(1 - (_WIDTH_IN_SIGMAS * spread / found["widths"]) ** 2, 0.25))
        heights = smooth[tops] / lowered
        middles = (found["left_ips"] + found["right_ips"])[kept] / 2
        steady = ndimage.gaussian_filter1d(self.signal, spread, mode="nearest")
        places = np.interp(middles, np.arange(len(steady)), steady)
        return places[places.argsort()], heights[kept][places.argsort()]


def _baseline(smooth: Floats, width: float) -> Floats:
    """The low fifth of each stretch of 30 peak widths, which lies in the gaps between peaks."""
    step = max(1, int(width / 5))
    low = ndimage.percentile_filter(smooth[::step], 20, max(3, int(30 * width / step)))
    baseline: Floats = np.interp(np.arange(len(smooth)), step * np.arange(len(low)), low)
    return baseline


def read_magnet_scan(path: Path, options: ReadOptions | None = None) -> MagnetScan:
    """A table of signal and current; or of the current alone, at even steps of the signal."""
    options = options or ReadOptions()
    with faults_named(path):
        sheets = read_sheets(path, options)
        sheet = next(each for each in sheets if each.rows)
        notes = [*sheet.notes, *choice_of_sheet(str(path), [sheet], sheets)]
        rows = _from_first_numbers(sheet.rows)
        if len(rows) < _FEWEST_POINTS:
            raise InputError(
                f"a trace needs at least {_FEWEST_POINTS} rows of scan signal and ion current"
            )
        columns = options.columns or _numbered_columns(rows[0])
        if len(columns) > 2:
            raise InputError(
                f"it has {len(columns)} columns, where one of signal and one of current are needed",
                Hint.COLUMNS,
            )
        cells = ([(line, "".join(row[at - 1 : at])) for line, row in rows] for at in columns)
        numbers = numbers_of_rows(lambda: rows, options.decimal)
        *scans, current = (
            np.array(read_columns([], each, options.decimal, numbers)[1]) for each in cells
        )
        scan = scans[0] if scans else np.arange(len(rows), dtype=float)
        if max(np.abs(scan).max(), np.abs(current).max()) > 1e30:
            raise InputError("its numbers are out of range")
    if not options.columns and _sweep(current) > 0.9 > _sweep(scan):
        scan, current = current, scan
    return MagnetScan(str(path), scan, current, tuple(notes))


def _from_first_numbers(rows: list[Row]) -> list[Row]:
    least = min(2, len(_numbered_columns(rows[-1]))) or 2
    numbered = (at for at, row in enumerate(rows) if len(_numbered_columns(row)) >= least)
    start = next(numbered, len(rows))
    if 0 < start < len(rows):
        line, heading = rows[start - 1]
        if any(map(is_number, heading)) and len(heading) <= len(rows[start][1]):
            cause = f"{quoted(' '.join(heading))} is not a heading, and lacks a number"
            raise LineError(line, cause)
    return rows[start:]


def _numbered_columns(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row[1], 1) if is_number(cell)]


def _sweep(values: Floats) -> float:
    """Net change over all change: near 1 for a scan signal, and near 0 for an ion current."""
    return float(abs(values[-1] - values[0]) / (np.abs(np.diff(values)).sum() or 1))


def simulate_magnet_scan(
    spectrum: Spectrum, bend: float = 0.03, noise: float = 4, seed: int = 0
) -> MagnetScan:
    """Mass goes with the signal's square, but for a bend such as a magnet's saturation gives."""
    mz, heights = spectrum.unit
    low, high = (0.9 * mz[0]) ** 0.5, (mz[-1] + 8) ** 0.5
    x = np.linspace(0, 1, 65_000)
    mass = (low + (high - low) * (x + bend * x * (1 - x) * (1 + x))) ** 2
    nearest = np.bincount(mz, heights, int(mass[-1]) + 2)[mass.round().astype(int)]
    current = nearest * np.exp(-0.5 * ((mass - mass.round()) / 0.13) ** 2)
    current += FULL_SCALE / 20 + np.random.default_rng(seed).normal(0, noise, len(x))
    return MagnetScan("SIMULATED TRACE", low / 2 + x * (high - low) / 2, current)
