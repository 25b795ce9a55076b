"""The index: columns in key order, stored in blocks so that an edit rewrites only one.

A block is named by the lowest key that it may hold. Joining a column's blocks gives a flat array
with one row a record.
"""

import struct
from collections.abc import Iterator

import numpy as np

from engine.errors import damaged
from engine.library.index.columns import ARRAY_COLUMNS, TEXT_COLUMNS
from engine.library.storage.transaction import Transaction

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
    data = txn.joined("index", address_of(column))
    if column in TEXT_COLUMNS and data.count(b"\n") != txn.count("names"):
        raise damaged(f"the index's {column} column does not fit its records")
    return data


def cells_in(txn: Transaction, column: str) -> Iterator[bytes]:
    """Without holding more than one block."""
    for _, block in txn.items("index", address_of(column)):
        yield from split_cells(column, block)


def address_of(column: str, block: bytes = b"") -> bytes:
    return column.encode() + b"/" + block


def split_cells(column: str, data: bytes) -> list[bytes]:
    if column in TEXT_COLUMNS:
        return data.splitlines(keepends=True)
    width = ARRAY_COLUMNS[column].itemsize
    if len(data) % width == 0:
        return list(np.frombuffer(data, f"V{width}").tolist())
    return [data[at : at + width] for at in range(0, len(data), width)]
