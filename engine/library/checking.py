"""Verifying the library, and rebuilding all that is derived from its records."""

from collections.abc import Iterator

import numpy as np

from engine.errors import LibraryError
from engine.key import UserKey
from engine.library import history
from engine.library.columns import Cells
from engine.library.index import columns_of, read_column, split_cells
from engine.library.rebuilding import DERIVED_TABLES, CheckResult, derived_anew, rebuild_all
from engine.library.store import Library
from engine.library.transaction import Transaction
from engine.library.writer import next_serial
from engine.progress import Progress, no_progress


def check(library: Library, progress: Progress = no_progress) -> CheckResult:
    result, rows = CheckResult(), {}
    with library.snapshot() as snapshot:
        txn = snapshot.txn
        for key, prepared in derived_anew(txn, result, progress):
            if prepared is None:
                continue
            rows[key.value] = prepared.cells
            result.stale += [
                f"record {key}: its {table} peaks do not follow from its spectrum"
                for table in DERIVED_TABLES
                if txn.get(table, bytes(key)) != prepared.values[table]
            ]
            if key.serial >= next_serial(txn, key):
                result.stale.append(f"record {key}: its serial could be given out again")
        result.stale += [
            f"{table} data is there for records that are not"
            for table in DERIVED_TABLES
            if txn.count(table) > txn.count("names")
        ]
        result.stale += _index_faults(txn, rows)
        try:
            list(history.former_records(txn))
        except LibraryError as error:
            result.unreadable.append(str(error))
    return result


def rebuild(library: Library, progress: Progress = no_progress) -> CheckResult:
    """In one transaction. An unreadable record's bytes are set aside within the library."""

    return library.write(lambda writer: rebuild_all(writer, progress))


def _index_faults(txn: Transaction, rows: dict[int, Cells]) -> Iterator[str]:
    for column, expected in columns_of(txn, rows).items():
        stored = split_cells(column, read_column(txn, column))
        if len(stored) != len(expected):
            yield f"the index's {column} column has {len(stored)} rows for {len(expected)} records"
        elif wrong := [
            key
            for key, a, b in zip(rows, stored, expected, strict=True)
            if a != b and not _near(column, a, b)
        ]:
            first = UserKey(wrong[0])
            yield f"the index's {column} column is wrong in {len(wrong)} rows, first at {first}"


def _near(column: str, a: bytes, b: bytes) -> bool:
    """Another processor may round a sketch's last place the other way."""
    if column != "sketch" or len(a) != len(b):
        return False
    return bool(np.abs(np.frombuffer(a, "u1").astype(int) - np.frombuffer(b, "u1")).max() <= 1)
