"""The sign of chemical ionisation in a spectrum whose record does not say how it was made."""

import re

from engine.chemistry.isotope_labels import labels_in_name
from engine.record import Entry

_ONE_DEUTERIUM = re.compile(r"\([\d,']+-D\)|deuteri?o", re.I)
_LEAST_SHARE = 0.5


def is_protonated(entry: Entry, mw: int) -> bool:
    """Whether M+1 rules its cluster and is among the tallest peaks, as it hardly is under EI.

    Ask only of a compound that is no derivative: under its parent's formula, M+1 means nothing.
    """
    mz, intensity = entry.spectrum.mz, entry.spectrum.intensity
    tall = intensity >= _LEAST_SHARE * entry.spectrum.extent.tallest
    if max(mz[tall].tolist()) < mw + 0.6:
        return False
    cluster = tall & (mz > mw - 1.4) & (mz < mw + 2.6)
    if not cluster.any() or not 0.6 < mz[cluster][intensity[cluster].argmax()] - mw < 1.6:
        return False
    return not (labels_in_name(entry) or _ONE_DEUTERIUM.search(entry.name or ""))
