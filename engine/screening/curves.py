"""A calibration curve: a weighted line or parabola through the responses of standards."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, quoted

_POWERS = {"none": 0, "1/x": 1, "1/x2": 2}
WEIGHTINGS = tuple(_POWERS)
RESIDUAL_LIMIT = 20
"""In %: how far a standard may read from its stated amount."""
ROUNDING = 1e-6
"""An amount within this share of a limit counts as at it."""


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
    is_quadratic: bool = False
    checksums: dict[str, str] = field(default_factory=dict, compare=False)
    """Of the standards' runs, by their files."""
    fitted: str = field(default="", compare=False)
    """When, and from which table."""

    def __post_init__(self) -> None:
        if not self.points:
            raise InputError("no standard gives it a point")
        if not all(1e-30 < value < 1e30 for each in self.points for value in each[:2]):
            raise InputError("a curve's amounts and responses must be above 0, and under 1e30")
        if min(self._slope_at(self.low), self._slope_at(self.high)) <= self._flat:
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

    @property
    def bends(self) -> bool:
        """A parabola needs a level more than it has terms, or it would go through any points."""
        return self.is_quadratic and self._levels > 2 + self.has_intercept

    @property
    def _levels(self) -> int:
        return len({each.amount for each in self.points})

    @property
    def _powers(self) -> range:
        return range(0 if self.has_intercept else 1, 3 if self.bends else 2)

    @property
    def _flat(self) -> float:
        """A slope that is only rounding."""
        return 1e-12 * max(each.response for each in self.points) / self.high

    def _weight(self, amount: float) -> float:
        return float(amount ** -_POWERS[self.weighting])

    @cached_property
    def _terms(self) -> dict[int, float]:
        """By the power of the amount. It is fitted on a scale of 1, to keep all the digits."""
        x, y = np.array([each[:2] for each in self.points]).T
        roots = np.sqrt([self._weight(each / self.high) for each in x])
        table = (x[:, None] / self.high) ** np.array(self._powers) * roots[:, None]
        found = np.linalg.lstsq(table, y * roots)[0].tolist()
        return {n: each / self.high**n for n, each in zip(self._powers, found, strict=True)}

    @property
    def intercept(self) -> float:
        return self._terms.get(0, 0.0)

    @property
    def slope(self) -> float:
        return self._terms[1]

    @property
    def curvature(self) -> float:
        """The factor of the amount's square; 0 for a straight line."""
        return self._terms.get(2, 0.0)

    def _slope_at(self, amount: float) -> float:
        return self.slope + 2 * self.curvature * amount

    @property
    def _left(self) -> float:
        """The weighted sum of the squared residuals."""
        return math.fsum(
            self._weight(x) * (y - self.response_at(x)) ** 2 for x, y, _ in self.points
        )

    @property
    def r_squared(self) -> float | None:
        """Weighted. None if there are so few levels that the line cannot miss them."""
        if self._levels <= len(self._powers):
            return None
        weights, responses = np.array([(self._weight(x), y) for x, y, _ in self.points]).T
        middle = np.average(responses, weights=weights) if self.has_intercept else 0
        return 1 - self._left / float(weights @ (responses - middle) ** 2)

    def scatter_at(self, amount: float) -> float | None:
        """The standard deviation of a reading there, from the residuals. None if there are none."""
        if (free := len(self.points) - len(self._powers)) < 1:
            return None
        within = min(max(amount, self.low), self.high)
        return math.sqrt(self._left / free / self._weight(within)) / self._slope_at(within)

    @property
    def lod(self) -> float | None:
        """The limit of detection by ICH Q2: 3.3 residual standard deviations, over the slope."""
        return (scatter := self.scatter_at(self.low)) and 3.3 * scatter

    @property
    def loq(self) -> float | None:
        """The limit of quantification, likewise with 10."""
        return (scatter := self.scatter_at(self.low)) and 10 * scatter

    def response_at(self, amount: float) -> float:
        """Outside its standards a parabola goes on straight, so that it never turns back."""
        within = min(max(amount, self.low), self.high)
        on_it = self.intercept + (self.slope + self.curvature * within) * within
        return on_it + self._slope_at(within) * (amount - within)

    def amount_at(self, response: float) -> float:
        within = min(max(response, self.response_at(self.low)), self.response_at(self.high))
        # From the lowest standard, in the form that loses no digits as the curvature vanishes.
        slope, rise = self._slope_at(self.low), within - self.response_at(self.low)
        amount = self.low + 2 * rise / (slope + math.sqrt(slope**2 + 4 * self.curvature * rise))
        return amount + (response - within) / self._slope_at(amount)

    def residual(self, point: Point) -> float:
        """How far the standard reads from its stated amount, in %."""
        return 100 * (self.amount_at(point.response) / point.amount - 1)

    @property
    def fits_poorly(self) -> bool:
        return any(abs(self.residual(each)) > RESIDUAL_LIMIT for each in self.points)
