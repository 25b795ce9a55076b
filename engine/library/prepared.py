"""An entry checked, derived and encoded, so that the write itself is short and can be repeated."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from engine.errors import InputError
from engine.key import UserKey
from engine.library.codec import encode_names, encode_spectrum
from engine.library.columns import Cells, cells_of
from engine.library.derived_items import derive_all
from engine.library.packed_peaks import at_unit_mass
from engine.library.sketch import ROOT_SCALE
from engine.record import KEY_FIELD, Entry, bare_label
from engine.spectrum import FULL_SCALE

RECORD_TABLES = ("names", "spectra", "stored", "unit")


@dataclass(frozen=True, slots=True)
class Prepared:
    wanted_key: UserKey
    """Serial 0, unless the entry comes from an export."""
    values: dict[str, bytes]
    """By table."""
    cells: Cells
    unexplained: bool
    mw_is_estimate: bool

    @property
    def size(self) -> int:
        return sum(map(len, chain(self.values.values(), self.cells.values())))


def prepare(entry: Entry) -> Prepared:
    return prepare_all([keyed(entry)])[0]


def keyed(entry: Entry) -> tuple[UserKey, Entry]:
    """The check that an entry must pass; and the key that it would like."""
    key = UserKey.first_for(entry.mw, entry.composition)
    if exported := entry.field(KEY_FIELD):
        with suppress(InputError):  # it is only a wish, and the library can always give a serial
            if (stated := UserKey.parse(exported)).with_serial(0) == key:
                key = stated
        others = (each for each in entry.fields if bare_label(each[0]) != bare_label(KEY_FIELD))
        entry = replace(entry, fields=tuple(others))
    return key, entry


def prepare_all(checked: Sequence[tuple[UserKey, Entry]]) -> list[Prepared]:
    if not checked:
        return []
    entries = [entry for _, entry in checked]
    unit, exact = at_unit_mass([entry.spectrum for entry in entries])
    derived = derive_all(entries, unit)
    stored, roots = derived.stored, np.sqrt(exact / FULL_SCALE) * ROOT_SCALE + 0.5
    tables = zip(
        map(encode_names, entries),
        (encode_spectrum(entry.spectrum) for entry in entries),
        stored.split(np.column_stack([stored.mz, stored.intensity]).astype("<u2")),
        unit.split(np.column_stack([unit.mz, roots]).astype("<u2")),
        strict=True,
    )
    return [
        Prepared(
            key,
            dict(zip(RECORD_TABLES, values, strict=True)),
            cells,
            unexplained,
            entry.mw_is_estimate,
        )
        for (key, entry), values, cells, unexplained in zip(
            checked,
            tables,
            cells_of(entries, unit, exact, derived),
            derived.unexplained.tolist(),
            strict=True,
        )
    ]
