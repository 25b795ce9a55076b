"""Looking through the index's text columns."""

import re
from collections.abc import Callable

import numpy as np

from engine.arrays import Ints
from engine.library.index.blocks import read_column
from engine.library.index.columns import searchable
from engine.library.index.name_forms import forms_cell
from engine.library.index.snapshot import Snapshot
from engine.record import Record

NO_ROWS: Ints = np.zeros(0, np.intp)
# Shorter text occurs so often that arrays beat a loop over its places.
_RARE_FROM = 5
_FORMAT_1_CELLS: dict[str, Callable[[Record], bytes]] = {
    "name_forms": lambda record: forms_cell(record.names),
    "source": lambda record: searchable(record.source_id or "") + b"\n",
    "inchikey": lambda record: searchable(record.inchikey or "").upper() + b"\n",
    "smiles": lambda record: "".join((record.smiles or "").split()).encode() + b"\n",
}


def rows_holding(snapshot: Snapshot, column: str, wanted: bytes) -> Ints:
    """Rows of a text column that hold these bytes. A line feed stands for either end of a cell."""
    if not wanted:
        return np.arange(len(snapshot))
    data, line_starts = _loaded(snapshot, column)
    if len(wanted) >= _RARE_FROM and not wanted.endswith(b"\n"):
        places = np.array([each.start() for each in re.finditer(re.escape(wanted), data)], np.intp)
    else:
        text = np.frombuffer(data, np.uint8)
        places = np.flatnonzero(text[: max(0, len(text) - len(wanted) + 1)] == wanted[0])
        for offset, byte in enumerate(wanted[1:], 1):
            places = places[text[places + offset] == byte]
    rows = line_starts.searchsorted(places, side="right") - 1
    distinct: Ints = rows[np.diff(rows, prepend=-1) > 0]
    return distinct


def text_cells(snapshot: Snapshot, column: str) -> list[bytes]:
    return snapshot.remembered(
        f"cells of {column}", lambda: _loaded(snapshot, column)[0].split(b"\n")[1:-1]
    )


def text_cell(snapshot: Snapshot, column: str, row: int) -> bytes:
    data, line_starts = _loaded(snapshot, column)
    return data[line_starts[row] + 1 : line_starts[row + 1]]


def skeletons_in(snapshot: Snapshot, rows: Ints) -> set[bytes]:
    keys = text_cells(snapshot, "inchikey")
    return {keys[row][:14] for row in rows.tolist()} - {b""}


def united(snapshot: Snapshot, *found: Ints) -> Ints:
    chosen = np.zeros(len(snapshot), bool)
    for rows in found:
        chosen[rows] = True
    return np.flatnonzero(chosen)


def _loaded(snapshot: Snapshot, column: str) -> tuple[bytes, Ints]:
    def load() -> tuple[bytes, Ints]:
        if snapshot.txn.version == 1 and column in _FORMAT_1_CELLS:
            records = snapshot.records_at(np.arange(len(snapshot)))
            data = b"\n" + b"".join(map(_FORMAT_1_CELLS[column], records))
        else:
            data = b"\n" + read_column(snapshot.txn, column)
        return data, np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))

    return snapshot.remembered(f"text of {column}", load)
