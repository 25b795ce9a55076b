"""Names to offer when the one that was typed finds nothing."""

from engine.errors import quoted
from engine.library.index.name_forms import compact, forms_of
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cells

_MOST = 3
_LEAST_LIKENESS = 0.75


def did_you_mean(snapshot: Snapshot, name: str) -> str:
    """The end of a message: empty, or a question that starts with a semicolon."""
    from difflib import get_close_matches

    def load() -> dict[str, int]:
        return {
            form: row
            for column in ("other_names", "name_forms")
            for row, cell in enumerate(text_cells(snapshot, column))
            for form in cell.decode().split()
        }

    rows = snapshot.remembered("row of each name", load)
    names: dict[int, str] = {}
    for form in get_close_matches(compact(name[:200]), rows, _MOST, _LEAST_LIKENESS):
        record = snapshot.record_at(rows[form])
        known = (*record.names, *record.compound.names)
        names.setdefault(rows[form], next((n for n in known if form in forms_of(n)), form))
    offered = " or ".join(quoted(each, 60) for each in names.values())
    return f"; did you mean {offered}?" if offered else ""
