"""Verifying the library, and rebuilding all that is derived from its records."""

import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from engine.errors import LibraryError
from engine.io.library_files import DATA_FILE
from engine.key import SERIALS, UserKey
from engine.library.index.blocks import cells_in
from engine.library.index.columns import ARRAY_COLUMNS, TEXT_COLUMNS, Cells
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
_ROWS_AT_ONCE = 4096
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
    result = CheckResult(broken=_page_faults(library))
    if result.broken:
        return result
    with library.snapshot() as snapshot:
        txn = snapshot.txn
        result.unreadable += [fault for _, _, fault in unreadable_notes(txn)]
        index = _IndexCheck(txn)
        bad_serials = txn.changed_keys("serials")
        result.stale += [
            f"the serial counter {key.hex().upper()} has changed" for key in bad_serials
        ]
        for key, prepared in derived_anew(txn, result, progress, look_up=False):
            if prepared is None:
                continue
            index.take(key.value, prepared.cells)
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
        if index.count < result.records:
            result.stale.append("the index lists records that cannot be read")
        else:
            result.stale += index.faults()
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


class _IndexCheck:
    """Compares the stored index with the one that the records give, a part at a time."""

    def __init__(self, txn: Transaction) -> None:
        self._txn, self._rows, self.count = txn, dict[int, Cells](), 0
        every = (*ARRAY_COLUMNS, *TEXT_COLUMNS)
        self._stored = {
            x: cells_in(txn, x) for x in (every if txn.version > 1 else _AS_IN_FORMAT_1)
        }
        self._lengths, self._wrong = Counter[str](), Counter[str]()
        self._first_wrong: dict[str, int] = {}
        self._changed: set[str] = set()
        self._failure = ""

    def take(self, key: int, cells: Cells) -> None:
        """In key order."""
        last = next(reversed(self._rows), key)
        if len(self._rows) >= _ROWS_AT_ONCE and key // SERIALS != last // SERIALS:
            self._compare()
        self._rows[key] = cells
        self.count += 1

    def _compare(self, is_last: bool = False) -> None:
        rows, self._rows = self._rows, {}
        try:
            columns = columns_of(self._txn, rows)
        except LibraryError as error:
            self._failure = error.cause
            return
        for column, cells in self._stored.items():
            try:
                stored = list(cells if is_last else islice(cells, len(rows)))
            except LibraryError:
                self._changed.add(column)
                continue
            self._lengths[column] += len(stored)
            for key, a, b in zip(rows, stored, columns[column], strict=False):
                if a != b and not _near(column, a, b):
                    self._wrong[column] += 1
                    self._first_wrong.setdefault(column, key)

    def faults(self) -> Iterator[str]:
        self._compare(is_last=True)
        if self._failure:
            yield f"the index cannot be verified, since {self._failure}"
            return
        is_current = follows_present_rules(self._txn)
        if not is_current and self._txn.version > 1:
            warnings.warn(_EARLIER_RULES, MslsWarning, stacklevel=2)
        for column in self._stored:
            subject = f"the index's {column} column"
            if column in self._changed:
                yield f"{subject} is wrong: it has changed since it was stored"
            elif self._lengths[column] != self.count:
                yield f"{subject} has {self._lengths[column]} rows for {self.count} records"
            # Of a column that was judged by other rules, only its checksums can vouch for it.
            elif self._wrong[column] and (is_current or column not in JUDGED_COLUMNS):
                first = UserKey(self._first_wrong[column])
                yield f"{subject} is wrong in {self._wrong[column]} rows, first at {first}"


def _near(column: str, a: bytes, b: bytes) -> bool:
    """Another processor may round a sketch's last place the other way."""
    if column != "sketch" or len(a) != len(b):
        return False
    return bool(np.abs(np.frombuffer(a, "u1").astype(int) - np.frombuffer(b, "u1")).max() <= 1)
