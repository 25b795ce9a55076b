"""The m/z at which a spectrum says anything."""

import re
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints, Mask
from engine.errors import InputError, quoted
from engine.limits import MAX_MZ
from engine.spectrum import Spectrum
from engine.user_input import plain

_MASS = r"(\d{1,5})"


@dataclass(frozen=True)
class Scanned:
    """A limit that is not known is None."""

    low: int | None = None
    high: int | None = None
    ignored: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.low or self.high or self.ignored)

    def keeps(self, mz: Ints) -> Mask:
        inside: Mask = (mz >= (self.low or 0)) & (mz <= (self.high or MAX_MZ))
        return inside & ~np.isin(mz, self.ignored) if self.ignored else inside

    def cut(self, spectrum: Spectrum) -> Spectrum | None:
        """None if no peak is left."""
        mz, heights = spectrum.unit
        kept = self.keeps(mz)
        if kept.all():
            return spectrum
        return Spectrum(mz[kept], heights[kept]) if kept.any() else None

    def __str__(self) -> str:
        """Such as "m/z 40-200 without 73, 147"."""
        span = f"m/z {self.low}-{self.high}" if self.low and self.high else "every m/z"
        return f"{span} without {', '.join(map(str, self.ignored))}" if self.ignored else span

    def with_stated(self, span: tuple[int, int] | None, ignored: tuple[int, ...]) -> Scanned:
        low, high = span or (self.low, self.high)
        return Scanned(low, high, ignored)


def parse_scanned(given: object) -> tuple[int, int]:
    """
    >>> parse_scanned("m/z 40 - 200"), parse_scanned((35, 450))
    ((40, 200), (35, 450))
    """
    found = re.fullmatch(rf"{_MASS} ?(?:-|,|to) ?{_MASS}", _bare(given))
    if not (found and 0 < int(found[1]) < int(found[2]) <= MAX_MZ):
        raise InputError(
            f"{quoted(str(given))} is not a range of whole m/z, the lower first, such as 40-200"
        )
    return int(found[1]), int(found[2])


def parse_ions(given: object) -> tuple[int, ...]:
    """
    >>> parse_ions("147, 73-75"), parse_ions([28, 32])
    ((73, 74, 75, 147), (28, 32))
    """
    ions: set[int] = set()
    for part in filter(None, re.split(r"[,; ]+", re.sub(" ?- ?", "-", _bare(given)))):
        found = re.fullmatch(rf"{_MASS}(?:-{_MASS})?", part)
        if not (found and 0 < int(found[1]) <= int(found[2] or found[1]) <= MAX_MZ):
            raise InputError(f"{quoted(str(given))} is not a list of whole m/z, such as 73,147")
        ions.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return tuple(sorted(ions))


def _bare(given: object) -> str:
    return plain(str(given)).lower().strip("()[]{}").removeprefix("m/z").strip()
