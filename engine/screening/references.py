"""The library's record that stands for a target whose list gives no spectrum."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Ints
from engine.cas import parse_cas
from engine.errors import InputError
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import best_among, best_record, rows_meant
from engine.library.query.identities import kinship, rows_of_cas, rows_of_inchikey, with_replicates
from engine.library.query.near_names import did_you_mean
from engine.record import Record
from engine.screening.targets import Reference

_NEARLY_AS_GOOD = 0.1
"""Records whose quality is no further than this below the best may be chosen."""


def reference_for(
    row: Mapping[str, str], ions: Sequence[int], snapshot: Snapshot, remarks: list[str]
) -> Reference | None:
    """By the row's key, InChIKey, CAS number or name. `ions` are the Q and T that it states.

    None for a compound that the library lacks, if there is an ion to measure all the same.
    """
    if "key" in row:
        record, remark = best_record(snapshot, row["key"])
        remarks += [remark] if remark else []
        return Reference(record, among=1)
    if not len(meant := _rows_meant(row, snapshot)):
        lack, near = "the library has no spectrum of it", did_you_mean(snapshot, row["name"])
        if not ions:
            raise InputError(f"{lack}; give its key, inchikey, cas, peaks or quantifier{near}")
        remarks.append(f"{lack}, so m/z {ions[0]} is measured at its time, with no grade{near}")
        return None
    rows = _records_of_compound(snapshot, best_among(snapshot, meant))
    records = zip(rows, snapshot.records_at(rows), strict=True)
    usable = [at for at, each in records if set(ions) <= each.spectrum.rounded().keys()]
    record = _most_typical(snapshot, np.array(usable) if usable else rows)
    if derivative := record.compound.derivative:
        remarks.append(f"the library has it only as a derivative ({derivative}): {record.label}")
    return Reference(record, among=len(rows))


def _rows_meant(row: Mapping[str, str], snapshot: Snapshot) -> Ints:
    """By the first way that finds the underivatised compound. The name is the last resort."""
    ways = []
    if "inchikey" in row:
        ways += [
            rows_of_inchikey(snapshot, row["inchikey"][:end].ljust(14, "?")) for end in (27, 14)
        ]
    if "cas" in row:
        ways.append(rows_of_cas(snapshot, parse_cas(row["cas"])))
    ways.append(rows_meant(snapshot, row["name"], synonyms=False))
    is_derivative, found = kinship(snapshot).is_derivative, (rows for rows in ways if len(rows))
    return min(found, key=lambda rows: bool(is_derivative[rows].all()), default=ways[-1])


def _records_of_compound(snapshot: Snapshot, record: Record) -> Ints:
    """Under whatever names they were entered."""
    return with_replicates(snapshot, np.array([snapshot.row_of(record.key)]))


def _most_typical(snapshot: Snapshot, rows: Ints) -> Record:
    """Of the good records, the one most like the rest. Two cannot outvote each other."""
    if len(rows) < 3:
        return best_among(snapshot, rows)
    records = list(snapshot.records_at(rows))
    quality = np.array([each.quality or 0 for each in records])
    sketches = snapshot.column("sketch")[rows].astype(float)
    likeness = sketches @ sketches.T
    np.fill_diagonal(likeness, 0)
    is_good = quality >= quality.max() - _NEARLY_AS_GOOD
    return records[int(np.where(is_good, likeness @ quality, -1).argmax())]
