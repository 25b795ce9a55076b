"""A compound's expected retention index on non-polar phases."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.compound import CompoundFacts, ExpectedIndex
from engine.library.codec import INDEX_SOURCES
from engine.library.transaction import Transaction
from engine.record import Entry

OWN_RI = np.dtype([("measured", "<f4"), ("estimate", "<f4"), ("sd", "<f4"), ("source", "u1")])


def own_ri_cell(entry: Entry, facts: CompoundFacts) -> bytes:
    value, uncertainty, source = facts.estimated_ri or (0, 0, "structure")
    return np.array(
        (entry.ri or 0, value, uncertainty, INDEX_SOURCES.index(source)), OWN_RI
    ).tobytes()


def expected_among(
    txn: Transaction, replicates: Sequence[Mapping[str, bytes]]
) -> ExpectedIndex | None:
    """Of one compound, given the cells of its records."""
    own = np.frombuffer(b"".join(cells["own_ri"] for cells in replicates), OWN_RI).tolist()
    measured = [ExpectedIndex(each[0], 20, "measured") for each in own if each[0]]
    estimated = [ExpectedIndex(value, sd, INDEX_SOURCES[at]) for _, value, sd, at in own if value]
    return next(iter(measured + estimated), None)
