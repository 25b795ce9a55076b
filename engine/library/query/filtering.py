"""Filtering the library by a line of text, such as `mw:150-200 has:Cl peak:149 phthalate`."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.cas import cas_or_none, parse_cas
from engine.errors import InputError
from engine.formula import Formula
from engine.key import UserKey
from engine.library.index.columns import searchable
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import rows_meant
from engine.library.query.identities import (
    kinship,
    parse_inchikey,
    rows_numbered,
    rows_of_cas,
    rows_of_inchikey,
    rows_of_name,
)
from engine.library.query.mw_and_elements import parse_elements, with_elements, without_elements
from engine.library.query.record_terms import (
    of_import,
    that_came_from,
    with_instrument,
    with_quality,
)
from engine.library.query.substructures import with_substructure
from engine.library.query.text_columns import (
    NO_ROWS,
    rows_holding,
    skeletons_in,
    text_cells,
    united,
)
from engine.library.query.wanted_peaks import parse_wanted_peaks, with_peaks
from engine.user_input import parse_mw_range, plain

Manner = Literal["typing", "finished", "careful"]
"""While `typing`, a term may lack its value, and a formula or a CAS number its end.

Once `finished`, those must be whole, though a part of a name or the start of a key will do. If
`careful`, as for deleting, free text must be a whole key, name, CAS number or InChIKey, and a
faulty value is refused.
"""


class Filtered(NamedTuple):
    rows: Ints
    """Those of the very name come first, and each group is in key order."""
    fields: tuple[str, ...]
    """Those in which the text was found."""


def filter_rows(snapshot: Snapshot, typed: str, manner: Manner = "typing") -> Filtered:
    """Every term must hold. The shape of free text says which fields it may be meant for.

    A term either finds its rows in the whole library, or narrows down the rows that are left.
    """
    rows: Ints = np.arange(len(snapshot))
    exact, fields = NO_ROWS, []
    for field, text in terms_of(typed):
        if not text:
            if manner != "typing":
                raise InputError(f"{field}: needs a value after it")
        elif field in _NARROWERS:
            rows = _NARROWERS[field](snapshot, rows, text)
            fields.append(field)
        else:
            found = {}
            finders = _AS_TYPED if manner == "typing" else _FINDERS
            finders = _WHOLE if field and manner == "careful" else finders
            for each in [field] if field else _fields_for(text, manner):
                if each == "name":
                    found[each], exact = rows_of_name(snapshot, text)
                else:
                    found[each] = finders[each](snapshot, text)
                    if each == "cas" and len(found[each]) and (cas := cas_or_none(text)):
                        exact = rows_numbered(snapshot, cas)[0]
            rows = rows[np.isin(rows, united(snapshot, *found.values()), kind="table")]
            fields += [each for each in found if len(found[each])]
    return Filtered(exact_first(snapshot, rows, exact), tuple(dict.fromkeys(fields)))


def exact_first(snapshot: Snapshot, rows: Ints, exact: Ints) -> Ints:
    """The compound itself, then its derivatives, then the rest."""
    if not len(exact):
        return rows
    rank = np.full(len(snapshot), 2, np.uint8)
    is_altered, keys = kinship(snapshot).is_altered, text_cells(snapshot, "inchikey")
    skeletons = skeletons_in(snapshot, exact)
    rank[[row for row in rows[is_altered[rows]].tolist() if keys[row][:14] in skeletons]] = 1
    rank[exact] = is_altered[exact]
    return rows[np.argsort(rank[rows], kind="stable")]


def terms_of(typed: str) -> list[tuple[str, str]]:
    """Each field with its value, the slow ones last. Free text has no field.

    >>> terms_of("peak:149 diethyl MW: 150 - 250 phthalate")
    [('mw', '150 - 250'), ('', 'diethyl phthalate'), ('peak', '149')]
    """
    start, *rest = _FIELD.split(plain(typed))
    free, terms = start.split(), []
    for label, text in zip(rest[::2], map(str.strip, rest[1::2]), strict=True):
        field = _SPELLINGS.get(label.lower(), label.lower())
        value = re.match(_VALUES.get(field, r"(?:\S*,\s+)*\S+"), text)
        end = value.end() if value else len(text)
        terms.append((field, text[:end]))
        free += text[end:].split()
    terms += [("", " ".join(free))] if free else []
    return sorted(terms, key=lambda term: (term[0] == "sub", term[0] == "peak"))


def _fields_for(text: str, manner: Manner) -> list[str]:
    if manner == "careful":
        return ["identity"]
    return [field for field, shape in _SHAPES.items() if re.fullmatch(shape, text)]


def _by_key(snapshot: Snapshot, text: str) -> Ints:
    with suppress(InputError):
        return snapshot.rows_between(*(UserKey.parse(text.ljust(12, end)) for end in "0F"))
    return NO_ROWS


def _by_mw(snapshot: Snapshot, text: str) -> Ints:
    with suppress(InputError):
        return snapshot.rows_of_mw(*parse_mw_range(text.rstrip("-")))
    return NO_ROWS


def rows_of_formula(snapshot: Snapshot, formula: Formula) -> Ints:
    return rows_holding(snapshot, "formula", f"\n{formula}\n".encode())


def _by_formula(snapshot: Snapshot, text: str) -> Ints:
    with suppress(InputError):
        return rows_of_formula(snapshot, Formula.parse(text))
    return NO_ROWS


def _by_cas(snapshot: Snapshot, text: str) -> Ints:
    return rows_of_cas(snapshot, cas) if (cas := cas_or_none(text)) else NO_ROWS


def _by_derivative(snapshot: Snapshot, rows: Ints, text: str) -> Ints:
    from engine.library.query.derivative_rows import with_derivative

    return with_derivative(snapshot, rows, text)


def _by_start_of_formula(snapshot: Snapshot, text: str) -> Ints:
    """The formula itself if the library has it, else those that start so."""
    with suppress(InputError):
        formula = Formula.parse(text)
        exact = rows_of_formula(snapshot, formula)
        return exact if len(exact) else rows_holding(snapshot, "formula", f"\n{formula}".encode())
    return NO_ROWS


def _by_start_of_cas(snapshot: Snapshot, text: str) -> Ints:
    """The number itself if it is whole or the library has it, else those that start so."""
    if cas := cas_or_none(text):
        exact = rows_of_cas(snapshot, cas)
        if len(exact) or text.count("-") == 2:
            return exact
    digits = text.replace("-", "").lstrip("0")
    return rows_of_cas(snapshot, digits, whole=False) if digits else NO_ROWS


def rows_of_source(snapshot: Snapshot, text: str) -> Ints:
    return rows_holding(snapshot, "source", searchable(text))


_Finders = dict[str, Callable[[Snapshot, str], Ints]]
_FINDERS: _Finders = {
    "key": _by_key,
    "formula": _by_formula,
    "mw": _by_mw,
    "cas": _by_cas,
    "inchikey": lambda snapshot, text: rows_of_inchikey(snapshot, text.rpartition("=")[2] or "="),
    "source": rows_of_source,
    "identity": rows_meant,
}
_AS_TYPED: _Finders = _FINDERS | {"formula": _by_start_of_formula, "cas": _by_start_of_cas}
_WHOLE: _Finders = _FINDERS | {
    "key": lambda snapshot, text: rows_meant(snapshot, UserKey.parse(text)),
    "formula": lambda snapshot, text: rows_of_formula(snapshot, Formula.parse(text)),
    "mw": lambda snapshot, text: snapshot.rows_of_mw(*parse_mw_range(text)),
    "cas": lambda snapshot, text: rows_of_cas(snapshot, parse_cas(text)),
    "inchikey": lambda snapshot, text: rows_of_inchikey(snapshot, parse_inchikey(text)),
}
_NARROWERS: dict[str, Callable[[Snapshot, Ints, str], Ints]] = {
    "has": lambda snapshot, rows, text: with_elements(snapshot, rows, parse_elements(text)),
    "without": lambda snapshot, rows, text: without_elements(snapshot, rows, parse_elements(text)),
    "peak": lambda snapshot, rows, text: with_peaks(snapshot, rows, parse_wanted_peaks(text)),
    "sub": with_substructure,
    "derivative": _by_derivative,
    "from": that_came_from,
    "instrument": with_instrument,
    "quality": with_quality,
    "import": of_import,
}
# What free text must look like to be tried in each field.
_SHAPES = {
    "key": r"0\d*|(?!\d{1,4}$)[0-9A-Fa-f]{2,12}",
    "name": r"(?![\d\s-]+$).+|\d-",
    "formula": r"[A-Za-z(\[].*\d.*|[A-Z]{2}.{0,3}",
    "mw": r"[1-9]\d{0,3}(\s*-\s*\d{0,4})?",
    "cas": r"\d{5,}|\d{2,}-[\d-]*",
    "inchikey": r"(?i)(InChIKey=)?[A-Z]{14}(-[A-Z-]*)?",
}
_SPELLINGS = {"no": "without", "peaks": "peak", "substructure": "sub"}
_LABELS = (*_SHAPES, "source", *_NARROWERS, *_SPELLINGS)
_FIELD = re.compile(rf"(?:^|\s)({'|'.join(_LABELS)}):", re.IGNORECASE)
# The values that may hold spaces.
_VALUES = {
    "name": r".*",
    **dict.fromkeys(("from", "instrument"), r'"[^"]*"?|\S+'),
    "quality": r"[\d.,]+\s*(?:-|to)\s*[\d.,]+(?!\S)|[<>=]*\s*\S+",
    "mw": r"\d+\s*(?:-|to)\s*\d+(?!\S)|\S+",
    "formula": r"\S+(?:\s+(?:\d+|[A-Z][A-Za-z]?\d*)(?!\S))*",
}
