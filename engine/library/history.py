"""Records as they were before each change and deletion."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from engine.errors import InputError, damaged
from engine.key import UserKey
from engine.library.codec import decode_record, encode_names, encode_spectrum
from engine.library.transaction import Transaction
from engine.record import Record, as_entered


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
    for number, value in txn.items("history"):
        if int.from_bytes(number) <= after:
            continue
        try:
            heading, names, spectrum = value.split(b"\n", 2)
            items = json.loads(heading)
            former = FormerRecord(
                int.from_bytes(number),
                decode_record(UserKey.parse(items["key"]), names, spectrum),
                datetime.fromisoformat(items["until"]),
                UserKey.parse(items["successor"]) if items["successor"] else None,
            )
        except (ValueError, KeyError, InputError):
            raise damaged(f"item {int.from_bytes(number)} of its history cannot be read") from None
        yield former


def present_key(txn: Transaction, former: FormerRecord) -> UserKey:
    """Where the record has got to, through every change of formula since."""
    key = former.record.key
    for later in former_records(txn):
        if later.number >= former.number and later.record.key == key and later.successor:
            key = later.successor
    return key
