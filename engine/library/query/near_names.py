"""Names to offer when the one that was typed finds nothing."""

import numpy as np

from engine.errors import quoted
from engine.library.index.name_forms import compact, forms_of
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import rows_holding, text_cell

_MOST = 3
_LEAST_LIKENESS = 0.75
_MOST_COMPARED, _MOST_PIECES = 5000, 12


def did_you_mean(snapshot: Snapshot, name: str) -> str:
    """The end of a message: empty, or a question that starts with a semicolon."""
    from difflib import get_close_matches

    typed = compact(name[:200])
    rows = {
        form: row
        for column in ("other_names", "name_forms")
        for row in _sharing_most(snapshot, column, typed.encode(errors="replace"))
        for form in text_cell(snapshot, column, row).decode().split()
    }
    names: dict[int, str] = {}
    for form in get_close_matches(typed, rows, _MOST, _LEAST_LIKENESS):
        record = snapshot.record_at(rows[form])
        known = (*record.names, *record.compound.names)
        names.setdefault(rows[form], next((n for n in known if form in forms_of(n)), form))
    offered = " or ".join(quoted(each, 60) for each in names.values())
    return f"; did you mean {offered}?" if offered else ""


def _sharing_most(snapshot: Snapshot, column: str, typed: bytes) -> list[int]:
    """The rows with most of its runs of three letters, since a close comparison is slow."""
    shared = np.zeros(len(snapshot), int)
    for start in range(0, max(1, len(typed) - 2), len(typed) // _MOST_PIECES + 1):
        shared[rows_holding(snapshot, column, typed[start : start + 3])] += 1
    return sorted(np.argsort(-shared, kind="stable")[:_MOST_COMPARED].tolist())
