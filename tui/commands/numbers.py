"""Options that take a number, typed as people type one."""

import math
from typing import Any

import click

from engine.errors import quoted
from engine.user_input import number_or_none, plain


class Number(click.FloatRange):
    """It may have a decimal comma, and may be followed by its `unit`."""

    def __init__(self, least: float, most: float | None = None, unit: str = "") -> None:
        super().__init__(least, most)
        self.unit = unit

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return _within(self, plain(str(value)).removesuffix(self.unit), is_whole=False)


class Whole(click.IntRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return int(_within(self, str(value), is_whole=True))


def _within(limits: Number | Whole, text: str, is_whole: bool) -> float:
    least, most = limits.min or 0, math.inf if limits.max is None else limits.max

    def is_possible(number: float) -> bool:
        return least <= number <= most and (number.is_integer() or not is_whole)

    number = number_or_none(text, is_possible)
    if number is None or not is_possible(number):
        bounds = f"of {least:,} or more" if limits.max is None else f"from {least:,} to {most:,}"
        limits.fail(f"it must be a {'whole ' * is_whole}number {bounds}, not {quoted(text)}")
    return number
