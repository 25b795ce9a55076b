"""The report's study of the seven filters: what each removes, costs and loses."""

from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from engine.arrays import Ints
from engine.search.classic.presearch import FILTERS, Presearch


@dataclass
class FilterTotals:
    """Summed over the searches."""

    name: str
    met: int = 0
    """References that reached it."""
    left: int = 0
    seconds: float = 0
    lost: int = 0
    """Searches in which it removed the last right record."""

    @property
    def share_removed(self) -> float:
        return 1 - self.left / self.met if self.met else 0


@dataclass
class FilterStudy:
    searches: int = 0
    filters: list[FilterTotals] = field(default_factory=lambda: [*map(FilterTotals, FILTERS)])

    def add(self, presearch: Presearch, right: Ints) -> None:
        self.searches += 1
        met, stages = len(presearch.snapshot) - len(presearch.snapshot.hidden), presearch.stages()
        for totals in self.filters:
            start = perf_counter()
            rows = next(stages)
            totals.seconds += perf_counter() - start
            totals.met += met
            totals.left += len(rows)
            kept = right[np.isin(right, rows)]
            totals.lost += bool(len(right)) and not len(kept)
            met, right = len(rows), kept
