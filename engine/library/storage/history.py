"""Records as they were before each change and deletion."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from engine.errors import MslsError, damaged
from engine.key import UserKey
from engine.library.storage.codec import decode_record, encode_names, encode_spectrum
from engine.library.storage.transaction import Transaction
from engine.record import Record, as_entered

SET_ASIDE = b"-"
"""Holds the place of an item that could not be read, since the items are counted."""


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
        if (value := txn.get("history", number.to_bytes(8))) != SET_ASIDE:
            yield decode_former(number.to_bytes(8), value or b"")


def decode_former(number: bytes, value: bytes) -> FormerRecord:
    try:
        heading, names, spectrum = value.split(b"\n", 2)
        items = json.loads(heading)
        return FormerRecord(
            int.from_bytes(number),
            decode_record(UserKey.parse(items["key"]), names, spectrum),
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


def present_key(txn: Transaction, former: FormerRecord) -> UserKey:
    """Where the record has got to, through every change of formula since."""
    key = former.record.key
    for later in former_records(txn, after=former.number - 1):
        if later.record.key == key and later.successor:
            key = later.successor
    return key
