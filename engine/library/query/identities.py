"""The spectra of the compound that a name, a CAS number or an InChIKey stands for."""

import re
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Mask
from engine.cas import cas_or_none, check_digit
from engine.errors import InputError, quoted
from engine.key import SERIALS
from engine.library.index.columns import searchable
from engine.library.index.name_forms import compact, forms_of, has_part, has_words, words_of
from engine.library.index.snapshot import Snapshot
from engine.library.index.stereoisomers import FLAT, isomers_among
from engine.library.query.text_columns import (
    NO_ROWS,
    rows_holding,
    skeletons_in,
    text_cells,
    united,
)
from engine.user_input import plain

INCHIKEY = r"(?:INCHIKEY=)?([A-Z]{14}(?:-[A-Z]{10}-[A-Z])?)"


class Kinship(NamedTuple):
    """How the records are related. Each array has a value for each row of the library."""

    compound: Ints
    """The row of its compound's first record."""
    isomer: Ints
    """The first row of its compound with the same stereochemistry; -1 if it states none."""
    is_derivative: Mask
    is_altered: Mask
    """A derivative, or labelled with isotopes."""


def kinship(snapshot: Snapshot) -> Kinship:
    def load() -> Kinship:
        keys = snapshot.keys
        first_keys: Ints = keys // SERIALS * SERIALS + snapshot.column("compound")[:, 0]
        compound = keys.searchsorted(first_keys)
        inchikeys, names = text_cells(snapshot, "inchikey"), text_cells(snapshot, "names")
        is_alone = np.bincount(compound)[compound] == 1
        is_stated = np.array([key[15:23] not in (b"", FLAT) for key in inchikeys], bool)
        isomer = np.where(is_alone & is_stated, compound, -1)
        members: dict[int, list[int]] = {}
        for row in np.flatnonzero(~is_alone).tolist():
            members.setdefault(int(compound[row]), []).append(row)
        for rows in members.values():
            labels = isomers_among([inchikeys[row] for row in rows], [names[row] for row in rows])
            for row, label in zip(rows, labels, strict=True):
                if label:
                    isomer[row] = rows[labels.index(label)]
        derivative, altered = np.zeros(len(keys), bool), np.ones(len(keys), bool)
        derivative[rows_holding(snapshot, "structure", b"+")] = True
        altered[rows_holding(snapshot, "structure", b"/\n")] = False
        return Kinship(compound, isomer, derivative, altered)

    return snapshot.remembered("kinship", load)


def with_replicates(snapshot: Snapshot, rows: Ints) -> Ints:
    """The rows, with their compounds' other spectra unless those are of another stereoisomer."""
    if not len(rows):
        return rows
    compound, isomer, *_ = kinship(snapshot)
    found, unstated, stated = np.zeros((3, len(snapshot) + 1), bool)
    found[compound[rows]] = True
    unstated[compound[rows[isomer[rows] < 0]]] = True
    stated[isomer[rows]] = stated[-1] = True
    return np.flatnonzero(found[compound] & (unstated[compound] | stated[isomer]))


def rows_of_cas(snapshot: Snapshot, cas: str, *, whole: bool = True) -> Ints:
    """A derivative is found only if it was itself entered with a number of the substance."""
    return united(snapshot, *rows_numbered(snapshot, cas, whole=whole))


def rows_numbered(snapshot: Snapshot, cas: str, *, whole: bool = True) -> tuple[Ints, Ints]:
    """The compound's records, and those entered with the number though their structure differs."""
    digits = searchable(cas.replace("-", ""))
    ends = (b"\n", b"\t") if whole else (b"",)
    entered = rows_holding(snapshot, "cas", b"\n" + digits + ends[0])
    looked_up = _looked_up(
        snapshot, "other_cas", *(start + digits + end for start in (b"\n", b"\t") for end in ends)
    )
    is_derivative, doubted, listed = kinship(snapshot).is_derivative, NO_ROWS, NO_ROWS
    number = cas_or_none(cas) if whole else None
    if number and check_digit(number) == number[-1]:
        from engine.library.query.listed_numbers import rows_listed, skeletons_of

        if len(others := _of_other_skeletons(snapshot, entered, skeletons_in(snapshot, looked_up))):
            known = skeletons_in(snapshot, looked_up) | skeletons_of(number)
            doubted = _of_other_skeletons(snapshot, others, known) if known else NO_ROWS
            entered = np.setdiff1d(entered, doubted)
        if not len(looked_up) and is_derivative[entered].all():
            listed = rows_listed(snapshot, number)
            numbered = np.array([bool(each) for each in text_cells(snapshot, "cas")], bool)
            listed = listed[
                ~kinship(snapshot).is_altered[listed] | (is_derivative & numbered)[listed]
            ]
    parents = np.append(entered[~is_derivative[entered]], looked_up)
    return united(snapshot, entered, listed, with_replicates(snapshot, parents)), doubted


def _of_other_skeletons(snapshot: Snapshot, rows: Ints, skeletons: set[bytes]) -> Ints:
    """A silylated structure may rightly bear its parent's name and number."""
    keys, smiles = text_cells(snapshot, "inchikey"), text_cells(snapshot, "smiles")
    allowed = skeletons | {b""}
    others = (x for x in rows.tolist() if keys[x][:14] not in allowed and b"Si" not in smiles[x])
    return np.fromiter(others, np.intp)


def parse_inchikey(text: str) -> str:
    if not (found := re.fullmatch(INCHIKEY, plain(text).upper())):
        raise InputError(f"{quoted(text)} is not an InChIKey, nor its first 14 letters")
    return found[1]


def rows_of_inchikey(snapshot: Snapshot, start: str) -> Ints:
    return rows_holding(snapshot, "inchikey", b"\n" + searchable(start).upper())


def rows_called(snapshot: Snapshot, name: str) -> tuple[Ints, Ints]:
    """The compounds that were entered with this whole name, and those that are known by it."""
    entered, known, doubted = _called(snapshot, name)
    return united(snapshot, entered, doubted), known


class _Called(NamedTuple):
    """The rows that a whole name finds."""

    entered: Ints
    known: Ints
    """By a name that was looked up."""
    doubted: Ints
    """Entered with it, though the tables give that name to another compound."""


def _called(snapshot: Snapshot, name: str) -> _Called:
    from engine.chemistry.derivatives import groups_in, without_groups
    from engine.chemistry.short_names import number_of, spellings
    from engine.library.query.derivative_rows import derivatives_called

    entered = known = doubted = NO_ROWS
    swapped = [" ".join(name.split()[::-1])] if len(words_of(name)) == 2 else []
    for names in (spellings(plain(name)), swapped):
        forms = dict.fromkeys(form for each in names for form in forms_of(each))
        wanted = [f"\t{form}\t".encode(errors="replace") for form in forms]
        entered = united(snapshot, *(rows_holding(snapshot, "name_forms", w) for w in wanted))
        known = with_replicates(snapshot, _looked_up(snapshot, "other_names", *wanted))
        if len(entered) or len(known):
            break
    if number := number_of(name):
        known = rows_numbered(snapshot, number)[0]
    elif groups_in(name) and (parent := without_groups(name)) and not groups_in(parent):
        of_parent = _called(snapshot, parent)
        parents = united(snapshot, of_parent.entered, of_parent.known)
        known = united(snapshot, known, derivatives_called(snapshot, name, parents))
    if skeletons := skeletons_in(snapshot, known):
        doubted = _of_other_skeletons(snapshot, entered, skeletons)
    return _Called(with_replicates(snapshot, np.setdiff1d(entered, doubted)), known, doubted)


def rows_of_name(snapshot: Snapshot, name: str) -> tuple[Ints, Ints]:
    """All that fit, and those of them whose whole name it is beyond doubt.

    Only a whole name brings replicates, since a part of one stands for no compound. The looser
    ways of matching serve only when the stricter ones find nothing.
    """
    entered, known, doubted = _called(snapshot, name)
    exact, words = united(snapshot, entered, known), words_of(name)
    parts = [rows_holding(snapshot, "names", searchable(name))]

    def holds_part(each: str) -> bool:
        return has_part(each, name)

    if part := compact(name).encode(errors="replace"):
        # Punctuation at an end, as in "2-" or "-ol", is meant: it marks the edge of a word.
        if len(part) > 3 and not (len(parts[0]) and plain(name).strip("-,") != plain(name)):
            more = np.setdiff1d(rows_holding(snapshot, "name_forms", part), parts[0])
            parts.append(_with_a_name(snapshot, more, holds_part))
        if not any(map(len, parts)) and (not len(exact) or len(words) > 1):
            rows = _with_every_word(snapshot, words)
            parts = [_with_a_name(snapshot, rows, lambda each: has_words(each, words))]
            if not len(exact):
                rows = _looked_up(snapshot, "other_names", part)
                parts.append(_with_a_name(snapshot, rows, holds_part))
    return united(snapshot, exact, doubted, *parts), exact


def _with_a_name(snapshot: Snapshot, rows: Ints, fits: Callable[[str], bool]) -> Ints:
    found = [any(map(fits, (*x.names, *x.compound.names))) for x in snapshot.records_at(rows)]
    named: Ints = rows[np.array(found, bool)]
    return named


def _with_every_word(snapshot: Snapshot, words: list[str]) -> Ints:
    wanted = [word.encode(errors="replace") for word in words]
    found = (
        reduce(np.intersect1d, (holding(snapshot, column, word) for word in wanted))
        for column, holding in (("name_forms", rows_holding), ("other_names", _looked_up))
    )
    return united(snapshot, *found)


def _looked_up(snapshot: Snapshot, column: str, *wanted: bytes) -> Ints:
    """What was looked up for a derivative, or by a key that omits a label, is its parent's."""
    rows = united(snapshot, *(rows_holding(snapshot, column, each) for each in wanted))
    _, isomer, is_derivative, is_altered = kinship(snapshot)
    own: Ints = rows[~(is_derivative[rows] | (is_altered[rows] & (isomer[rows] < 0)))]
    return own
