"""An entry checked, derived and encoded, so that the write itself is short and can be repeated."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.chemistry.facts import facts_of
from engine.compound import CompoundFacts
from engine.errors import InputError
from engine.key import UserKey
from engine.library.index.cells import cells_of
from engine.library.index.columns import Cells
from engine.library.index.derived_items import derive_all
from engine.library.index.packed_peaks import at_unit_mass
from engine.library.index.quality import own_qualities
from engine.library.index.sketch import ROOT_SCALE
from engine.library.storage.codec import decode_record, encode_facts, encode_names, encode_spectrum
from engine.record import KEY_FIELD, Entry, Record, as_entered, bare_label, with_items
from engine.spectrum import FULL_SCALE

RECORD_TABLES = ("names", "spectra", "stored", "unit")


class Prepared(NamedTuple):
    wanted_key: UserKey
    """Serial 0, unless the entry comes from an export."""
    values: dict[str, bytes]
    """By table."""
    cells: Cells
    unexplained: bool
    mw_is_estimate: bool
    contradiction: str | None
    name: str | None
    owns_its_cas: bool
    """Whether the tables give its CAS number to the structure that it states."""
    looks_like_ci: bool

    def record(self) -> Record:
        return decode_record(self.wanted_key, self.values["names"], self.values["spectra"])


class Described(NamedTuple):
    """An entry that has passed the library's checks."""

    wanted_key: UserKey
    entered: Entry
    facts: CompoundFacts

    @property
    def whole(self) -> Entry:
        """With what was derived in place of what is missing."""
        return _completed(self.entered, self.facts)


def prepare(entry: Entry, key: UserKey | None = None) -> Prepared:
    entered = as_entered(entry)
    return prepare_all([described(entered, facts_of([entered])[0], key)])[0]


def described(entry: Entry, facts: CompoundFacts, key: UserKey | None = None) -> Described:
    """`key` is that of a record which the library holds already, and which must keep it."""
    if key and facts.formula and _first_key(_completed(entry, facts)) != key.with_serial(0):
        facts = replace(facts, formula=None)
    wanted = _first_key(_completed(entry, facts))
    if exported := entry.field(KEY_FIELD):
        with suppress(InputError):  # it is only a wish, and the library can always give a serial
            if (stated := UserKey.parse(exported)).with_serial(0) == wanted:
                wanted = stated
        others = (each for each in entry.fields if bare_label(each[0]) != bare_label(KEY_FIELD))
        entry = with_items(entry, fields=tuple(others))
    return Described(wanted, entry, facts)


def _completed(entry: Entry, facts: CompoundFacts) -> Entry:
    derived = {n: value for n in ("formula", "inchikey") if (value := getattr(facts, n))}
    return with_items(entry, **derived) if derived else entry


def _first_key(entry: Entry) -> UserKey:
    return UserKey.first_for(entry.mw, entry.composition)


def prepare_all(checked: Sequence[Described]) -> list[Prepared]:
    if not checked:
        return []
    entries = [each.whole for each in checked]
    facts = [each.facts for each in checked]
    unit, exact = at_unit_mass([entry.spectrum for entry in entries])
    derived = derive_all(entries, unit)
    qualities, look_like_ci = own_qualities(entries, facts, unit)
    stored, roots = derived.stored, np.sqrt(exact / FULL_SCALE) * ROOT_SCALE + 0.5
    tables = zip(
        (encode_names(each.entered) + encode_facts(each.facts) for each in checked),
        (encode_spectrum(entry.spectrum) for entry in entries),
        stored.split(np.column_stack([stored.mz, stored.intensity]).astype("<u2")),
        unit.split(np.column_stack([unit.mz, roots]).astype("<u2")),
        strict=True,
    )
    return [
        Prepared(
            each.wanted_key,
            dict(zip(RECORD_TABLES, values, strict=True)),
            cells,
            unexplained,
            entry.mw_is_estimate,
            each.facts.contradiction,
            entry.name,
            entry.cas in each.facts.cas and not each.facts.smiles_is_looked_up,
            looks_like_ci,
        )
        for each, entry, values, cells, unexplained, looks_like_ci in zip(
            checked,
            entries,
            tables,
            cells_of(entries, facts, unit, exact, derived, qualities),
            derived.unexplained.tolist(),
            look_like_ci.tolist(),
            strict=True,
        )
    ]
