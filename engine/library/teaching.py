"""Spectra made from a library's records, to show how a search works. Their names say so."""

from engine.record import Entry, Record
from engine.spectrum import Spectrum


def blend_of(first: Record, second: Record, share: float) -> Entry:
    """Two spectra added, of which the first has that `share` of the ion current."""
    peaks: dict[float, float] = {}
    for record, part in ((first, share), (second, 1 - share)):
        own = record.spectrum.unit.by_mz()
        scale = part / sum(own.values())
        for mz, intensity in own.items():
            peaks[mz] = peaks.get(mz, 0) + intensity * scale
    tallest = max(peaks.values())
    return Entry(
        spectrum=Spectrum.from_peaks({mz: 1000 * i / tallest for mz, i in peaks.items()}),
        names=(f"SIMULATED BLEND: {share:.0%} {first.name}, {1 - share:.0%} {second.name}",),
        comment=f"Not measured: the sum of the library's records {first.key} and {second.key}",
    )


def altered_copy(record: Record, mz: int, intensity: int) -> Entry:
    """With one peak changed, on a scale of 1000."""
    peaks = record.spectrum.rounded()
    change = f"M/Z {mz} FROM {peaks.get(mz, 0)} TO {intensity}"
    changed = {at: height for at, height in (peaks | {mz: intensity}).items() if height}
    return Entry(
        spectrum=Spectrum.from_peaks(changed.items()),
        names=(f"ALTERED {record.name}: {change}",),
        formula=record.formula,
        comment=f"Not measured: a copy of {record.key} with one peak changed",
    )
