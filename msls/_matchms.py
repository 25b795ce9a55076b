"""To and from the spectra of matchms."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.formats.metadata import build_entry, fields_of
from engine.record import Entry, as_entry
from engine.spectrum import Spectrum

_THEIR_LABELS = {
    "Name": "compound_name",
    "CAS#": "cas",
    "DB#": "spectrum_id",
    "Comments": "comment",
    "RetentionIndex": "retention_index",
}


def to_matchms(entries: Entry | Spectrum | Iterable[Entry | Spectrum]) -> Any:
    """Turn spectra of msls into those of the package matchms, which must be installed.

    Args:
        entries: One entry, record or spectrum; or several, such as a library.

    Returns:
        A `matchms.Spectrum`, or a list of them.
    """
    if not isinstance(entries, Entry | Spectrum):
        return [to_matchms(as_entry(each)) for each in entries]
    try:
        import matchms
    except ImportError:
        raise InputError("matchms is not installed; 'pip install matchms' installs it") from None
    entry = as_entry(entries)
    metadata: dict[str, Any] = {}
    for label, value in fields_of(entry):
        name = _THEIR_LABELS.get(label, label.lower())
        metadata[name] = f"{metadata[name]}; {value}" if name in metadata else value
    metadata.pop("synon", None)
    metadata |= {"synonyms": list(entry.names[1:])} if entry.names[1:] else {}
    metadata |= {"retention_index": entry.ri} if entry.ri else {}
    order = np.argsort(entry.spectrum.mz, kind="stable")
    # Harmonising would only complain that an EI spectrum has no precursor.
    return matchms.Spectrum(
        entry.spectrum.mz[order], entry.spectrum.intensity[order], metadata, False
    )


def from_matchms(spectra: Any) -> Any:
    """Turn spectra of the package matchms into entries, with all their metadata.

    Args:
        spectra: One `matchms.Spectrum`, or several.

    Returns:
        An `Entry`, or a list of them.
    """
    if not hasattr(spectra, "intensities"):
        if isinstance(spectra, str) or not isinstance(spectra, Iterable):
            raise InputError(f"from_matchms takes the spectra of matchms, not {spectra!r:.60}")
        return [from_matchms(each) for each in spectra]
    fields = [
        (label, str(value))
        for label, given in spectra.metadata.items()
        for value in (given if isinstance(given, list) else [given])
        if label != "num_peaks" and _is_given(value)
    ]
    return build_entry(fields, Spectrum(spectra.mz, spectra.intensities), None)


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))
