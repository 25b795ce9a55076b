"""What a match factor is worth, in %: by the paper, and as measured on MassBank."""

from bisect import bisect_left

from engine.library.query.mw_and_elements import Weights

FS_UP_TO = (40, 50, 60, 70, 80, 100)
ANALOGUE = (34, 62, 67, 84, 94, 96)
ANALOGUE_BY_MW = {
    (25, 117): (23.5, 57.5, 68.5, 76, 90, 91),
    (118, 187): (43.3, 62.5, 57.5, 82.7, 96, 100),
    (188, 500): (34.4, 70.1, 87.5, 96, 100, 100),
}
MEASURED_ANALOGUE = (17, 18, 24, 33, 41, 76)
"""From benchmarks/poisk.py, which defines an analogue."""


def band_of(fs: float) -> int:
    return bisect_left(FS_UP_TO, round(fs))


def analogue_by_mw(fs: float, weights: Weights) -> float | None:
    """None unless all the stated weights lie in one of the paper's three ranges."""
    for (least, most), chances in ANALOGUE_BY_MW.items():
        if weights and all(least <= low and high <= most for low, high in weights):
            return chances[band_of(fs)]
    return None


def first_is_the_compound(fs: float, weights: Weights) -> float | None:
    """For mode 1. The paper has no figure for an FS of 40 or less."""
    is_stated = len({mw for span in weights for mw in span}) == 1
    if round(fs) > 80:
        return 93.5 if is_stated else 87.5
    if round(fs) > 40:
        return 80 if is_stated else 58
    return None
