"""An entry checked, derived and encoded, so that the write itself is short and can be repeated."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from engine.derived import derive
from engine.errors import InputError
from engine.key import UserKey
from engine.library.codec import encode_names, encode_spectrum
from engine.library.columns import Cells, cells_of, words
from engine.library.sketch import ROOT_SCALE
from engine.record import Entry, bare_label

KEY_FIELD = "MSLS_key"
"""The field in which an export notes each record's key."""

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
    key = UserKey.first_for(entry.mw, entry.composition)
    if exported := entry.field(KEY_FIELD):
        with suppress(InputError):  # it is only a wish, and the library can always give a serial
            if (stated := UserKey.parse(exported)).with_serial(0) == key:
                key = stated
        others = (each for each in entry.fields if bare_label(each[0]) != bare_label(KEY_FIELD))
        entry = replace(entry, fields=tuple(others))
    derived = derive(entry)
    mz, roots = entry.spectrum.roots
    unit = np.empty((len(mz), 2), "<u2")
    unit[:, 0], unit[:, 1] = mz, roots * ROOT_SCALE + 0.5
    values = {
        "unit": unit.tobytes(),
        "names": encode_names(entry),
        "spectra": encode_spectrum(entry.spectrum),
        "stored": words(chain.from_iterable(derived.stored.items())),
    }
    return Prepared(
        key, values, cells_of(entry, derived), derived.unexplained, entry.mw_is_estimate
    )
