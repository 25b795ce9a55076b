"""Writing AMDIS's MSL libraries. The reader of MSP reads them."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from engine.formats.metadata import named_fields
from engine.problems import MslsWarning
from engine.record import Entry
from engine.spectrum import FULL_SCALE, Spectrum, round_half_up

_LABELS = {
    "Name": "NAME",
    "Formula": "FORM",
    "CAS#": "CASNO",
    "RetentionIndex": "RI",
    "Comments": "COMMENT",
}
_PAIRS_A_LINE = 5
_BASE_PEAK = 9999
LOSES = f"MSL holds whole numbers, so any other peaks are binned and scaled to {_BASE_PEAK}"


def write(entries: Iterable[Entry]) -> Iterator[str]:
    warned = False
    for entry, fields in named_fields(entries):
        spectrum = entry.spectrum
        if (np.concatenate([spectrum.mz, spectrum.intensity]) % 1).any():
            spectrum = _in_whole_numbers(spectrum)
            if not warned:
                warnings.warn(LOSES, MslsWarning, stacklevel=2)
            warned = True
        pairs = [f"({mz:3.0f} {height:4.0f})" for mz, height in sorted(spectrum.peaks)]
        lines = [f"{_LABELS.get(label, label)}: {value}" for label, value in fields]
        lines.append(f"NUM PEAKS: {len(pairs)}")
        lines += [
            " ".join(pairs[at : at + _PAIRS_A_LINE]) for at in range(0, len(pairs), _PAIRS_A_LINE)
        ]
        yield "\n".join(lines) + "\n\n"


def _in_whole_numbers(spectrum: Spectrum) -> Spectrum:
    mz, intensity = spectrum.unit
    whole = round_half_up(intensity * _BASE_PEAK / FULL_SCALE)
    return Spectrum(mz[whole > 0], whole[whole > 0])
