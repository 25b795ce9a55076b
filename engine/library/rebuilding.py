"""Deriving everything anew from what was entered."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from engine.chemistry.facts import facts_of
from engine.errors import LibraryError, MslsError
from engine.key import KEY_BYTES, UserKey
from engine.library.codec import decode_record
from engine.library.prepared import RECORD_TABLES, Prepared, described, prepare_all
from engine.library.transaction import Transaction
from engine.library.writer import Writer
from engine.progress import Progress
from engine.record import Entry, as_entered
from engine.spectrum import Spectrum

_AT_ONCE = 400


_SET_ASIDE = b"damaged/"


DERIVED_TABLES = ("stored", "unit")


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


def rebuild_all(writer: Writer, progress: Progress) -> CheckResult:
    result, txn = CheckResult(rebuilt=True), writer.txn
    anew = list(derived_anew(txn, result, progress))
    for table in ("index", *DERIVED_TABLES):
        txn.empty(table)
    for key, prepared in anew:
        writer.reserve(key)
        if prepared:
            writer.put(key, prepared)
            continue
        for table in RECORD_TABLES:
            if value := txn.get_raw(table, bytes(key)):
                txn.put("meta", _SET_ASIDE + f"{key}/{table}".encode(), value)
                txn.delete(table, bytes(key))
    return result


def derived_anew(
    txn: Transaction, result: CheckResult, progress: Progress
) -> Iterator[tuple[UserKey, Prepared | None]]:
    """None for a record that cannot be read; the result is told why."""
    addresses = sorted({key for table in ("names", "spectra") for key, _ in txn.raw_items(table)})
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
        checked = map(described, sound.values(), facts_of(list(sound.values())), sound)
        yield from zip(sound, prepare_all(list(checked)), strict=True)


def _checked(txn: Transaction, key: UserKey) -> Entry:
    try:
        record = decode_record(
            key, txn.get("names", bytes(key)) or b"", txn.get("spectra", bytes(key)) or b""
        )
    except LibraryError:
        raise LibraryError("its name data or its spectrum cannot be read") from None
    Spectrum(record.spectrum.mz, record.spectrum.intensity)
    if UserKey.first_for(record.mw, record.composition) != key.with_serial(0):
        raise LibraryError("its key does not follow from its formula")
    return as_entered(record)
