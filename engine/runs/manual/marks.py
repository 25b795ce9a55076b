"""The times that an operator marks in a run, and the spectrum that they give."""

import re
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError, quoted
from engine.runs.run import Run, Span
from engine.spectrum import Spectrum
from engine.user_input import number_or_none, plain, possible_minutes

_SLACK_MINUTES = 0.01
"""A run's ends are printed to this precision."""


class Marks(NamedTuple):
    """A peak's range, and any ranges of background. A range may be one moment."""

    peak: Span
    backgrounds: tuple[Span, ...] = ()

    @classmethod
    def at(cls, minutes: float) -> Marks:
        return cls(Span(minutes, minutes))

    def text(self, decimals: int = 3) -> str:
        """As `parse_marks` reads it."""
        peak, *backgrounds = (
            "-".join(dict.fromkeys(f"{minutes:.{decimals}f}" for minutes in each))
            for each in (self.peak, *self.backgrounds)
        )
        return f"{peak} : {', '.join(backgrounds)}" if backgrounds else peak

    def require_within(self, run: Span) -> None:
        for minutes in (each for span in (self.peak, *self.backgrounds) for each in span):
            if not run.first - _SLACK_MINUTES <= minutes <= run.last + _SLACK_MINUTES:
                raise InputError(f"{minutes:g} is not a time of this run, {run}")

    def scans(self, run: Run) -> tuple[int, int]:
        """The peak's first and last."""
        return run.scan_at(self.peak.first), run.scan_at(self.peak.last)

    def background_scans(self, run: Run) -> Ints:
        spans = (range(run.scan_at(a), run.scan_at(b) + 1) for a, b in self.backgrounds)
        return np.array(sorted({scan for each in spans for scan in each}), int)


def parse_marks(text: str) -> Marks:
    """
    >>> parse_marks("3.10-3.00 : 2.9, 3.2-3.25").text(2)
    '3.00-3.10 : 2.90, 3.20-3.25'
    """

    def span(word: str) -> Span:
        ends = [number_or_none(each, possible_minutes) for each in word.split("-")]
        known = [each for each in ends if each is not None]
        if len(known) != len(ends) or len(ends) > 2:
            raise InputError(
                f"{quoted(text)} is not a time or a range in minutes, with any backgrounds after "
                "a colon, as in 3.00-3.10 : 2.90-2.95, 3.20-3.25"
            )
        return Span(min(known), max(known))

    peak, _, rest = re.sub(r"\s*[-–~]\s*", "-", plain(text)).partition(":")
    backgrounds = re.split(r"[;,]\s+|[;\s]+|,(?=\d+\.)", rest.strip())
    return Marks(span(peak.strip()), tuple(span(each) for each in backgrounds if each))


def background_of(times: Floats, signal: Floats, at: Floats) -> Floats:
    """At the times `at`, from the background's own `times` and `signal`, which has a row for each.

    It is a straight line if they lie on both sides, and else level.
    """
    middle, level = times.mean(), signal.mean(axis=0, dtype=float)
    is_around = times.min() < at.mean() < times.max()
    slope = (times - middle) @ signal / ((times - middle) ** 2).sum() if is_around else 0 * level
    line: Floats = level + np.multiply.outer(at - middle, slope)
    return line


def difference(run: Run, marks: Marks) -> Spectrum | None:
    """The average of the peak's scans, less the background. None if nothing is left."""
    (first, last), behind = marks.scans(run), marks.background_scans(run)
    heights = run.intensity[first : last + 1].mean(axis=0, dtype=float)
    if len(behind):
        middle = run.times[first : last + 1].mean(keepdims=True)
        heights -= background_of(run.times[behind], run.intensity[behind], middle)[0]
    # What rounding leaves of an ion that is taken from itself is no peak.
    return run.spectrum_of(heights * (heights > 1e-9 * run.tic[first : last + 1].max()))
