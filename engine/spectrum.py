"""A mass spectrum, kept as it was entered."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Ints
from engine.errors import InputError, counted
from engine.limits import MAX_MZ, MAX_PEAKS

FULL_SCALE = 1000
LOWEST_MZ = 0.7  # anything less would bin to m/z 0
# Keeps a value that is exactly on a rounding edge in decimal from falling below it in binary.
_EDGE = 1e-9
FAINTEST_SEEN, _LEAST_LABELLED = 3, 20  # in a plot, of FULL_SCALE
_STRONG, _BESIDE_A_TALLER = 100, 0.35


class UnitPeaks(NamedTuple):
    """Peaks at rising whole m/z, with the base peak at 1000."""

    mz: Ints
    intensity: Floats

    def by_mz(self) -> dict[int, float]:
        return dict(zip(self.mz.tolist(), self.intensity.tolist(), strict=True))


class Extent(NamedTuple):
    """Of the peaks as they were entered."""

    lowest_mz: float
    highest_mz: float
    tallest: float


def unit_mass(mz: Floats) -> Ints:
    return (mz + (0.3 + _EDGE)).astype(np.intp)


def round_half_up(intensity: Floats) -> Ints:
    return (intensity + (0.5 + _EDGE)).astype(np.intp)


def landmark_peaks(peaks: dict[int, float]) -> list[int]:
    """Those worth a label: the base peak; the heaviest cluster, maybe M+; then by height."""

    def stands_out(mz: int, height: float) -> bool:
        """Beside a taller peak it must be too tall for an isotope, as toluene's m/z 92 is."""
        taller = max(peaks.get(mz - 1, 0), peaks.get(mz + 1, 0))
        return height >= min(taller, max(_BESIDE_A_TALLER * taller, _STRONG))

    tops = [
        mz for mz, height in peaks.items() if height >= FAINTEST_SEEN and stands_out(mz, height)
    ]
    tops.sort(key=lambda mz: -peaks[mz])
    strong = [mz for mz in tops if peaks[mz] >= _LEAST_LABELLED]
    heaviest = max((mz for mz in tops if peaks[mz] >= _LEAST_LABELLED / 2), default=None)
    if heaviest is not None:
        heaviest = next(mz for mz in tops if heaviest - 6 <= mz <= heaviest)
    return list(dict.fromkeys([*tops[:1], *filter(None, [heaviest]), *strong]))


class Spectrum:
    """Peaks in any order and on any intensity scale.

    Args:
        mz: The m/z of each peak, whole or accurate.
        intensity: The intensity of each.

    >>> Spectrum([43.02, 42.9, 58], [30, 20, 10]).rounded()
    {43: 1000, 58: 200}
    """

    def __init__(self, mz: ArrayLike, intensity: ArrayLike) -> None:
        self.mz: Floats = _numbers(mz)
        self.intensity: Floats = _numbers(intensity)
        self.mz.flags.writeable = self.intensity.flags.writeable = False
        _check(self)

    @staticmethod
    def _trusted(mz: Floats, intensity: Floats) -> Spectrum:
        """From read-only arrays that were checked before they were stored."""
        spectrum = Spectrum.__new__(Spectrum)
        spectrum.mz, spectrum.intensity = mz, intensity
        return spectrum

    @staticmethod
    def from_peaks(peaks: Iterable[tuple[float, float]] | Mapping[float, float]) -> Spectrum:
        """From pairs of m/z and intensity, or from a dict of intensities by m/z."""
        table = _numbers(list(peaks.items() if isinstance(peaks, Mapping) else peaks))
        if table.size % 2 or table.shape[1:] not in ((), (2,)):
            raise InputError("each peak is a pair of m/z and intensity")
        table = table.reshape(-1, 2)
        return Spectrum(table[:, 0], table[:, 1])

    @property
    def peaks(self) -> list[tuple[float, float]]:
        return list(zip(self.mz.tolist(), self.intensity.tolist(), strict=True))

    @cached_property
    def extent(self) -> Extent:
        # Much quicker than min and max, on arrays as short as these.
        mz, intensity = self.mz, self.intensity
        return Extent(
            mz.item(mz.argmin()), mz.item(mz.argmax()), intensity.item(intensity.argmax())
        )

    @cached_property
    def unit(self) -> UnitPeaks:
        """The peaks summed at whole m/z, with the base peak at 1000; intensities are unrounded."""
        sums = np.bincount(unit_mass(self.mz), self.intensity / self.extent.tallest)
        mz = sums.nonzero()[0]
        return UnitPeaks(mz, sums[mz] * FULL_SCALE / sums.max())

    @property
    def base_peak(self) -> int:
        """The unit m/z of the strongest peak."""
        return int(self.unit.mz[self.unit.intensity.argmax()])

    @cached_property
    def roots(self) -> tuple[Ints, Floats]:
        """Unit m/z, and the square roots of their intensities with the base peak at 1."""
        return self.unit.mz, np.sqrt(self.unit.intensity / FULL_SCALE)

    def rounded(self, at_least: int = 1) -> dict[int, int]:
        """A dict from whole m/z to whole intensity, with the base peak at 1000.

        Peaks weaker than `at_least` are left out.
        """
        mz, intensity = self.unit
        whole = round_half_up(intensity)
        kept = whole >= at_least
        return dict(zip(mz[kept].tolist(), whole[kept].tolist(), strict=True))

    def __len__(self) -> int:
        return len(self.mz)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spectrum) and self.peaks == other.peaks

    def __hash__(self) -> int:
        return hash(self.mz.tobytes())

    def __reduce__(self) -> tuple[Callable[..., Spectrum], tuple[bytes, bytes]]:
        """NumPy's own pickling takes several times as long."""
        return _unpickled, (self.mz.tobytes(), self.intensity.tobytes())

    def __repr__(self) -> str:
        return f"<Spectrum of {counted(len(self), 'peak')}, base m/z {self.base_peak}>"


def _unpickled(mz: bytes, intensity: bytes) -> Spectrum:
    return Spectrum._trusted(np.frombuffer(mz), np.frombuffer(intensity))


def _numbers(given: ArrayLike) -> Floats:
    try:
        return np.array(given, dtype=np.float64)
    except TypeError, ValueError:
        raise InputError("the m/z and the intensities of a spectrum must be numbers") from None


def _check(spectrum: Spectrum) -> None:
    mz, intensity = spectrum.mz, spectrum.intensity
    if mz.ndim != 1 or mz.shape != intensity.shape:
        raise InputError("a spectrum needs one intensity for each m/z")
    if not len(mz):
        raise InputError("the spectrum is empty: it has no peaks")
    if len(mz) > MAX_PEAKS:
        raise InputError(f"{len(mz):,} peaks is past the limit of {MAX_PEAKS:,} a spectrum")
    lowest, highest, strongest = spectrum.extent
    if isnan(highest):
        raise InputError("an m/z is not a number")
    if highest > MAX_MZ:
        raise InputError(f"m/z {highest:g} is past the limit of {MAX_MZ:,}")
    if lowest < LOWEST_MZ:
        raise InputError(f"m/z {lowest:g} is impossible: m/z starts at 1")
    if not (intensity.item(intensity.argmin()) >= 0 and strongest < np.inf):
        at = np.flatnonzero(~(np.isfinite(intensity) & (intensity >= 0)))[0]
        raise InputError(f"intensity {intensity[at]:g} at m/z {mz[at]:g} is out of range")
    if strongest == 0:
        raise InputError("the spectrum is empty: every intensity is 0, so it has no base peak")
