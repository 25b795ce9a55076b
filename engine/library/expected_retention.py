"""A compound's expected retention index on non-polar phases. See docs/retention.md."""

from collections.abc import Iterable, Sequence
from math import hypot
from statistics import median

import numpy as np

from engine.compound import CompoundFacts, ExpectedIndex
from engine.library.codec import INDEX_SOURCES
from engine.library.listed_indices import Listing, Replicates, stored_listings
from engine.library.transaction import Transaction
from engine.record import Entry

OWN_RI = np.dtype([("measured", "<f4"), ("estimate", "<f4"), ("sd", "<f4"), ("source", "u1")])

_BY_DEFINITION = 3  # only an n-alkane's estimate is surer than this
_MAD_TO_SD = 1.4826


def own_ri_cell(entry: Entry, facts: CompoundFacts) -> bytes:
    estimate = facts.estimated_ri
    alkane = [index for index in entry.retention if index.scale == "alkane"]
    values = [index.value for index in alkane if (index.phase or "").endswith("non-polar")]
    if estimate and not values:
        values = [each.value for each in alkane if not each.phase and _agrees(each.value, estimate)]
    value, uncertainty, source = estimate or (0, 0, "structure")
    measured = median(values) if values else 0
    return np.array((measured, value, uncertainty, INDEX_SOURCES.index(source)), OWN_RI).tobytes()


def expected_among(txn: Transaction, replicates: Replicates) -> ExpectedIndex | None:
    """Of one compound, given the cells of its records. A user's table has the first word."""
    estimate = estimate_among(replicates)
    if estimate and estimate.uncertainty < _BY_DEFINITION:
        return estimate
    if listed := usable_values(stored_listings(txn).of(replicates), estimate):
        return _measured(listed)
    if not (values := [value for value, *_ in _own(replicates) if value]):
        return estimate
    measured = _measured(values)
    if not estimate:
        return measured
    # Far from the estimate, the records' index may be of another peak, or on another scale.
    excess = max(abs(measured.value - estimate.value) - 3 * estimate.uncertainty, 0)
    return measured._replace(uncertainty=hypot(measured.uncertainty, excess / 2))


def estimate_among(replicates: Replicates) -> ExpectedIndex | None:
    """The surest of the records' estimates."""
    estimates = [(sd, value, source) for _, value, sd, source in _own(replicates) if value]
    if not estimates:
        return None
    uncertainty, value, source = min(estimates)
    return ExpectedIndex(value, uncertainty, INDEX_SOURCES[source])


def usable_values(listings: Iterable[Listing], estimate: ExpectedIndex | None) -> list[float]:
    values: list[float] = []
    for each in listings:
        values += each.non_polar
        values += (value for value in each.unstated if not estimate or _agrees(value, estimate))
    return values


def _own(replicates: Replicates) -> list[tuple[float, float, float, int]]:
    return list(np.frombuffer(b"".join(cells["own_ri"] for cells in replicates), OWN_RI).tolist())


def _agrees(value: float, estimate: ExpectedIndex) -> bool:
    """However unsure the estimate, a polar phase's index is too far above it."""
    allowed = 50 + 3 * estimate.uncertainty
    return -allowed <= value - estimate.value <= min(allowed, 0.2 * estimate.value)


def _measured(values: Sequence[float]) -> ExpectedIndex:
    middle = median(values)
    spread = _MAD_TO_SD * median(abs(value - middle) for value in values)
    # Even replicates that agree were measured on another column and programme than the user's.
    between_laboratories = 6 + (middle / 480) ** 2
    return ExpectedIndex(middle, hypot(between_laboratories, spread), "measured")
