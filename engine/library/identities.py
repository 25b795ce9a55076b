"""The spectra of the compound that a name, a CAS number or an InChIKey stands for."""

import re
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, Mask
from engine.errors import InputError, quoted
from engine.key import SERIALS
from engine.library.columns import searchable
from engine.library.name_forms import compact, forms_of, words_of
from engine.library.snapshot import Snapshot
from engine.library.text_columns import NO_ROWS, rows_holding, text_cells, united
from engine.user_input import plain

INCHIKEY = r"(?:INCHIKEY=)?([A-Z]{14}(?:-[A-Z]{10}-[A-Z])?)"
_FLAT = b"UHFFFAOY"
"""How an InChIKey's second block starts if it tells of neither stereochemistry nor isotopes."""


class Kinship(NamedTuple):
    """For each row."""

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
        compound = keys.searchsorted(keys // SERIALS * SERIALS + snapshot.column("compound")[:, 0])
        firsts: dict[tuple[int, bytes], int] = {}
        isomer = np.full(len(keys), -1)
        for row, inchikey in enumerate(text_cells(snapshot, "inchikey")):
            if (block := inchikey[15:23]) and block != _FLAT:
                isomer[row] = firsts.setdefault((compound[row], block), row)
        derivative, altered = np.zeros(len(keys), bool), np.ones(len(keys), bool)
        derivative[rows_holding(snapshot, "structure", b"+")] = True
        altered[rows_holding(snapshot, "structure", b"/\n")] = False
        return Kinship(compound, isomer, derivative, altered)

    return snapshot.remembered("kinship", load)


def with_replicates(snapshot: Snapshot, rows: Ints) -> Ints:
    """And their compounds' other spectra, but for those known to be of another stereoisomer."""
    if not len(rows):
        return rows
    compound, isomer, *_ = kinship(snapshot)
    found, unstated, stated = np.zeros((3, len(snapshot) + 1), bool)
    found[compound[rows]] = True
    unstated[compound[rows[isomer[rows] < 0]]] = True
    stated[isomer[rows]] = stated[-1] = True
    return np.flatnonzero(found[compound] & (unstated[compound] | stated[isomer]))


def rows_of_cas(snapshot: Snapshot, cas: str, *, whole: bool = True) -> Ints:
    """A derivative is found only if it was itself entered with the number."""
    digits = searchable(cas.replace("-", ""))
    ends = (b"\n", b"\t") if whole else (b"",)
    entered = rows_holding(snapshot, "cas", b"\n" + digits + ends[0])
    looked_up = _looked_up(
        snapshot, "other_cas", *(start + digits + end for start in (b"\n", b"\t") for end in ends)
    )
    parents = entered[~kinship(snapshot).is_derivative[entered]]
    return united(snapshot, entered, with_replicates(snapshot, np.append(parents, looked_up)))


def parse_inchikey(text: str) -> str:
    if not (found := re.fullmatch(INCHIKEY, plain(text).upper())):
        raise InputError(f"{quoted(text)} is not an InChIKey, nor its first 14 letters")
    return found[1]


def rows_of_inchikey(snapshot: Snapshot, start: str) -> Ints:
    return rows_holding(snapshot, "inchikey", b"\n" + searchable(start).upper())


def rows_called(snapshot: Snapshot, name: str) -> tuple[Ints, Ints]:
    """The compounds that were entered with this whole name, and those that are known by it."""
    words = words_of(name)
    swapped = forms_of(" ".join(name.split()[::-1])) if len(words) == 2 else ()
    for forms in (forms_of(name), swapped):
        wanted = [f"\t{form}\t".encode(errors="replace") for form in forms]
        entered = united(snapshot, *(rows_holding(snapshot, "name_forms", w) for w in wanted))
        looked_up = _looked_up(snapshot, "other_names", *wanted)
        if len(entered) or len(looked_up):
            return with_replicates(snapshot, entered), with_replicates(snapshot, looked_up)
    return NO_ROWS, NO_ROWS


def rows_of_name(snapshot: Snapshot, name: str) -> tuple[Ints, Ints]:
    """All that fit, and those of them whose whole name it is.

    Only a whole name brings replicates, since a part of one stands for no compound. The looser
    ways of matching serve only when the stricter ones find nothing.
    """
    exact = united(snapshot, *rows_called(snapshot, name))
    parts = [rows_holding(snapshot, "names", searchable(name))]
    if part := compact(name).encode(errors="replace"):
        # Punctuation at an end, as in "2-" or "-ol", is meant: it marks the edge of a word.
        if len(part) > 3 and not (len(parts[0]) and plain(name).strip("-,") != plain(name)):
            parts.append(rows_holding(snapshot, "name_forms", part))
        if not any(map(len, parts)) and (not len(exact) or len(words_of(name)) > 1):
            parts = [_in_any_order(snapshot, name)]
            parts += [] if len(exact) else [_looked_up(snapshot, "other_names", part)]
    return united(snapshot, exact, *parts), exact


def _in_any_order(snapshot: Snapshot, name: str) -> Ints:
    """Rows with one name that holds every word."""
    words = [word.encode(errors="replace") for word in words_of(name)]
    found = []
    for column, holding in (("name_forms", rows_holding), ("other_names", _looked_up)):
        rows = reduce(np.intersect1d, (holding(snapshot, column, word) for word in words))
        cells = text_cells(snapshot, column) if len(rows) else []
        found += [
            row
            for row in rows.tolist()
            if any(all(word in form for word in words) for form in cells[row].split(b"\t"))
        ]
    return np.array(found, np.intp)


def _looked_up(snapshot: Snapshot, column: str, *wanted: bytes) -> Ints:
    """What was looked up for a derivative, or by a key that omits a label, is its parent's."""
    rows = united(snapshot, *(rows_holding(snapshot, column, each) for each in wanted))
    _, isomer, is_derivative, is_altered = kinship(snapshot)
    own: Ints = rows[~(is_derivative[rows] | (is_altered[rows] & (isomer[rows] < 0)))]
    return own
