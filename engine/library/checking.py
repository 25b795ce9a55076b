"""Verifying the library, and rebuilding all that is derived from its records."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engine.errors import LibraryError
from engine.io.library_files import DATA_FILE
from engine.key import UserKey
from engine.library.index.blocks import read_column, split_cells
from engine.library.index.columns import Cells
from engine.library.index.indexing import JUDGED_COLUMNS, columns_of, follows_present_rules
from engine.library.rebuilding import (
    DERIVED_TABLES,
    CheckResult,
    derived_anew,
    rebuild_all,
    unreadable_notes,
)
from engine.library.storage import verified_mark
from engine.library.storage.files import DamagedFileError
from engine.library.storage.page_checks import structural_faults
from engine.library.storage.transaction import Transaction
from engine.library.store import Library
from engine.library.writer import next_serial
from engine.problems import MslsWarning
from engine.progress import Progress, no_progress

# A library of format 1 has fewer columns, and in some of them it follows rules of its own.
_AS_IN_FORMAT_1 = (
    *("key", "ions", "rearrangements", "cluster", "sketch", "reduced", "strongest"),
    *("formula", "cas"),
)
_EARLIER_RULES = (
    "an earlier msls judged this library's qualities and replicates; 'msls check --rebuild' "
    "judges them anew"
)


def check_folder(path: Path | None, progress: Progress, *, rebuilding: bool) -> CheckResult:
    """Also of a library that is too damaged to open."""
    if path:
        verified_mark.unmark(path.expanduser() / DATA_FILE)
    try:
        with Library(path, read_only=not rebuilding) as library:
            return (rebuild if rebuilding else check)(library, progress)
    except DamagedFileError as error:
        return CheckResult(broken=error.faults)


def check(library: Library, progress: Progress = no_progress) -> CheckResult:
    result, rows = CheckResult(broken=_page_faults(library)), {}
    if result.broken:
        return result
    with library.snapshot() as snapshot:
        txn = snapshot.txn
        result.unreadable += [fault for _, _, fault in unreadable_notes(txn)]
        bad_serials = txn.changed_keys("serials")
        result.stale += [
            f"the serial counter {key.hex().upper()} has changed" for key in bad_serials
        ]
        for key, prepared in derived_anew(txn, result, progress, look_up=False):
            if prepared is None:
                continue
            rows[key.value] = prepared.cells
            result.stale += [
                f"record {key}: its {table} peaks do not follow from its spectrum"
                for table in DERIVED_TABLES
                if not txn.holds(table, bytes(key), prepared.values[table])
            ]
            if bytes(key.with_serial(0)) not in bad_serials and key.serial >= next_serial(txn, key):
                result.stale.append(f"record {key}: its serial could be given out again")
        result.stale += [
            f"{table} data is there for records that are not"
            for table in DERIVED_TABLES
            if txn.count(table) > txn.count("names")
        ]
        if len(rows) < result.records:
            result.stale.append("the index lists records that cannot be read")
        else:
            result.stale += _index_faults(txn, rows)
    return result


def _page_faults(library: Library) -> list[str]:
    data = library.path / DATA_FILE
    with library.pages_held():
        faults = structural_faults(data)
    if faults:
        verified_mark.unmark(data)
    return faults


def rebuild(library: Library, progress: Progress = no_progress) -> CheckResult:
    """In one transaction. An unreadable record's bytes are set aside within the library."""

    if faults := _page_faults(library):
        return CheckResult(broken=faults)
    return library.write(lambda writer: rebuild_all(writer, progress))


def _index_faults(txn: Transaction, rows: dict[int, Cells]) -> Iterator[str]:
    try:
        columns = columns_of(txn, rows)
    except LibraryError as error:
        yield f"the index cannot be verified, since {error.cause}"
        return
    is_current = follows_present_rules(txn)
    if not is_current and txn.version > 1:
        warnings.warn(_EARLIER_RULES, MslsWarning, stacklevel=2)
    for column, expected in columns.items():
        if txn.version == 1 and column not in _AS_IN_FORMAT_1:
            continue
        try:
            stored = split_cells(column, read_column(txn, column))
        except LibraryError:
            yield f"the index's {column} column is wrong: it has changed since it was stored"
            continue
        if len(stored) != len(expected):
            yield f"the index's {column} column has {len(stored)} rows for {len(expected)} records"
        elif column in JUDGED_COLUMNS and not is_current:
            continue  # only its checksums can vouch for it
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
