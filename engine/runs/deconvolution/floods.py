"""A solvent that floods the ion source: a plateau, across which its ions rise and fall apart."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Mask
from engine.runs.deconvolution.profiles import Profile
from engine.runs.integration import likeness

_LEAST_WIDTHS = 3.5
_STEEP = 0.75
"""Its width at half height over that at its foot. A Gaussian peak has 0.6."""
_FOOT = 0.15
_SAME_ENDS = 0.9
_THROUGHOUT = 0.15
"""An ion is the plateau's if its median there is this share of its height."""


def with_floods(profiles: list[Profile], table: Floats, cut: Mask, width: float) -> list[Profile]:
    """One profile takes the place of all that are made of a plateau's own ions."""
    for body, foot in _plateaus(table, cut, width):
        usual, highest = np.median(table[body], axis=0), table[body].max(axis=0)
        parts = [
            each
            for each in profiles
            if foot.start - 1 <= each.apex <= foot.stop
            and each.heights @ (usual >= _THROUGHOUT * each.heights) > each.heights.sum() / 2
        ]
        heights = np.where(usual >= _THROUGHOUT * highest, highest, usual)
        start, margin = max(0, foot.start - int(width) - 1), len(table[foot]) // 2
        total = table[start : foot.stop + margin] @ (usual > 0)
        # Its tail only falls, whatever else elutes on it.
        total[body.stop - start :] = np.minimum.accumulate(total[body.stop - start :])
        strength = max((each.strength for each in parts), default=float(highest.max()) ** 0.5)
        flood = Profile(0, 0, strength, start, total, heights, is_flood=True)
        flood.reshape(start, total)
        profiles = [flood, *(each for each in profiles if each not in parts)]
    return sorted(profiles, key=lambda each: each.apex)


def _plateaus(table: Floats, cut: Mask, width: float) -> Iterator[tuple[slice, slice]]:
    """The scans above half of each one's height, and those above its foot."""
    total, tallest = table.sum(axis=1, dtype=float), table.max(axis=1)
    free = (tallest >= tallest.max() / 2) | cut.any(axis=1)
    while free.any():
        top = int((total * free).argmax())
        body, foot = (_around(total >= share * total[top], top) for share in (0.5, _FOOT))
        scans, is_new = table[body], not (~free[body] & (total[body] > total[top])).any()
        free[body] = False
        is_cut, is_steep = cut[body].any(), len(scans) >= _STEEP * len(total[foot])
        least = _LEAST_WIDTHS / 2 if is_cut and is_steep else _LEAST_WIDTHS
        if not (is_new and (is_cut or is_steep)) or len(scans) < max(8, least * width):
            continue
        elsewhere = np.delete(total, foot)
        if not elsewhere.any() or np.median(elsewhere[elsewhere > 0]) > _FOOT * total[top]:
            continue  # it is the background, beside a stretch without ions
        front, _, back = (each.sum(axis=0) for each in np.array_split(scans, 3))
        if likeness(front, back) >= _SAME_ENDS:
            yield body, foot


def _around(holds: Mask, at: int) -> slice:
    edges = np.flatnonzero(~np.concatenate([[False], holds, [False]]))
    after = int(edges.searchsorted(at + 1))
    return slice(int(edges[after - 1]), int(edges[after]) - 1)
