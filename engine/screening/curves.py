"""A calibration curve: a weighted straight line through the responses of standards."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from engine.errors import InputError, quoted

_POWERS = {"none": 0, "1/x": 1, "1/x2": 2}
WEIGHTINGS = tuple(_POWERS)
RESIDUAL_LIMIT = 20
"""In %: how far a standard may read from its stated amount."""


def parse_weighting(text: str) -> str:
    """
    >>> parse_weighting("1/X^2"), parse_weighting("")
    ('1/x2', 'none')
    """
    word = "".join(str(text).lower().replace("²", "2").replace("^", "").split()) or "none"
    if word not in _POWERS:
        raise InputError(f"the weighting is one of {', '.join(WEIGHTINGS)}, not {quoted(word)}")
    return word


class Point(NamedTuple):
    amount: float
    response: float
    """Q's area, over the internal standard's area for a unit amount if there is one."""
    file: str = ""


@dataclass(frozen=True)
class CalibrationCurve:
    points: tuple[Point, ...]
    weighting: str = "none"
    through_origin: bool = False
    automatic: tuple[Point, ...] = ()
    """If the operator has corrected a standard or left one out, the points as they were."""

    def __post_init__(self) -> None:
        if not self.points:
            raise InputError("no standard gives it a point")
        if not all(1e-30 < value < 1e30 for each in self.points for value in each[:2]):
            raise InputError("a curve's amounts and responses must be above 0, and under 1e30")
        if self.slope <= 0:
            raise InputError("the response does not rise with the amount")

    @property
    def without_changes(self) -> CalibrationCurve | None:
        """None if only the operator's corrections made a curve of its points."""
        try:
            return replace(self, points=self.automatic or self.points, automatic=())
        except InputError:
            return None

    @property
    def low(self) -> float:
        return min(each.amount for each in self.points)

    @property
    def high(self) -> float:
        return max(each.amount for each in self.points)

    @property
    def has_intercept(self) -> bool:
        """One level cannot fix both slope and intercept."""
        return not self.through_origin and self.low < self.high

    @cached_property
    def _weighted(self) -> list[tuple[float, float, float]]:
        return [(x ** -_POWERS[self.weighting], x, y) for x, y, _ in self.points]

    @cached_property
    def _pivot(self) -> tuple[float, float]:
        """The point that the line must pass through: the weighted mean, or the origin."""
        if not self.has_intercept:
            return 0, 0
        total = math.fsum(w for w, _, _ in self._weighted)
        return (
            math.fsum(w * x for w, x, _ in self._weighted) / total,
            math.fsum(w * y for w, _, y in self._weighted) / total,
        )

    @cached_property
    def slope(self) -> float:
        x0, y0 = self._pivot
        spread = math.fsum(w * (x - x0) ** 2 for w, x, _ in self._weighted)
        return math.fsum(w * (x - x0) * (y - y0) for w, x, y in self._weighted) / spread

    @property
    def intercept(self) -> float:
        return self._pivot[1] - self.slope * self._pivot[0]

    @property
    def r_squared(self) -> float | None:
        """Weighted. None if there are so few levels that the line cannot miss them."""
        if len({each.amount for each in self.points}) <= 1 + self.has_intercept:
            return None
        left = math.fsum(w * (y - self.response_at(x)) ** 2 for w, x, y in self._weighted)
        return 1 - left / math.fsum(w * (y - self._pivot[1]) ** 2 for w, _, y in self._weighted)

    def response_at(self, amount: float) -> float:
        return self.intercept + self.slope * amount

    def amount_at(self, response: float) -> float:
        return (response - self.intercept) / self.slope

    def residual(self, point: Point) -> float:
        """How far the standard reads from its stated amount, in %."""
        return 100 * (self.amount_at(point.response) / point.amount - 1)

    @property
    def fits_poorly(self) -> bool:
        return any(abs(self.residual(each)) > RESIDUAL_LIMIT for each in self.points)
