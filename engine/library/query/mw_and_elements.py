"""What the operator may state of an unknown's weight and composition."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints, Mask
from engine.errors import InputError, quoted
from engine.formula import Formula, parse_element
from engine.library.index.blocks import read_column
from engine.library.index.snapshot import Snapshot
from engine.limits import MAX_MZ
from engine.user_input import parse_mw_range, plain

Weights = tuple[tuple[int, int], ...]
Elements = tuple[tuple[str, int], ...]
"""Each with a number of atoms."""


def parse_weights(text: str) -> Weights:
    """
    >>> parse_weights("156"), parse_weights("100 - 300"), parse_weights("156, 158")
    (((156, 156),), ((100, 300),), ((156, 156), (158, 158)))
    """
    parts = re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", plain(text)))
    return tuple(parse_mw_range(part) for part in parts if part != "0")


@dataclass(frozen=True)
class Composition:
    """`C2H6O` is that formula. `C,H,O,CL2` allows only those elements, with at least two Cl.

    `CL2,` asks for at least two Cl, and its closing comma leaves the other elements free.
    """

    least: dict[str, int]
    exact: bool = False
    others_free: bool = False

    @staticmethod
    def parse(typed: str) -> Composition | None:
        text = plain(typed)
        if "," not in text:
            return Composition(dict(Formula.parse(text).elements), exact=True) if text else None
        others_free, least = text.endswith(","), {}
        for part in filter(None, (part.strip() for part in text.split(","))):
            found = re.fullmatch(r"([A-Za-z]{1,2}) *(\d{0,4})", part)
            if not found:
                raise InputError(
                    f"{quoted(part)} is not an element with its least count, as CL2 is"
                )
            least[parse_element(found[1])] = int(found[2] or others_free)
        return Composition(least, others_free=others_free)

    def allows(self, formula: Formula) -> bool:
        counts = formula.elements
        if self.exact:
            return dict(counts) == self.least
        enough = all(counts[element] >= count for element, count in self.least.items())
        return enough and (self.others_free or counts.keys() <= self.least.keys())


def of_weights(snapshot: Snapshot, weights: Weights) -> Mask:
    fits = np.full(len(snapshot), not weights)
    for low, high in weights:
        fits[slice(*snapshot.span_of_mw(low, high))] = True
    return fits


def of_composition(snapshot: Snapshot, composition: Composition) -> Mask:
    return _of_formulas(snapshot, composition.allows)


def parse_elements(given: str | Iterable[str]) -> Elements:
    """
    >>> parse_elements("CL2,n"), parse_elements(["Br"])
    ((('Cl', 2), ('N', 1)), (('Br', 1),))
    """
    text = given if isinstance(given, str) else ",".join(given)
    stated = Composition.parse(",".join(text.split()) + ",")
    if not stated or not stated.least or not all(stated.least.values()):
        raise InputError(f"{quoted(text)} is not a list of elements, as Cl2,N is")
    return tuple(stated.least.items())


def with_elements(snapshot: Snapshot, rows: Ints, least: Elements) -> Ints:
    fits = _of_formulas(snapshot, lambda its: all(its.elements[e] >= n for e, n in least))
    return rows[fits[rows]]


def without_elements(snapshot: Snapshot, rows: Ints, too_many: Elements) -> Ints:
    fits = _of_formulas(snapshot, lambda its: all(its.elements[e] < n for e, n in too_many))
    return rows[fits[rows]]


def _of_formulas(snapshot: Snapshot, allows: Callable[[Formula], bool]) -> Mask:
    """A record without a formula fits no statement."""

    def distinct() -> tuple[list[Formula | None], np.ndarray]:
        numbers: dict[bytes, int] = {}
        cells = read_column(snapshot.txn, "formula").splitlines()
        rows = np.array([numbers.setdefault(cell, len(numbers)) for cell in cells], int)
        return [Formula.parse(cell.decode()) if cell else None for cell in numbers], rows

    formulas, rows = snapshot.remembered("formulas", distinct)
    fits: Mask = np.array([bool(each and allows(each)) for each in formulas], bool)[rows]
    return fits


def mw_range_of(given: float | str | Sequence[float]) -> tuple[int, int]:
    """From one weight, a pair of them, or text.

    >>> mw_range_of(170), mw_range_of([100, 300]), mw_range_of("100-300")
    ((170, 170), (100, 300), (100, 300))
    """
    if isinstance(given, str):
        return parse_mw_range(given)
    try:
        low, high = np.broadcast_to(np.array(given, float), 2).tolist()
        if low > high:
            raise InputError(f"mw goes from low to high, as in ({high:g}, {low:g})")
        return int(low), int(min(high, MAX_MZ))
    except TypeError, ValueError, OverflowError:
        raise InputError(f"mw is a weight or a (low, high) pair, not {given!r:.40}") from None
