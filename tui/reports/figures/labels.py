"""Placing the labels of peaks so that they touch neither each other nor a peak."""

import math
from collections.abc import Sequence

import numpy as np

from tui.reports.figures.axes import LEFT
from tui.reports.figures.scene import SMALL, text_width

LABEL_HEIGHT = SMALL + 2
_CELLS_A_POINT = 2
_MOST_LIFT = 2


class Skyline:
    """How far from the baseline each part of a frame is taken."""

    def __init__(self, width: float) -> None:
        self._width = width
        self._taken = np.zeros(math.ceil(width * _CELLS_A_POINT) + 2)

    def _between(self, left: float, right: float) -> slice:
        return slice(int(left * _CELLS_A_POINT), int(right * _CELLS_A_POINT) + 1)

    def take(self, left: float, right: float, height: float) -> None:
        cells = self._between(left, right)
        self._taken[cells] = np.maximum(self._taken[cells], height)

    def place(
        self, text: str, x: float, height: float, is_major: bool = True
    ) -> tuple[float, float] | None:
        """The middle and the foot of a label on this peak; None if it has no room there.

        A major peak's label may stand wholly to one side, since it cannot be mistaken.
        """
        shifts = (0, 0.6, -0.6, 1, -1) if is_major else (0, 0.6, -0.6)
        half = text_width(text, SMALL) / 2
        for middle in (x + half * shift for shift in shifts):
            left, right = middle - half - 0.5, middle + half + 0.5
            if left < LEFT or right > self._width:
                continue
            foot = max(height, float(self._taken[self._between(left, right)].max()))
            if foot <= height + _MOST_LIFT:
                self.take(left, right, foot + LABEL_HEIGHT)
                return middle, foot
        return None


def spread(wanted: Sequence[float], gap: float, left: float, right: float) -> list[float]:
    """Places in the same rising order, `gap` apart or more, and as near as can be."""
    crowds: list[list[float]] = []
    for number, x in enumerate(wanted):
        crowds.append([x - number * gap])
        while len(crowds) > 1 and np.mean(crowds[-2]) > np.mean(crowds[-1]):
            crowds[-2:] = [crowds[-2] + crowds[-1]]
    last = right - (len(wanted) - 1) * gap
    starts = [min(max(float(np.mean(crowd)), left), last) for crowd in crowds for _ in crowd]
    return [start + number * gap for number, start in enumerate(starts)]
