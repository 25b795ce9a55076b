"""The DFTPP check of the 1986 report, and the repeatability of repeated measurements."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.record import Entry
from engine.spectrum import Spectrum

GREATEST_VARIATION = 0.09
_MAIN_PEAK = 50


@dataclass(frozen=True)
class TuneCheck:
    name: str
    base_peak: int
    ratio_275: float | None
    """Over m/z 442; None without that."""
    height_443: float

    @property
    def faults(self) -> list[str]:
        faults = (
            [] if self.base_peak in (198, 442) else [f"base peak {self.base_peak}, not 442 or 198"]
        )
        if self.ratio_275 is None:
            faults.append("no m/z 442")
        elif not 0.1 <= round(self.ratio_275, 9) <= 0.3:
            faults.append(f"m/z 275 is {self.ratio_275:.1%} of 442, not 10 to 30%")
        return faults if self.height_443 else [*faults, "no m/z 443"]


@dataclass(frozen=True)
class Repeatability:
    mz: int
    mean: float
    deviation: float

    @property
    def variation(self) -> float:
        return self.deviation / self.mean

    @property
    def passed(self) -> bool:
        return self.variation <= GREATEST_VARIATION


def check_tune(entry: Entry) -> TuneCheck:
    peaks = entry.spectrum.unit.by_mz()
    ratio = peaks.get(275, 0) / peaks[442] if 442 in peaks else None
    base = max(peaks, key=lambda mz: (peaks[mz], mz))
    return TuneCheck(entry.name or "UNKNOWN", base, ratio, peaks.get(443, 0))


def repeatability(spectra: Sequence[Spectrum]) -> list[Repeatability]:
    """Of each peak whose mean is 5 % or more; empty for a single spectrum."""
    if len(spectra) < 2:
        return []
    table = np.zeros((len(spectra), max(each.unit.mz[-1] for each in spectra) + 1))
    for row, each in zip(table, spectra, strict=True):
        row[each.unit.mz] = each.unit.intensity
    means, deviations = table.mean(axis=0), table.std(axis=0, ddof=1)
    return [
        Repeatability(int(mz), float(means[mz]), float(deviations[mz]))
        for mz in np.flatnonzero(means >= _MAIN_PEAK)
    ]
