"""Taking back a whole import, fetch or delete."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from engine.chemistry.facts import BATCH_SIZE, facts_of
from engine.errors import ConflictError, counted, damaged
from engine.key import UserKey
from engine.library.index.prepared import described, prepare_all
from engine.library.index.snapshot import read_record
from engine.library.storage import history
from engine.library.storage.transaction import Transaction
from engine.library.writer import Writer
from engine.progress import Progress

UNDO_PREFIX = b"undo/"


@dataclass(frozen=True)
class Action:
    """One write that can be taken back."""

    number: int
    what: str
    """Such as "import of standards.msp"."""
    when: datetime
    added: tuple[int, ...]
    """The keys."""
    history: tuple[int, int]
    """How many former records the history held before it, and after it."""
    settings: dict[str, str | None]
    """What each value in `meta` that it set had been, both in hex."""

    @property
    def deleted(self) -> int:
        return self.history[1] - self.history[0]


@dataclass(frozen=True)
class Undone:
    action: Action
    removed: int
    restored: int
    kept: tuple[UserKey, ...]
    """Records that the action added, but that someone has changed since."""

    def __repr__(self) -> str:
        counts = f"{counted(self.removed, 'record')} removed, {self.restored} restored"
        return f"<Undone {self.action.what}: {counts}>"


def note_action(writer: Writer, what: str) -> None:
    """At the end of the write, unless it changed nothing."""
    txn = writer.txn
    lengths = (writer.history_before, txn.count("history"))
    if not (writer.added or writer.replaced_settings or lengths[0] < lengths[1]):
        return
    items = {
        "what": what,
        "when": datetime.now(UTC).isoformat(timespec="seconds"),
        "added": writer.added,
        "history": lengths,
        "settings": {
            key.hex(): None if old is None else old.hex()
            for key, old in writer.replaced_settings.items()
        },
    }
    txn.put("meta", _address(_last_number(txn) + 1), json.dumps(items).encode())


def last_action(txn: Transaction) -> Action | None:
    return next(actions(txn), None)


def actions(txn: Transaction) -> Iterator[Action]:
    """Newest first."""
    number = _last_number(txn)
    while number:
        yield _action(txn, number)
        number = _last_number(txn, number - 1)


def _action(txn: Transaction, number: int) -> Action:
    try:
        items = json.loads(txn.get("meta", _address(number)) or b"")
        when, added = datetime.fromisoformat(items["when"]), tuple(items["added"])
        before, after = items["history"]
        return Action(number, items["what"], when, added, (before, after), items["settings"])
    except ValueError, KeyError, TypeError:
        raise damaged("its list of what can be undone cannot be read") from None


def take_back(writer: Writer, action: Action, progress: Progress) -> Undone:
    """What is removed joins the history, so that even this loses nothing."""
    txn = writer.txn
    if last_action(txn) != action:
        raise ConflictError("someone else has changed the library meanwhile, so nothing was undone")
    changed, deleted = set(), []
    for each in history.former_records(txn, after=action.history[0]):
        if each.successor:
            changed.add(each.record.key.value)
        elif each.number <= action.history[1]:
            deleted.append((each.record.key, each.number))
    removed = 0
    for number, key in enumerate(sorted(action.added)):
        progress(number / len(action.added))
        if key not in changed and (record := read_record(txn, UserKey(key))):
            writer.retire(record, None)
            removed += 1
    # One that has been restored by hand is there again, or has moved on to another key.
    lost = [n for k, n in sorted(deleted) if k.value not in changed and not read_record(txn, k)]
    for start in range(0, len(lost), BATCH_SIZE):
        progress(start / len(lost))
        some = [history.former_record(txn, n).record for n in lost[start : start + BATCH_SIZE]]
        keys = [each.key for each in some]
        prepared = prepare_all(list(map(described, some, facts_of(some), keys, strict=True)))
        for record, its_data in zip(some, prepared, strict=True):
            writer.put(record.key, its_data, record.provenance)
    for name, old in action.settings.items():
        writer.set(bytes.fromhex(name), None if old is None else bytes.fromhex(old))
    txn.delete("meta", _address(action.number))
    kept = tuple(UserKey(key) for key in action.added if key in changed)
    return Undone(action, removed, len(lost), kept)


def _address(number: int) -> bytes:
    return UNDO_PREFIX + number.to_bytes(8)


def _last_number(txn: Transaction, at_most: int = 2**64 - 1) -> int:
    key = txn.key_at_or_before("meta", _address(at_most)) or b""
    return int.from_bytes(key[-8:]) if key.startswith(UNDO_PREFIX) else 0
