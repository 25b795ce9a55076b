"""Bringing the index up to date with a write."""

import struct
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import itemgetter

from engine.errors import damaged
from engine.key import KEY_BYTES, SERIALS
from engine.library.index.blocks import address_of, split_cells
from engine.library.index.columns import COLUMNS, OWN_COLUMNS, Cells
from engine.library.index.compounds import compounds_among
from engine.library.index.expected_retention import expected_among
from engine.library.index.replicate_quality import qualities_among
from engine.library.storage.codec import INDEX_SOURCES
from engine.library.storage.transaction import Transaction

_BLOCK_ROWS = 512
JUDGED_COLUMNS = ("own_quality", "standing", "compound")
_RULES_KEY, _RULES = b"rules", b"2"
"""Raise it when the same records would get other cells in those columns."""

Changes = Mapping[int, Cells | None]
"""The new row of each key; None removes it."""
Columns = dict[str, list[bytes]]
"""The cells of some rows, by column."""


def update_index(txn: Transaction, changes: Changes, every_row: bool = False) -> None:
    """`every_row` is for a change that may concern any record, such as a table of indices."""
    if changes and not txn.count("index"):  # it is new, or is being rebuilt
        txn.put("meta", _RULES_KEY, _RULES)
    by_block: dict[bytes, dict[int, Cells | None]] = defaultdict(dict)
    for address, _ in txn.raw_items("index", address_of("key")) if every_row else ():
        by_block[address[-KEY_BYTES:]] = {}
    for key, cells in changes.items():
        by_block[_block_of(txn, key)][key] = cells
    for block, its_changes in by_block.items():
        columns = _read_block(txn, block)
        keys = _keys(columns)
        span = slice(0, len(keys)) if every_row else _span_affected(keys, its_changes)
        for name, anew in columns_of(txn, _changed_rows(columns, span, its_changes)).items():
            columns[name][span] = anew
        _write_block(txn, block, columns)


def follows_present_rules(txn: Transaction) -> bool:
    """If not, some or all of its records were judged by another release."""
    return not txn.count("index") or txn.holds("meta", _RULES_KEY, _RULES)


def _span_affected(keys: list[int], changes: Changes) -> slice:
    """A row's cells depend on other rows only if their keys differ in nothing but the serial."""
    lowest, highest = min(changes) // SERIALS, max(changes) // SERIALS
    return slice(bisect_left(keys, lowest * SERIALS), bisect_left(keys, (highest + 1) * SERIALS))


def _changed_rows(columns: Columns, span: slice, changes: Changes) -> dict[int, Cells]:
    """Those of the span as they are to be, in key order."""
    part = {name: cells[span] for name, cells in columns.items()}
    stored = (dict(zip(part, row, strict=True)) for row in zip(*part.values(), strict=True))
    rows = {**dict(zip(_keys(part), stored, strict=True)), **changes}
    return {key: cells for key in sorted(rows) if (cells := rows[key]) is not None}


def _keys(columns: Columns) -> list[int]:
    return [int.from_bytes(cell, "little") for cell in columns["key"]]


def _block_of(txn: Transaction, key: int) -> bytes:
    found = txn.key_at_or_before("index", address_of("key", key.to_bytes(KEY_BYTES)))
    return found[-KEY_BYTES:] if found else bytes(KEY_BYTES)


def _read_block(txn: Transaction, block: bytes) -> Columns:
    columns = {
        name: split_cells(name, txn.get("index", address_of(name, block)) or b"")
        for name in COLUMNS
    }
    if len(set(map(len, columns.values()))) > 1:
        raise damaged("the index's columns differ in length")
    return columns


def _write_block(txn: Transaction, block: bytes, columns: Columns) -> None:
    """One that has grown too long becomes several."""
    keys = _keys(columns)
    for start, end in pairwise([0, *_cuts(keys), len(keys)]):
        part = (keys[start] // SERIALS * SERIALS).to_bytes(KEY_BYTES) if start else block
        for name, cells in columns.items():
            txn.put("index", address_of(name, part), b"".join(cells[start:end]))


def _cuts(keys: list[int]) -> Iterator[int]:
    """The rows at which new blocks start. Keys that differ only in their serial stay together."""
    start = 0
    while len(keys) > 2 * _BLOCK_ROWS and start + _BLOCK_ROWS < len(keys):
        last = keys[start + _BLOCK_ROWS - 1]
        start = bisect_left(keys, (last // SERIALS + 1) * SERIALS)
        if start < len(keys):
            yield start


def columns_of(txn: Transaction, rows: Mapping[int, Cells]) -> Columns:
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
    return {name: list(map(itemgetter(name), rows.values())) for name in OWN_COLUMNS} | {
        "key": [key.to_bytes(8, "little") for key in rows],
        "compound": [compound[key] for key in rows],
        "standing": [standing[key] for key in rows],
    }
