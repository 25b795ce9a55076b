"""Which listed substance a record is of, and what the tables then say."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.cas import cas_or_none
from engine.chemistry.boiling_points import boiling_point
from engine.chemistry.short_names import number_of
from engine.chemistry.substances import (
    Substance,
    may_list,
    with_formula,
    with_name,
    with_number,
    with_skeleton,
)
from engine.chemistry.synonyms import (
    MOST_NAMES,
    comparable,
    handbook_numbers,
    states_stereo,
    without_stereo,
)
from engine.errors import InputError
from engine.formula import Formula

_LOCANTS = re.compile(r"\b(?:[\d,']+|[omp]|alpha|beta|gamma)-")
_NO_STEREO = "UHFFFAOY"
_ISOMERS_BOIL_WITHIN = 5


class LookedUp(NamedTuple):
    cas: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    boiling_point: float | None = None


def look_up(
    inchikey: str, names: Sequence[str] = (), cas: str | None = None, *, labelled: bool = False
) -> LookedUp:
    """The record's names and CAS number only choose among the stereoisomers of its skeleton."""
    rows = [
        row
        for row in with_skeleton(inchikey[:14])
        if row.is_labelled == labelled and row.inchikey[26:] == (inchikey[26:] or "N")
    ]
    if labelled:
        rows = [row for row in rows if row.inchikey == inchikey]
    if not rows:
        return LookedUp()
    general = [row for row in rows if not row.is_stereoisomer]
    isomers = [row for row in rows if row.is_stereoisomer]
    if isomer := _stated_isomer(inchikey, names, cas, isomers, general):
        chosen = [isomer, *general]
    elif general:
        general.sort(key=lambda row: row.cas != cas)
        chosen = general + (_enantiomers(general[0], isomers) if _is_flat(inchikey) else [])
    else:
        return LookedUp(boiling_point=_shared_boiling_point(isomers))
    first = chosen[0]
    known = [*first.names, *(name for row in general if row is not first for name in row.names[:2])]
    if len(chosen) > len(general) and not isomer:
        # Limonene rather than dipentene: the name that its enantiomers go by.
        theirs = {comparable(without_stereo(row.names[0])) for row in chosen[len(general) :]}
        if comparable(known[0]) not in theirs:
            known.sort(key=lambda name: comparable(name) not in theirs)
    own = _boiling_point(first)
    return LookedUp(
        tuple(row.cas for row in chosen),
        tuple(dict.fromkeys(known))[: MOST_NAMES + 2],
        _shared_boiling_point(chosen[1:] or rows) if own is None else own,
    )


def _is_flat(inchikey: str) -> bool:
    return inchikey[15:23] in ("", _NO_STEREO)


def _stated_isomer(
    inchikey: str,
    names: Sequence[str],
    cas: str | None,
    isomers: list[Substance],
    general: list[Substance],
) -> Substance | None:
    exact = [row for row in isomers if row.inchikey == inchikey and not _is_flat(inchikey)]
    for row in exact or isomers:
        if row.cas == cas or row.cas in map(number_of, names):
            return row
    if exact or not isomers:
        return next(iter(exact), None)
    for name in names:
        wanted = comparable(name)
        if not states_stereo(name) and any(wanted in row.comparable_names[:3] for row in general):
            continue
        named = [row for row in isomers if _is_called(row, name)]
        if len(named) > 1 or sum(row.lists(name) for row in isomers) > 1:
            named = [row for row in named if wanted in row.comparable_names[:2]]
        if len(named) == 1:
            return named[0]
    return None


def _is_called(isomer: Substance, name: str) -> bool:
    """Oleic acid is an isomer's name. 2-Butene is not, though listed for trans-2-butene."""
    wanted = comparable(name)
    if wanted not in isomer.comparable_names:
        return False
    # A systematic name without a descriptor leaves the isomer open.
    is_open = any(map(str.isdigit, name)) and not states_stereo(name)
    if is_open and ("/b" in isomer.inchi or "/t" not in isomer.inchi):
        return False
    qualified = (each for each in isomer.names[:2] if states_stereo(each))
    return wanted == isomer.comparable_names[0] or all(
        comparable(without_stereo(each)) != wanted for each in qualified
    )


def _enantiomers(general: Substance, isomers: list[Substance]) -> list[Substance]:
    """(+)- and (-)-menthol for menthol, but not neomenthol, which a column separates from it."""
    return [
        row
        for row in isomers
        if "/b" not in row.inchi
        and "/m" in row.inchi
        and any(comparable(without_stereo(n)) in general.comparable_names for n in row.names[:3])
    ]


def _boiling_point(row: Substance) -> float | None:
    formula = formula_in(row)
    return boiling_point(row.cas, formula) if formula else None


def _shared_boiling_point(rows: list[Substance]) -> float | None:
    values = [value for row in rows if (value := _boiling_point(row)) is not None]
    return values[0] if values and max(values) - min(values) <= _ISOMERS_BOIL_WITHIN else None


def formula_in(row: Substance) -> Formula | None:
    try:
        return Formula.parse(row.formula)
    except InputError:
        return None


def is_named(row: Substance, names: Sequence[str]) -> bool:
    return any(
        comparable(name) in row.comparable_names or number_of(name) == row.cas for name in names
    )


def by_key(inchikey: str) -> Substance | None:
    rows = with_skeleton(inchikey[:14])
    return next((row for row in rows if row.inchikey == inchikey), None)


def lacks_locants(name: str, names: Sequence[str]) -> bool:
    """Whether it is one of the names without its locants, as xylene is o-xylene."""
    return any(
        comparable(_LOCANTS.sub("", each)) == comparable(name) != comparable(each) for each in names
    )


def by_name(name: str) -> Substance | None:
    """The one substance that goes by this main name or abbreviation, whatever its formula."""
    if number := number_of(name):
        return with_number(number)
    formulas = {row.formula: formula_in(row) for row in with_name(name)}
    found = (by_number_or_name(each, None, [name]) for each in formulas.values() if each)
    named = [row for row in found if row and comparable(name) in row.comparable_names[:2]]
    if len(named) == 1:
        return named[0]
    # Other isomers list "hexane" too, but the handbook has it for one.
    number = cas_or_none(handbook_numbers().get(name.lower(), ""))
    return with_number(number) if number else None


def by_number_or_name(formula: Formula, cas: str | None, names: Sequence[str]) -> Substance | None:
    """Among substances of this formula. A name that two skeletons share finds neither."""
    written = str(formula.without_labels)
    if cas and (numbered := with_number(cas)) and numbered.formula == written:
        return numbered
    if not may_list(written, (*names, cas) if cas else names):
        return None
    rows = with_formula(written)
    for row in rows:
        if row.cas == cas:  # an earlier table has the number under another formula
            return row
    for name in names:
        listing = [row for row in rows if row.lists(name)]
        named = [row for row in listing if comparable(name) in row.comparable_names]
        # The tables list plain xylene as a name of o-xylene.
        named = [row for row in named if not lacks_locants(name, row.names[:2])]
        if len({row.inchikey[:14] for row in listing}) > 1:
            named = [row for row in named if comparable(name) == row.comparable_names[0]]
        named = [row for row in named if not row.is_stereoisomer] or [
            row for row in named if _is_called(row, name)
        ]
        if len({row.inchikey for row in named}) == 1:
            return named[0]
    return None
