"""The index: columns in key order, stored in blocks so that an edit rewrites only one.

A block is named by the lowest key that it may hold. Joining a column's blocks gives a flat array
with one row a record.
"""

import struct
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.errors import damaged
from engine.key import KEY_BYTES, SERIALS
from engine.library.codec import INDEX_SOURCES
from engine.library.columns import ARRAY_COLUMNS, TEXT_COLUMNS, Cells
from engine.library.compounds import compounds_among
from engine.library.expected_retention import expected_among
from engine.library.quality import qualities_among
from engine.library.transaction import Transaction

_BLOCK_ROWS = 512
_COLUMNS = (*ARRAY_COLUMNS, *TEXT_COLUMNS)
# What stands in for each cell while a library of format 1 is read as it is.
_NOT_IN_FORMAT_1 = {
    "familiarity": b"\0",
    "standing": struct.pack("<fffB", 1, 0, 0, 0),
    **dict.fromkeys(
        ("other_names", "other_cas", "inchikey", "smiles", "name_forms", "source"), b"\n"
    ),
}


def read_column(txn: Transaction, column: str) -> bytes:
    if txn.version == 1 and column in _NOT_IN_FORMAT_1:
        return _NOT_IN_FORMAT_1[column] * txn.count("names")
    data = txn.joined("index", _address(column))
    if column in TEXT_COLUMNS and data.count(b"\n") != txn.count("names"):
        raise damaged(f"the index's {column} column does not fit its records")
    return data


def update_index(
    txn: Transaction, changes: Mapping[int, Cells | None], every_block: bool = False
) -> None:
    """Set the row of each key; None removes it."""
    by_block: dict[bytes, list[int]] = defaultdict(list)
    for address, _ in txn.raw_items("index", _address("key")) if every_block else ():
        by_block[address[-KEY_BYTES:]] = []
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
    for column, cells in columns_of(txn, rows).items():
        txn.put("index", _address(column, block), b"".join(cells))


def columns_of(txn: Transaction, rows: Mapping[int, Cells]) -> dict[str, list[bytes]]:
    """Each column's cells for these rows, which are in key order."""
    compound, standing = {}, {}
    for keys in compounds_among(rows):
        replicates = [rows[key] for key in keys]
        standings = zip(qualities_among(replicates), expected_among(txn, replicates), strict=True)
        for key, (quality, expected) in zip(keys, standings, strict=True):
            index, uncertainty, source = expected or (0, 0, INDEX_SOURCES[0])
            compound[key] = struct.pack("<HH", keys[0] % SERIALS, len(keys))
            standing[key] = struct.pack(
                "<fffB", quality, index, uncertainty, INDEX_SOURCES.index(source)
            )
    shared = {
        "key": [key.to_bytes(8, "little") for key in rows],
        "compound": [compound[key] for key in rows],
        "standing": [standing[key] for key in rows],
    }
    return {
        name: shared[name] if name in shared else [row[name] for row in rows.values()]
        for name in _COLUMNS
    }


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
