"""A result as one would write it in a report."""

import math
from typing import TYPE_CHECKING

from engine.screening.curves import ROUNDING
from engine.screening.targets import Target

if TYPE_CHECKING:
    from engine.screening.grading import GradedTarget

_ROUGH_FROM = 0.05
"""If the standards scatter by this share of a value, its third figure means nothing."""


def reporting_limit(target: Target) -> float | None:
    """As an amount: its lowest standard, or the list's `loq` if that is higher."""
    return max(target.curve.low if target.curve else 0, target.loq or 0) or None


def is_quantified(graded: GradedTarget) -> bool:
    """Whether it is reported as a plain number."""
    return graded.amount is not None and reported(graded)[:1].isdigit()


def reported(graded: GradedTarget) -> str:
    target, amount, flags = graded.target, graded.amount, {each.name for each in graded.flags}
    factor = graded.injection.factor if graded.injection else 1

    def with_unit(number: str) -> str:
        return f"{number} {graded.concentration_unit}".strip()

    limit = reporting_limit(target)
    under = f"<{with_unit(_limit_text(limit * factor))}" if limit else ""
    is_under = bool(limit and amount is not None and amount < limit * (1 - ROUNDING))
    # A standard or a QC at an end of the range reads outside it every other time.
    row, curve = graded.injection, target.curve
    known = row.known.get(target.name, 0) / factor if row and row.type != "sample" else 0
    is_known = bool(curve and curve.low * (1 - ROUNDING) <= known <= curve.high * (1 + ROUNDING))
    if not graded.judged:
        return graded.absence
    if "no internal standard" in flags:
        return "no result"
    if not graded.peak or (graded.grade == "I" and is_under):
        return f"not detected ({under})" if under else "not detected"
    if graded.grade == "I":
        return "not confirmed"
    if amount is None:
        return "detected"
    if target.curve and "above range" in flags and not is_known:
        highest = max(0, target.curve.high - (graded.blank or 0) * ("blank subtracted" in flags))
        return f">{with_unit(_limit_text(highest * factor))}"
    if is_under and not is_known:
        return under
    scatter = target.curve.scatter_at(amount) if target.curve else None
    text = with_unit(rounded_to(amount * factor, 2 if (scatter or 0) > _ROUGH_FROM * amount else 3))
    return f">{text}" if "saturated" in flags else text


def rounded_to(value: float, figures: int) -> str:
    """
    >>> rounded_to(2.2, 3), rounded_to(12345, 3), rounded_to(0.09996, 2), rounded_to(0, 3)
    ('2.20', '12300', '0.10', '0')
    """
    if not (value := float(f"{value:.{figures}g}")):
        return "0"
    return f"{value:.{max(0, figures - 1 - math.floor(math.log10(abs(value))))}f}"


def _limit_text(limit: float) -> str:
    """
    >>> [_limit_text(each) for each in (0.4, 2, 12.5, 0.70588, 200)]
    ['0.4', '2.0', '12.5', '0.706', '200']
    """
    whole, _, decimals = rounded_to(limit, 3).partition(".")
    decimals = decimals.rstrip("0") or ("0" if len(whole) == 1 else "")
    return f"{whole}.{decimals}".removesuffix(".")
