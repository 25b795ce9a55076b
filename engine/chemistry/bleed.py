"""The siloxane ions that a column or a septum adds to a spectrum."""

from collections.abc import Mapping

_MAIN_IONS = (207, 221, 281, 355, 429, 503)
_LESSER_IONS = (
    73,
    96,
    133,
    147,
    163,
    177,
    191,
    193,
    249,
    253,
    265,
    267,
    295,
    327,
    331,
    341,
    405,
    415,
)
_STRONGEST_IONS = (207, 281)
_ISOTOPES = (1, 2, 3)
_SEEN = 0.01


def is_bleed(peaks: Mapping[int, float], ions: list[int], mass: int) -> bool:
    """Whether bleed explains all these ions, in the spectrum of a compound of this mass.

    A silyl derivative may have one of bleed's main ions, but it has others of its own too.
    """
    tallest = max(ions, key=peaks.__getitem__, default=0)
    seen = [mz for mz in _MAIN_IONS if peaks.get(mz, 0) >= _SEEN * max(peaks.values())]
    is_methyl_loss = tallest == mass + 72 - 15
    if tallest not in seen or (len(seen) < 2 and (tallest != 207 or is_methyl_loss)):
        return False
    if max(peaks.get(mz, 0) for mz in _STRONGEST_IONS) < peaks[tallest] / 2:
        return False
    known = (*_MAIN_IONS, *_LESSER_IONS)
    return all(
        mz in known or any(mz - n in known and peaks.get(mz - n, 0) > peaks[mz] for n in _ISOTOPES)
        for mz in ions
    )
