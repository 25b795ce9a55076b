"""A compound's expected retention index on non-polar phases. See docs/methods.md."""

import re
import struct
from collections.abc import Iterable, Sequence
from math import hypot
from statistics import median

from engine.compound import CompoundFacts, ExpectedIndex
from engine.library.index.listed_indices import Listing, Replicates, of_isomer, stored_listings
from engine.library.index.stereoisomers import isomers_among
from engine.library.storage.codec import INDEX_SOURCES
from engine.library.storage.transaction import Transaction
from engine.record import Entry

_OWN_RI = struct.Struct("<fffB")
_BY_DEFINITION = 3  # only an n-alkane's estimate is surer than this
_BETWEEN_STEREOISOMERS = 25
_MAD_TO_SD = 1.4826


def own_ri_cell(entry: Entry, facts: CompoundFacts) -> bytes:
    estimate = facts.estimated_ri
    alkane = [index for index in entry.retention if index.scale == "alkane"]
    values = [index.value for index in alkane if (index.phase or "").endswith("non-polar")]
    if estimate and not values:
        values = [each.value for each in alkane if not each.phase and _agrees(each.value, estimate)]
    value, uncertainty, source = estimate or (0, 0, "structure")
    measured = median(values) if values else 0
    return _OWN_RI.pack(measured, value, uncertainty, INDEX_SOURCES.index(source))


def expected_among(txn: Transaction, replicates: Replicates) -> list[ExpectedIndex | None]:
    """For each record of one compound, given their cells. A user's table has the first word."""
    estimate = estimate_among(replicates)
    listings, own = stored_listings(txn).of(replicates), [each[0] for each in _own(replicates)]
    if (estimate and estimate.uncertainty < _BY_DEFINITION) or not (listings or any(own)):
        return [estimate] * len(replicates)
    labels = isomers_among(*([x[column] for x in replicates] for column in ("inchikey", "names")))
    isomers = {label: [n for n, its in enumerate(labels) if its == label] for label in labels}
    listed = {x: of_isomer(listings, [replicates[n] for n in at]) for x, at in isomers.items()}
    claimed = {each for label, its in listed.items() if label for each in its}
    general = [each for each in listings if each not in claimed]
    # Without a count of groups, the records may be of several derivatives.
    mark = replicates[0]["structure"].partition(b"+")[2]
    may_differ = bool(mark) and not re.fullmatch(rb"(\d+[A-Z]+)+\s*", mark)

    def expected(label: bytes, value: float) -> ExpectedIndex | None:
        """For a record of the stereoisomer `label`, whose own measured index is `value` or 0.

        The first that there is of: a table's index for this isomer, a table's for no isomer in
        particular, those of this isomer's records, any for another isomer, and the estimate.
        """
        if values := usable_values(listed[label], estimate):
            return _measured(values)
        if values := usable_values(general, estimate):
            return _borrowed(_measured(values), bool(label) and len(isomers.keys() - {b""}) > 1)
        values = [own[n] for n in isomers[label] if own[n]]
        if values and (label or not listings):
            is_own = may_differ and value and (not estimate or _agrees(value, estimate))
            return _of_records(values, estimate, value if is_own else None)
        if values := usable_values(listings, estimate):
            found, stated = _measured(values), True
        elif values := list(filter(None, own)):
            found = _of_records(values, estimate)
            stated = not any(own[n] for n in isomers.get(b"", ()))
        else:
            return estimate
        return _borrowed(found, bool(label) and stated)

    cases = list(zip(labels, own, strict=True))
    by_case = {case: expected(*case) for case in set(cases)}
    return [by_case[case] for case in cases]


def _borrowed(index: ExpectedIndex, from_another_isomer: bool) -> ExpectedIndex:
    allowance = _BETWEEN_STEREOISOMERS if from_another_isomer else 0
    return index._replace(uncertainty=hypot(index.uncertainty, allowance))


def _of_records(
    values: list[float], estimate: ExpectedIndex | None, centre: float | None = None
) -> ExpectedIndex:
    """Values that lie far apart are of different peaks, and one between them would fit neither."""

    def near(value: float) -> list[float]:
        return [each for each in values if abs(each - value) <= 50 + 0.03 * value]

    likely = estimate.value if estimate else median(values)
    kept = near(centre or max(values, key=lambda x: (len(near(x)), -abs(x - likely))))
    if centre or (len(kept) <= len(values) / 2 and estimate and _agrees(median(kept), estimate)):
        measured = _measured(kept)
    else:
        measured = _measured(values)
        if len(kept) <= len(values) / 2:
            measured = measured._replace(value=median(kept))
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
    return [_OWN_RI.unpack(cells["own_ri"]) for cells in replicates]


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
