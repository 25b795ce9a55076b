"""Records as they were before each change and deletion."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from engine.errors import MslsError, damaged
from engine.key import UserKey
from engine.library.storage.codec import (
    decode_record,
    encode_names,
    encode_provenance,
    encode_spectrum,
    provenance_in,
)
from engine.library.storage.transaction import Transaction
from engine.record import Record, as_entered, with_items

SET_ASIDE = b"-"
"""Holds the place of an item that could not be read, since the items are counted."""
_NO_SUCCESSOR = b'"successor": null'


@dataclass(frozen=True, slots=True)
class FormerRecord:
    number: int
    record: Record
    until: datetime
    successor: UserKey | None
    """The key of what replaced it; None if it was deleted."""


def remember(txn: Transaction, record: Record, successor: UserKey | None) -> None:
    heading = {
        "key": str(record.key),
        "until": datetime.now(UTC).isoformat(timespec="seconds"),
        "successor": str(successor) if successor else None,
        "provenance": encode_provenance(record.provenance).decode().strip(),
    }
    parts = (
        json.dumps(heading).encode(),
        encode_names(as_entered(record)),
        encode_spectrum(record.spectrum),
    )
    txn.put("history", (txn.count("history") + 1).to_bytes(8), b"\n".join(parts))


def former_records(txn: Transaction, after: int = 0) -> Iterator[FormerRecord]:
    """Oldest first."""
    for number in range(after + 1, txn.count("history") + 1):
        if (value := _item(txn, number)) != SET_ASIDE:
            yield decode_former(number.to_bytes(8), value)


def former_record(txn: Transaction, number: int) -> FormerRecord:
    return decode_former(number.to_bytes(8), _item(txn, number))


def _item(txn: Transaction, number: int) -> bytes:
    return txn.get("history", number.to_bytes(8)) or b""


def decode_former(number: bytes, value: bytes) -> FormerRecord:
    try:
        heading, names, spectrum = value.split(b"\n", 2)
        items = json.loads(heading)
        record = decode_record(UserKey.parse(items["key"]), names, spectrum)
        return FormerRecord(
            int.from_bytes(number),
            with_items(record, provenance=provenance_in(items.get("provenance", ""))),
            datetime.fromisoformat(items["until"]),
            UserKey.parse(items["successor"]) if items["successor"] else None,
        )
    except ValueError, KeyError, TypeError, MslsError:
        raise damaged(f"item {int.from_bytes(number)} of its history cannot be read") from None


def unreadable_items(txn: Transaction) -> list[bytes]:
    found = []
    for number, _ in txn.raw_items("history"):
        try:
            if (value := txn.get("history", number)) != SET_ASIDE:
                decode_former(number, value or b"")
        except MslsError:
            found.append(number)
    return found


def present_keys(txn: Transaction, keys: Iterable[int], after: int) -> list[int]:
    """Where these records have got to, through every change of formula since that item."""
    moved: dict[int, int] = {}
    for number in range(txn.count("history"), after, -1):
        value = _item(txn, number)
        # Most items are of deleted records, and are not worth decoding.
        if value != SET_ASIDE and _NO_SUCCESSOR not in value.partition(b"\n")[0]:
            former = decode_former(number.to_bytes(8), value)
            successor = (former.successor or former.record.key).value
            moved[former.record.key.value] = moved.get(successor, successor)
    return [moved.get(key, key) for key in keys]
