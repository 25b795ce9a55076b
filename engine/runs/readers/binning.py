"""Putting scans into a table of unit masses, a piece at a time, so that few points are held."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.errors import InputError
from engine.hints import Hint
from engine.io.centroids import MAX_POINTS, centroided_scans, is_profile
from engine.io.scans.scan import Scan
from engine.limits import MAX_CELLS, MAX_MZ, MAX_PEAKS, MAX_RECORDS
from engine.runs.mass_axis import Correction
from engine.spectrum import LOWEST_MZ, unit_mass

_POINTS_A_PIECE = 200_000
_SCANS_A_PIECE = 1000
_SAMPLED_POINTS = 400_000


class _Piece(NamedTuple):
    mz: Ints
    intensity: Floats
    listed: Mask


class Binned:
    """Reads the scans through, and keeps what they say of themselves."""

    def __init__(self, scans: Iterable[Scan], correction: Correction | None = None) -> None:
        self.minutes: list[float] = []
        self.stated_selected: list[bool] = []
        self.tandem_scans = 0
        self.has_reactions = False
        self.not_ei: str | None = None
        self.is_profile = False
        self.sample: list[Floats] = [np.zeros(0)] * 3
        """The m/z, heights and minutes of a fair share of the points."""
        self._share, self._random = 1.0, np.random.default_rng(0)
        self._correction, self._used = correction, np.zeros(2 * MAX_MZ, bool)
        self._pieces = [self._piece(each) for each in self._batches(scans)]

    def take_table(self) -> tuple[Ints, Floats, Mask]:
        """The m/z, the intensities, and the cells that the file lists, even if as 0."""
        mz = np.flatnonzero(self._used)
        shape, end = (len(self.minutes), len(mz)), len(self.minutes)
        table, listed = np.zeros(shape, np.float32), np.zeros(shape, bool)
        while self._pieces:
            piece = self._pieces.pop()
            cells = slice(end - len(piece.listed), end), mz.searchsorted(piece.mz)
            table[cells], listed[cells] = piece.intensity, piece.listed
            end -= len(piece.listed)
        return mz, table, listed

    def _batches(self, scans: Iterable[Scan]) -> Iterator[list[Scan]]:
        batch: list[Scan] = []
        points = 0
        for scan in scans:
            if scan.tandem:
                self.tandem_scans += 1
                self.has_reactions |= scan.reactions
                continue
            if scan.minutes is None:
                cause = f"scan {len(self.minutes) + 1} has no time in minutes or seconds"
                raise InputError(cause, None if self.minutes else Hint.SEARCH_SPECTRA)
            if len(scan.mz) > MAX_POINTS or len(self.minutes) == MAX_RECORDS:
                raise InputError(
                    f"it is past the limit of {MAX_RECORDS:,} scans, or of {MAX_POINTS:,} points "
                    "a scan"
                )
            self.minutes.append(scan.minutes)
            self.stated_selected.append(scan.selected)
            self.not_ei = self.not_ei or scan.not_ei
            batch.append(scan)
            points += len(scan.mz)
            if points >= _POINTS_A_PIECE or len(batch) == _SCANS_A_PIECE:
                yield batch
                batch, points = [], 0
        if batch:
            yield batch

    def _piece(self, batch: list[Scan]) -> _Piece:
        scan, mz, heights = self._peaks(batch)
        minutes = np.array(self.minutes[-len(batch) :])[scan]
        self._keep_sample(mz, heights, minutes)
        masses = unit_mass(self._correction.applied(mz, minutes) if self._correction else mz)
        used = np.bincount(masses, minlength=len(self._used)) > 0
        self._used |= used
        if len(self.minutes) * int(self._used.sum()) > MAX_CELLS:
            raise InputError(
                f"its scans times its masses are past the limit of {MAX_CELLS:,}, which keeps the "
                "work within 2 GB of memory; export a shorter stretch of time, or fewer masses"
            )
        shape = len(batch), int(used.sum())
        table, listed = np.zeros(shape, np.float32), np.zeros(shape, bool)
        cells = scan * shape[1] + (used.cumsum() - 1)[masses]
        np.add.at(table.ravel(), cells, heights.clip(0).astype(np.float32))
        listed.ravel()[cells] = True
        return _Piece(np.flatnonzero(used), table, listed)

    def _peaks(self, batch: list[Scan]) -> tuple[Ints, Floats, Floats]:
        scan: Ints = np.arange(len(batch)).repeat([len(each.mz) for each in batch])
        mz = np.concatenate([each.mz for each in batch], dtype=float)
        heights = np.concatenate([each.heights for each in batch], dtype=float)
        if not (np.isfinite(mz).all() and (np.abs(heights) < 1e30).all()):
            raise InputError("it is damaged: some of its masses or intensities are not numbers")
        if mz.max(initial=0) > MAX_MZ:
            raise InputError(f"a scan is past the limit of m/z {MAX_MZ:,}")
        if not (kept := mz >= LOWEST_MZ).all():
            scan, mz, heights = scan[kept], mz[kept], heights[kept]
        stated = {each.profile for each in batch}
        said = True if self.is_profile or True in stated else (None if None in stated else False)
        if is_profile(mz, heights, said):
            self.is_profile = True
            scan, mz, heights = centroided_scans(scan, mz, heights)
        if np.bincount(scan).max(initial=0) > MAX_PEAKS:
            raise InputError(f"a scan is past the limit of {MAX_PEAKS:,} peaks")
        return scan, mz, heights

    def _keep_sample(self, mz: Floats, heights: Floats, minutes: Floats) -> None:
        chosen = np.flatnonzero(heights > 0)
        chosen = chosen.compress(self._random.random(len(chosen)) < self._share)
        both = zip(self.sample, (mz, heights, minutes), strict=True)
        self.sample = [np.concatenate([old, new.take(chosen)]) for old, new in both]
        while (count := len(self.sample[0])) > _SAMPLED_POINTS:
            kept = np.flatnonzero(self._random.random(count) < 0.7)
            self.sample = [each.take(kept) for each in self.sample]
            self._share *= 0.7
