"""The record that is meant where a name or a CAS number is given in place of a key."""

import re
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.cas import cas_or_none
from engine.errors import InputError, counted, quoted
from engine.key import UserKey
from engine.library.index.snapshot import Snapshot
from engine.library.query.identities import (
    INCHIKEY,
    kinship,
    rows_called,
    rows_of_cas,
    rows_of_inchikey,
)
from engine.library.query.near_names import did_you_mean
from engine.library.query.text_columns import NO_ROWS, united
from engine.record import Record
from engine.user_input import plain

_MOST_LISTED = 20


class Chosen(NamedTuple):
    record: Record
    remark: str | None
    """Which was taken, if several fit."""


def key_or_name(given: object) -> UserKey | str:
    """Text is a name unless it has a key's 12 hex digits."""
    if isinstance(given, str) and not re.fullmatch(r"([0-9A-Fa-f]{12})?", plain(given)):
        return given
    return UserKey.of(given)


def rows_meant(snapshot: Snapshot, given: object, *, synonyms: bool = True) -> Ints:
    """By a key, or by a whole name, CAS number or InChIKey.

    Without `synonyms`, a looked-up name counts only if no record was entered with it.
    """
    text = key_or_name(given)
    if isinstance(text, UserKey):
        return snapshot.rows_between(text, text)
    cas, inchikey = cas_or_none(text), re.fullmatch(INCHIKEY, plain(text).upper())
    entered, looked_up = rows_called(snapshot, text)
    return united(
        snapshot,
        entered,
        looked_up if synonyms or kinship(snapshot).is_altered[entered].all() else NO_ROWS,
        rows_of_cas(snapshot, cas) if cas else NO_ROWS,
        rows_of_inchikey(snapshot, inchikey[1]) if inchikey else NO_ROWS,
    )


def required_rows(snapshot: Snapshot, given: object, *, synonyms: bool = True) -> Ints:
    text = key_or_name(given)
    if isinstance(text, UserKey):
        return np.array([snapshot.row_of(text)])
    rows = rows_meant(snapshot, text, synonyms=synonyms)
    if not len(rows):
        raise InputError(
            f"{quoted(text)} is not a user key of 12 hex digits, nor the whole name or CAS number "
            f"of a record{did_you_mean(snapshot, text)}"
        )
    return rows


def best_record(snapshot: Snapshot, given: object) -> Chosen:
    """For searching, where any good spectrum of the compound will do."""
    rows = required_rows(snapshot, given, synonyms=False)
    record = best_among(snapshot, rows)
    remark = f"{quoted(str(given))} fits {len(rows):,} records; the best, {record.label}, is taken"
    return Chosen(record, remark if len(rows) > 1 else None)


def only_record(snapshot: Snapshot, given: object) -> Record:
    """For changing or deleting, where the choice is the operator's."""
    rows = required_rows(snapshot, given)
    if len(rows) == 1:
        return snapshot.record_at(rows[0])
    # A name brings its compound's other spectra too, but only one record may bear it.
    name = plain(str(given)).casefold()
    bearers = [each for each in snapshot.records_at(rows) if name in map(str.casefold, each.names)]
    if len(bearers) == 1:
        return bearers[0]
    listed = [
        each.label + (f" ({each.source_id})" if each.source_id else "")
        for each in snapshot.records_at(rows[:_MOST_LISTED])
    ]
    listed += [f"and {len(rows) - _MOST_LISTED} more"] if len(rows) > _MOST_LISTED else []
    raise InputError(
        f"{quoted(str(given))} fits {counted(len(rows), 'record')}; "
        f"give the key of one: {', '.join(listed)}"
    )


def best_among(snapshot: Snapshot, rows: Ints) -> Record:
    """The spectrum of best quality, of the plain compound if it is there.

    Where the rows are of several compounds, as a wrong name or number makes them, most rows win.
    """
    compound, _, is_derivative, is_altered = kinship(snapshot)
    for unwanted in (is_derivative, is_altered):
        rows = rows if unwanted[rows].all() else rows[~unwanted[rows]]
    _, which, counts = np.unique(compound[rows], return_inverse=True, return_counts=True)
    rows = rows[counts[which] == counts.max()]
    candidates = zip(snapshot.records_at(rows), snapshot.column("low_energy")[rows], strict=True)
    return max(
        candidates,
        key=lambda each: (each[0].quality or 0, not each[1], len(each[0].spectrum.rounded(10))),
    )[0]
