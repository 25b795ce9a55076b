"""The references that the operator's statements leave in a search."""

import numpy as np

from engine.arrays import Mask
from engine.library.index.snapshot import Snapshot
from engine.library.query.mw_and_elements import (
    Elements,
    of_weights,
    with_elements,
    without_elements,
)
from engine.search.settings import SearchSettings


def of_elements(snapshot: Snapshot, settings: SearchSettings) -> Mask | None:
    """By row; None if no element is required or forbidden."""

    def fitting() -> Mask:
        rows = with_elements(snapshot, np.arange(len(snapshot)), settings.has)
        fits = np.zeros(len(snapshot), bool)
        fits[without_elements(snapshot, rows, settings.without)] = True
        return fits

    stated = stated_elements(settings)
    return snapshot.remembered(f"rows {stated}", fitting) if stated else None


def allowed_rows(snapshot: Snapshot, settings: SearchSettings) -> Mask | None:
    """By both the elements and the MW range; None if all are."""
    fits = of_elements(snapshot, settings)
    if not settings.mw:
        return fits
    in_range = of_weights(snapshot, (settings.mw,))
    return in_range if fits is None else in_range & fits


def stated_elements(settings: SearchSettings) -> str:
    """
    >>> stated_elements(SearchSettings(has="cl2,N", without="S"))
    'with Cl2,N and without S'
    """
    sides = (("with", settings.has), ("without", settings.without))
    return " and ".join(f"{word} {_written(elements)}" for word, elements in sides if elements)


def _written(elements: Elements) -> str:
    return ",".join(f"{symbol}{count}" if count > 1 else symbol for symbol, count in elements)
