"""Reading and writing values, each of which ends in a checksum."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zlib import crc32

import lmdb

from engine.errors import LibraryError, damaged

FORMAT_KEY = b"format"
"""In `meta`. Its value has no checksum, so that every release can read it."""
CHECKSUM_BYTES = 4


def _checksum(key: bytes, value: bytes | memoryview) -> bytes:
    return crc32(value, crc32(key)).to_bytes(CHECKSUM_BYTES, "little")


def sealed(key: bytes, value: bytes) -> bytes:
    """The value as it is stored, with its checksum."""
    return value + _checksum(key, value)


def unsealed(key: bytes, stored: bytes) -> bytes | None:
    """None if the key or the value is not as it was written."""
    value, checksum = stored[:-CHECKSUM_BYTES], stored[-CHECKSUM_BYTES:]
    return value if _checksum(key, value) == checksum else None


class Transaction:
    """An LMDB transaction, with tables by name. All that it returns is copied out of the map."""

    def __init__(self, txn: lmdb.Transaction[bytes], tables: dict[str, Any]) -> None:
        self._txn, self._tables = txn, tables
        version = self.get_raw("meta", FORMAT_KEY) or b""
        if not version.isdigit():
            raise damaged("its format version cannot be read")
        self.version = int(version)

    @property
    def revision(self) -> int:
        """For a reader, the number of the last write that it sees."""
        return self._txn.id()

    def get(self, table: str, key: bytes) -> bytes | None:
        stored = self.get_raw(table, key)
        return None if stored is None else self._checked(table, key, stored)

    def joined(self, table: str, prefix: bytes) -> bytes:
        """The values of all keys that start so, end to end."""
        whole = BytesIO()  # so that the blocks are not all held beside it
        for key, stored in self.raw_items(table, prefix):
            value = memoryview(stored)
            if self.version > 1:
                value, checksum = value[:-CHECKSUM_BYTES], stored[-CHECKSUM_BYTES:]
                if _checksum(key, value) != checksum:
                    raise _changed(table, key)
            whole.write(value)
        return whole.getvalue()

    def holds(self, table: str, key: bytes, value: bytes) -> bool:
        return self.get_raw(table, key) == (sealed(key, value) if self.version > 1 else value)

    def changed_keys(self, table: str) -> list[bytes]:
        """Those whose checksum does not hold."""
        return [
            key
            for key, stored in (self.raw_items(table) if self.version > 1 else ())
            if unsealed(key, stored) is None and (table, key) != ("meta", FORMAT_KEY)
        ]

    def get_many(self, table: str, keys: list[bytes]) -> list[bytes]:
        """Values that must be there, because the index lists their keys."""
        values = list(map(self._txn.cursor(self._tables[table]).get, keys))
        if None in values:
            lost = keys[values.index(None)].hex().upper()
            raise damaged(f"record {lost} has lost its {table} data")
        if self.version > 1:
            values = list(map(unsealed, keys, values, strict=True))  # type: ignore[arg-type]
            if None in values:
                raise _changed(table, keys[values.index(None)])
        return values  # type: ignore[return-value]

    def items(self, table: str, prefix: bytes = b"") -> Iterator[tuple[bytes, bytes]]:
        for key, stored in self.raw_items(table, prefix):
            yield key, self._checked(table, key, stored)

    def put(self, table: str, key: bytes, value: bytes) -> None:
        self.put_raw(table, key, sealed(key, value))

    def get_raw(self, table: str, key: bytes) -> bytes | None:
        value: bytes | None = self._txn.get(key, db=self._tables[table])
        return value

    def put_raw(self, table: str, key: bytes, value: bytes) -> None:
        self._txn.put(key, value, db=self._tables[table])

    def delete(self, table: str, key: bytes) -> None:
        self._txn.delete(key, db=self._tables[table])

    def empty(self, table: str) -> None:
        self._txn.drop(self._tables[table], delete=False)

    def count(self, table: str) -> int:
        return self._txn.stat(self._tables[table])["entries"]

    def raw_items(self, table: str, prefix: bytes = b"") -> Iterator[tuple[bytes, bytes]]:
        cursor = self._txn.cursor(self._tables[table])
        if cursor.set_range(prefix):
            while cursor.key().startswith(prefix):
                yield cursor.item()
                if not cursor.next():
                    return

    def key_at_or_before(self, table: str, key: bytes) -> bytes | None:
        cursor = self._txn.cursor(self._tables[table])
        if not cursor.set_range(key):
            return cursor.key() if cursor.last() else None
        return cursor.key() if cursor.key() == key or cursor.prev() else None

    def _checked(self, table: str, key: bytes, stored: bytes) -> bytes:
        if self.version == 1 or (table, key) == ("meta", FORMAT_KEY):
            return stored
        if (value := unsealed(key, stored)) is None:
            raise _changed(table, key)
        return value


def _changed(table: str, key: bytes) -> LibraryError:
    if table in ("names", "spectra", "stored", "unit"):
        return damaged(f"record {key.hex().upper()} cannot be read: its {table} data has changed")
    return damaged(f"a part of its {table} table has changed")
