"""Verifying the library, and rebuilding all that is derived from its records."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from engine.errors import LibraryError, MslsError
from engine.key import KEY_BYTES, UserKey
from engine.library import history
from engine.library.codec import decode_record
from engine.library.columns import ARRAY_COLUMNS, TEXT_COLUMNS, Cells
from engine.library.environment import Transaction
from engine.library.index import column_cells, read_column, split_cells
from engine.library.prepared import RECORD_TABLES, Prepared, keyed, prepare_all
from engine.library.store import Library
from engine.library.writer import Writer, next_serial
from engine.progress import Progress, no_progress
from engine.record import Entry
from engine.spectrum import Spectrum

_AT_ONCE = 400
_SET_ASIDE = b"damaged/"
_DERIVED_TABLES = ("stored", "unit")


@dataclass
class CheckResult:
    records: int = 0
    unreadable: list[str] = field(default_factory=list)
    """Faults in what was entered, which only a backup can put right."""
    stale: list[str] = field(default_factory=list)
    """Faults in what is derived, which a rebuild puts right."""
    rebuilt: bool = False

    @property
    def is_sound(self) -> bool:
        return not (self.unreadable or (self.stale and not self.rebuilt))


def check(library: Library, progress: Progress = no_progress) -> CheckResult:
    result, rows = CheckResult(), {}
    with library.snapshot() as snapshot:
        txn = snapshot.txn
        for key, prepared in _derived_anew(txn, result, progress):
            if prepared is None:
                continue
            rows[key.value] = prepared.cells
            result.stale += [
                f"record {key}: its {table} peaks do not follow from its spectrum"
                for table in _DERIVED_TABLES
                if txn.get(table, bytes(key)) != prepared.values[table]
            ]
            if key.serial >= next_serial(txn, key):
                result.stale.append(f"record {key}: its serial could be given out again")
        result.stale += [
            f"{table} data is there for records that are not"
            for table in _DERIVED_TABLES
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

    def steps(writer: Writer) -> CheckResult:
        result, txn = CheckResult(rebuilt=True), writer.txn
        anew = list(_derived_anew(txn, result, progress))
        for table in ("index", *_DERIVED_TABLES):
            txn.empty(table)
        for key, prepared in anew:
            writer.reserve(key)
            if prepared:
                writer.put(key, prepared)
                continue
            for table in RECORD_TABLES:
                if value := txn.get(table, bytes(key)):
                    txn.put("meta", _SET_ASIDE + f"{key}/{table}".encode(), value)
                    txn.delete(table, bytes(key))
        return result

    return library.write(steps)


def _derived_anew(
    txn: Transaction, result: CheckResult, progress: Progress
) -> Iterator[tuple[UserKey, Prepared | None]]:
    """None for a record that cannot be read; the result is told why."""
    addresses = sorted({key for table in ("names", "spectra") for key, _ in txn.items(table)})
    keys = (UserKey(int.from_bytes(address[:KEY_BYTES])) for address in addresses)
    while some := list(islice(keys, _AT_ONCE)):
        progress(result.records / len(addresses))
        result.records += len(some)
        sound = {}
        for key in some:
            try:
                sound[key] = _checked(txn, key)
            except (MslsError, TypeError, AttributeError) as error:
                result.unreadable.append(f"record {key}: {error}")
                yield key, None
        yield from zip(sound, prepare_all(list(sound.values())), strict=True)


def _checked(txn: Transaction, key: UserKey) -> tuple[UserKey, Entry]:
    try:
        record = decode_record(
            key, txn.get("names", bytes(key)) or b"", txn.get("spectra", bytes(key)) or b""
        )
    except LibraryError:
        raise LibraryError("its name data or its spectrum cannot be read") from None
    Spectrum(record.spectrum.mz, record.spectrum.intensity)
    wanted, entry = keyed(record)
    if wanted.with_serial(0) != key.with_serial(0):
        raise LibraryError("its key does not follow from its formula")
    return wanted, entry


def _index_faults(txn: Transaction, rows: dict[int, Cells]) -> Iterator[str]:
    for column in (*ARRAY_COLUMNS, *TEXT_COLUMNS):
        stored = split_cells(column, read_column(txn, column))
        expected = column_cells(column, rows)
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
