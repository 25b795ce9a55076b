"""The index: columns in key order, stored in blocks so that an edit rewrites only one.

A block is named by the lowest key that it may hold. Joining a column's blocks gives a flat array
with one row a record.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.errors import damaged
from engine.key import KEY_BYTES, SERIALS
from engine.library.columns import ARRAY_COLUMNS, TEXT_COLUMNS, Cells
from engine.library.compounds import compound_cells
from engine.library.environment import Transaction

_BLOCK_ROWS = 512
_COLUMNS = (*ARRAY_COLUMNS, *TEXT_COLUMNS)


def read_column(txn: Transaction, column: str) -> bytes:
    return b"".join(value for _, value in txn.items("index", _address(column)))


def update_index(txn: Transaction, changes: Mapping[int, Cells | None]) -> None:
    """Set the row of each key; None removes it."""
    by_block: dict[bytes, list[int]] = defaultdict(list)
    for key in changes:
        by_block[_block_of(txn, key)].append(key)
    for block, keys in by_block.items():
        rows = _read_block(txn, block)
        for key in keys:
            if (cells := changes[key]) is None:
                rows.pop(key, None)
            else:
                rows[key] = cells
        for number, part in enumerate(_split(sorted(rows))):
            start = (part[0] // SERIALS * SERIALS).to_bytes(KEY_BYTES) if number else block
            _write_block(txn, start, {key: rows[key] for key in part})


def _address(column: str, block: bytes = b"") -> bytes:
    return column.encode() + b"/" + block


def _block_of(txn: Transaction, key: int) -> bytes:
    found = txn.key_at_or_before("index", _address("key", key.to_bytes(KEY_BYTES)))
    return found[-KEY_BYTES:] if found else bytes(KEY_BYTES)


def _read_block(txn: Transaction, block: bytes) -> dict[int, Cells]:
    columns = [
        split_cells(name, txn.get("index", _address(name, block)) or b"") for name in _COLUMNS
    ]
    if len(set(map(len, columns))) > 1:
        raise damaged("the index's columns differ in length")
    rows = (dict(zip(_COLUMNS, row, strict=True)) for row in zip(*columns, strict=True))
    return {int.from_bytes(row["key"], "little"): row for row in rows}


def split_cells(column: str, data: bytes) -> list[bytes]:
    if column in TEXT_COLUMNS:
        return data.splitlines(keepends=True)
    width = ARRAY_COLUMNS[column].itemsize
    return [data[at : at + width] for at in range(0, len(data), width)]


def _write_block(txn: Transaction, block: bytes, rows: Mapping[int, Cells]) -> None:
    for column in _COLUMNS:
        txn.put("index", _address(column, block), b"".join(column_cells(column, rows)))


def column_cells(column: str, rows: Mapping[int, Cells]) -> list[bytes]:
    if column == "key":
        return [key.to_bytes(8, "little") for key in rows]
    if column == "compound":
        return list(compound_cells(rows))
    return [row[column] for row in rows.values()]


def _split(keys: list[int]) -> Iterator[list[int]]:
    """Keys that differ only in their serial stay together."""
    if len(keys) <= 2 * _BLOCK_ROWS:
        yield keys
        return
    part: list[int] = []
    for _, isomers in groupby(keys, lambda key: key // SERIALS):
        if len(part) >= _BLOCK_ROWS:
            yield part
            part = []
        part.extend(isomers)
    yield part
