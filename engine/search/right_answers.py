"""Which records are right for an unknown whose compound, or whose two, are known."""

import re
from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.library.index.columns import searchable
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import rows_meant
from engine.library.query.identities import INCHIKEY, kinship, rows_of_inchikey
from engine.library.query.text_columns import NO_ROWS, united
from engine.record import Entry, Record


def components_of(query: Entry) -> list[str]:
    """A mixture's answers. Names may hold spaces, so they are parted by ";" or " + "."""
    text = query.field("Components") or ""
    words = re.findall(r"[^\s,;]+", text)
    if all(re.fullmatch(rf"{INCHIKEY}|\d+-\d\d-\d|[0-9A-F]{{12}}", each) for each in words):
        return words
    return [each.strip() for each in re.split(r";|\s\+\s", text) if each.strip()]


def why_not_judged(query: Entry, mode: str) -> str | None:
    components = components_of(query)
    if components and len(components) != 2:
        return "its Components must name two compounds; put a semicolon between names"
    if mode == "M1" and not components:
        return "mode M1 needs a mixture, whose Components field names its two compounds"
    if not (components or query.field("Expected") or query.inchikey or query.cas or query.names):
        return "it does not say which compound it is"
    return None


def right_rows(snapshot: Snapshot, query: Entry) -> list[Ints]:
    """Those of its compound, or of each of its components."""
    if labels := components_of(query) or [*filter(None, [query.field("Expected")])]:
        return [_rows_labelled(snapshot, each) for each in labels]
    labels = [*filter(None, (query.inchikey, query.cas, *query.names))]
    rows = united(snapshot, NO_ROWS, *(_candidates(snapshot, each) for each in labels))
    return [rows[[_is_same_compound(query, each) for each in snapshot.records_at(rows)]]]


def replicate_rows(snapshot: Snapshot) -> list[int]:
    rows: list[int] = np.flatnonzero(snapshot.column("compound")[:, 1] > 1).tolist()
    return rows


def replicates_of(snapshot: Snapshot, record: Record) -> Ints:
    compound, own = kinship(snapshot).compound, snapshot.row_of(record.key)
    return np.setdiff1d(np.flatnonzero(compound == compound[own]), [own, *snapshot.hidden])


def _candidates(snapshot: Snapshot, label: str) -> Ints:
    """Stereoisomers count as one compound, so only an InChIKey's first block matters."""
    if re.fullmatch(r"[A-Z]{14}-[A-Z-]*", label):
        return rows_of_inchikey(snapshot, label[:14])
    return rows_meant(snapshot, label)


def _rows_labelled(snapshot: Snapshot, label: str) -> Ints:
    rows = _candidates(snapshot, label)
    fits = [
        label in (each.cas, str(each.key))
        or label[:14] == (each.inchikey or "")[:14]
        or _shares_name([label], each)
        for each in snapshot.records_at(rows)
    ]
    return rows[fits]


def _is_same_compound(query: Entry, hit: Record) -> bool:
    """By the surest label that both have."""
    if query.inchikey and hit.inchikey:
        return query.inchikey[:14] == hit.inchikey[:14]
    return query.cas == hit.cas if query.cas and hit.cas else _shares_name(query.names, hit)


def _shares_name(names: Sequence[str], hit: Record) -> bool:
    return not set(map(searchable, names)).isdisjoint(map(searchable, hit.names))
