"""Which of the user's tables gave a hit its expected retention index, for a report to cite."""

from collections.abc import Sequence

from engine.library.index.listed_indices import COLUMNS_COMPARED, stored_listings
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cell
from engine.search.best.results import BestHit

_ROUNDED = 1


def tables_behind(snapshot: Snapshot, hits: Sequence[BestHit]) -> dict[int, str]:
    """By key value. A table whose values do not span the index had no part in it."""
    found: dict[int, str] = {}
    for hit in hits if hits and (listings := stored_listings(snapshot.txn)) else ():
        expected, row = hit.record.expected_ri, snapshot.row_of(hit.key)
        if not expected or expected.source != "measured":
            continue
        its = listings.of([{name: text_cell(snapshot, name, row) for name in COLUMNS_COMPARED}])
        values = [value for each in its for value in (*each.non_polar, *each.unstated)]
        if values and min(values) - _ROUNDED <= expected.value <= max(values) + _ROUNDED:
            tables = (each.table or "an imported table" for each in its)
            found[hit.key_value] = ", ".join(dict.fromkeys(tables))
    return found
