"""The steps of a write. Records, serials and index change in one transaction, so none is stale."""

from engine.errors import ConflictError, InputError, damaged
from engine.key import KEY_BYTES, SERIALS, UserKey
from engine.library.index.columns import Cells
from engine.library.index.indexing import update_index
from engine.library.index.prepared import RECORD_TABLES, Prepared
from engine.library.index.snapshot import read_record
from engine.library.storage import history
from engine.library.storage.codec import encode_provenance
from engine.library.storage.transaction import Transaction
from engine.limits import MAX_RECORDS
from engine.provenance import Provenance
from engine.record import Record

_MOST_UNINDEXED = 8192


def next_serial(txn: Transaction, key: UserKey) -> int:
    return int.from_bytes(txn.get("serials", _serials_address(key)) or b"")


def _serials_address(key: UserKey) -> bytes:
    return (key.value & -SERIALS).to_bytes(KEY_BYTES)


class Writer:
    def __init__(self, txn: Transaction) -> None:
        self.txn = txn
        self._changes: dict[int, Cells | None] = {}
        # What `undo` needs to know of this write.
        self.added: list[int] = []
        self.history_before = txn.count("history")
        self.replaced_settings: dict[bytes, bytes | None] = {}

    def new_key(self, wanted: UserKey) -> UserKey:
        """`wanted`, or the next serial that has never been given out."""
        serial = max(wanted.serial, next_serial(self.txn, wanted))
        if serial >= SERIALS:
            raise InputError(
                f"all {SERIALS:,} serials of the key {str(wanted)[:9]}... have been given out"
            )
        key = wanted.with_serial(serial)
        if self.txn.get_raw("names", bytes(key)) is not None:
            raise damaged(f"the key {key} would be given out again")
        self._give_out(key)
        self.added.append(key.value)
        return key

    def reserve(self, key: UserKey) -> None:
        """Make sure that this key is never given out."""
        if next_serial(self.txn, key) <= key.serial:
            self._give_out(key)

    def _give_out(self, key: UserKey) -> None:
        self.txn.put("serials", _serials_address(key), (key.serial + 1).to_bytes(2))

    def put(self, key: UserKey, prepared: Prepared, provenance: Provenance | None) -> None:
        """Many are put in key order, or each of the index's blocks would be written often."""
        address, names = bytes(key), prepared.values["names"] + encode_provenance(provenance)
        for table, value in (prepared.values | {"names": names}).items():
            self.txn.put(table, address, value)
        self._changes[key.value] = prepared.cells
        if len(self._changes) >= _MOST_UNINDEXED:
            update_index(self.txn, self._changes)
            self._changes = {}

    def retire(self, record: Record, successor: UserKey | None) -> Record:
        """Move a record to the history if it is as its reader saw it, and return it as stored."""
        present = read_record(self.txn, record.key)
        if not present or present != record:
            what = "changed" if present else "deleted, or given a new key,"
            raise ConflictError(f"record {record.key} was {what} by someone else meanwhile")
        history.remember(self.txn, present, successor)
        for table in RECORD_TABLES:
            self.txn.delete(table, bytes(record.key))
        self._changes[record.key.value] = None
        return present

    def set(self, name: bytes, value: bytes | None) -> None:
        """A value in `meta` on which the index may depend, such as a listed retention index."""
        self.replaced_settings.setdefault(name, self.txn.get("meta", name))
        if value is None:
            self.txn.delete("meta", name)
        else:
            self.txn.put("meta", name, value)

    def finish(self) -> None:
        if self.txn.count("names") > MAX_RECORDS:
            raise InputError(f"that would pass the limit of {MAX_RECORDS:,} records a library")
        update_index(self.txn, self._changes, every_row=bool(self.replaced_settings))
