"""Deriving everything anew from what was entered."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from itertools import islice

from engine.chemistry.facts import BATCH_SIZE, facts_of
from engine.errors import LibraryError, MslsError
from engine.key import KEY_BYTES, UserKey
from engine.library.index.prepared import RECORD_TABLES, Prepared, described, prepare_all
from engine.library.storage import history
from engine.library.storage.codec import decode_provenance, decode_record
from engine.library.storage.transaction import Transaction
from engine.library.writer import Writer
from engine.progress import Progress
from engine.record import Record, as_entered
from engine.spectrum import Spectrum

_SET_ASIDE = b"damaged/"
_ITEMS = {each.name for each in fields(Record)}
DERIVED_TABLES = ("stored", "unit")


@dataclass
class CheckResult:
    records: int = 0
    unreadable: list[str] = field(default_factory=list)
    """Faults in what was entered, which only a backup can put right."""
    stale: list[str] = field(default_factory=list)
    """Faults in what is derived, which a rebuild puts right."""
    rebuilt: bool = False
    broken: list[str] = field(default_factory=list)
    """Faults in the file's pages, which leave only a salvage or a backup."""

    @property
    def faults(self) -> list[str]:
        return self.broken + self.unreadable + self.stale

    @property
    def is_sound(self) -> bool:
        return not (self.broken or self.unreadable or (self.stale and not self.rebuilt))


def rebuild_all(writer: Writer, progress: Progress) -> CheckResult:
    result, txn = CheckResult(rebuilt=True), writer.txn
    for table, address, fault in unreadable_notes(txn):
        result.unreadable.append(fault)
        _set_aside(txn, table, address, address.hex().upper()[:200])
        if table == "history":
            txn.put(table, address, history.SET_ASIDE)
    for address in txn.changed_keys("serials"):
        txn.delete("serials", address)
    for former in history.former_records(txn):
        writer.reserve(former.record.key)
    for table in ("index", *DERIVED_TABLES):
        txn.empty(table)
    for key, prepared in derived_anew(txn, result, progress, look_up=True):
        writer.reserve(key)
        if prepared:
            writer.put(key, prepared, decode_provenance(_part(txn, "names", key)))
            continue
        for table in RECORD_TABLES:
            _set_aside(txn, table, bytes(key), str(key))
    return result


def _set_aside(txn: Transaction, table: str, address: bytes, label: str) -> None:
    if (value := txn.get_raw(table, address)) is not None:
        txn.delete(table, address)
        txn.put("meta", _SET_ASIDE + f"{label}/{table}".encode(), value)


def unreadable_notes(txn: Transaction) -> list[tuple[str, bytes, str]]:
    """Of what was entered beside the records: the table, the key and the fault in words."""
    found = [
        ("history", number, f"item {int.from_bytes(number)} of the history cannot be read")
        for number in history.unreadable_items(txn)
    ]
    found += [
        ("meta", name, f"the setting or undo step {repr(name)[1:]} has changed")
        for name in txn.changed_keys("meta")
    ]
    return found + [
        (table, address, f"the {table} table has an item under the false key {address.hex()}")
        for table in ("names", "spectra")
        for address, _ in txn.raw_items(table)
        if len(address) != KEY_BYTES
    ]


def derived_anew(
    txn: Transaction, result: CheckResult, progress: Progress, *, look_up: bool
) -> Iterator[tuple[UserKey, Prepared | None]]:
    """None for a record that cannot be read; the result is told why.

    Without `look_up`, each record keeps the facts that are stored with it.
    """
    addresses = sorted({key for table in ("names", "spectra") for key, _ in txn.raw_items(table)})
    keys = (UserKey(int.from_bytes(each)) for each in addresses if len(each) == KEY_BYTES)
    while some := list(islice(keys, BATCH_SIZE)):
        progress(result.records / len(addresses))
        result.records += len(some)
        sound = {}
        for key in some:
            try:
                sound[key] = checked_record(
                    key, _part(txn, "names", key), _part(txn, "spectra", key)
                )
            except MslsError as error:
                result.unreadable.append(f"record {key}: {error}")
                yield key, None
        entries = list(map(as_entered, sound.values()))
        facts = facts_of(entries) if look_up else [each.compound for each in sound.values()]
        yield from zip(
            sound,
            prepare_all(list(map(described, entries, facts, sound, strict=True))),
            strict=True,
        )


def _part(txn: Transaction, table: str, key: UserKey) -> bytes:
    try:
        return txn.get(table, bytes(key)) or b""
    except LibraryError:
        what = "name data" if table == "names" else "spectrum"
        raise LibraryError(f"its {what} has changed since it was stored") from None


def checked_record(key: UserKey, names: bytes, spectrum: bytes) -> Record:
    try:
        record = decode_record(key, names, spectrum)
        strange_items = vars(record).keys() - _ITEMS
        if any(len(pair) != 2 for pair in record.fields):
            raise ValueError
        Spectrum(record.spectrum.mz, record.spectrum.intensity)
        first = UserKey.first_for(record.mw, record.composition)
    except LibraryError, TypeError, ValueError, AttributeError, OverflowError:
        raise LibraryError("its name data or its spectrum cannot be read") from None
    if strange_items:
        raise LibraryError("its name data has an item that msls never wrote")
    if first != key.with_serial(0):
        raise LibraryError("its key does not follow from its formula")
    return record
