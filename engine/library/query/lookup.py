"""Finding the records that meet several conditions."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints
from engine.cas import cas_or_none, check_digit
from engine.errors import quoted
from engine.formula import Formula
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import only_record, required_rows
from engine.library.query.filtering import (
    exact_first,
    filter_rows,
    rows_of_formula,
    rows_of_source,
    terms_of,
)
from engine.library.query.identities import (
    rows_called,
    rows_numbered,
    rows_of_inchikey,
    rows_of_name,
)
from engine.library.query.mw_and_elements import Elements, with_elements, without_elements
from engine.library.query.near_names import did_you_mean
from engine.library.query.substructures import with_substructure
from engine.library.query.text_columns import NO_ROWS
from engine.library.query.wanted_peaks import WantedPeak, with_peaks


@dataclass(frozen=True, kw_only=True)
class Lookup:
    """A record must meet every condition that is given."""

    keys: tuple[UserKey, UserKey] | None = None
    key_name: str | None = None
    """A whole name or a CAS number that was given in place of a key."""
    name: str | None = None
    """Any part of any of its names, however it is spelt."""
    formula: Formula | None = None
    mw: tuple[int, int] | None = None
    cas: str | None = None
    inchikey: str | None = None
    source: str | None = None
    has: Elements = ()
    without: Elements = ()
    peaks: tuple[WantedPeak, ...] = ()
    substructure: str | None = None
    derivative: str | None = None
    """Yes, no, or groups such as 2TMS."""
    text: str | None = None
    """As in the browser's filter."""
    careful: bool = False
    """For deleting: `text` must name things whole, and `key_name` must fit one record."""


def find_rows(snapshot: Snapshot, lookup: Lookup, *, ranked: bool = False) -> Ints:
    """In key order. If `ranked`, the records of the very name come first."""
    found, exact = [], NO_ROWS
    if lookup.keys:
        found.append(snapshot.rows_between(*lookup.keys))
    if lookup.key_name:
        meant = only_record(snapshot, lookup.key_name) if lookup.careful else lookup.key_name
        found.append(required_rows(snapshot, meant))
    if lookup.mw:
        found.append(snapshot.rows_of_mw(*lookup.mw))
    if lookup.name:
        named, exact = rows_of_name(snapshot, lookup.name)
        found.append(named)
    if lookup.formula:
        found.append(rows_of_formula(snapshot, lookup.formula))
    if lookup.cas:
        numbered, doubted = rows_numbered(snapshot, lookup.cas)
        found.append(np.append(numbered, doubted))
        exact = exact if len(exact) else numbered
    if lookup.inchikey:
        found.append(rows_of_inchikey(snapshot, lookup.inchikey))
    if lookup.source:
        found.append(rows_of_source(snapshot, lookup.source))
    rows = filter_rows(
        snapshot, lookup.text or "", "careful" if lookup.careful else "finished"
    ).rows
    for others in found:
        rows = rows[np.isin(rows, others)]
    if lookup.derivative:
        from engine.library.query.derivative_rows import with_derivative

        rows = with_derivative(snapshot, rows, lookup.derivative)
    if lookup.has:
        rows = with_elements(snapshot, rows, lookup.has)
    if lookup.without:
        rows = without_elements(snapshot, rows, lookup.without)
    if lookup.peaks:
        rows = with_peaks(snapshot, rows, lookup.peaks)
    if lookup.substructure:
        rows = with_substructure(snapshot, rows, lookup.substructure)
    return exact_first(snapshot, rows, exact) if ranked else np.sort(rows)


def near_miss(snapshot: Snapshot, lookup: Lookup) -> str:
    """The end of a message that nothing was found: other names, or a wrong check digit."""
    for text in filter(None, (lookup.cas, *_typed(lookup, "cas"))):
        if (cas := cas_or_none(text)) and check_digit(cas) != cas[-1]:
            return f"; {cas} is no CAS number: its check digit would be {check_digit(cas)}"
    for name in filter(None, (lookup.name, *_typed(lookup, "name"))):
        if any(map(str.isalpha, name)) and not len(filter_rows(snapshot, name, "finished").rows):
            return did_you_mean(snapshot, name)
    return ""


def only_parts(snapshot: Snapshot, lookup: Lookup) -> str:
    """A remark if free text was found in names, but is the whole name of no record."""
    for name in _typed(lookup):
        is_whole = any(map(len, rows_called(snapshot, name)))
        if not is_whole and filter_rows(snapshot, name, "finished").fields == ("name",):
            others = did_you_mean(snapshot, name)
            return f"no record has the very name {quoted(name)}, so parts of names match{others}"
    return ""


def _typed(lookup: Lookup, *fields: str) -> list[str]:
    return [text for field, text in terms_of(lookup.text or "") if field in ("", *fields)]
