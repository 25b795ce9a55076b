"""The library's records and an import's spectra side by side, and which are of one compound."""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.chemistry.look_up import by_name, by_number_or_name
from engine.errors import quoted
from engine.key import UserKey
from engine.library.batches import Shelf
from engine.library.index.name_forms import forms_of
from engine.library.index.prepared import Prepared
from engine.library.index.sketch import SKETCH_SIZE
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cell, text_cells
from engine.record import Record, formula_of

_TEXT_COLUMNS = ("cas", "other_cas", "structure", "names")
_MOST_KEPT = 1000


class Arrival(NamedTuple):
    place: str
    prepared: Prepared
    key: UserKey | None

    @property
    def bare_place(self) -> str:
        """Without the name, in which most places end."""
        return self.place.removesuffix(f" ({(self.prepared.name or '')[:60]})")


class Company:
    """Each member has a number: the library's records have their rows, and the arrivals follow."""

    def __init__(self, snapshot: Snapshot | None, new: Shelf, keys: Sequence[UserKey]) -> None:
        """Without `keys`, the arrivals have none."""
        self._snapshot, self._new, self._keys = snapshot, new, keys
        self.first_new = 0 if snapshot is None else len(snapshot)
        self.unproven: dict[int, bytes] = {}
        """The digits of arrivals' CAS numbers that their structures do not vouch for."""
        self._cells = {name: (bytearray(), array("q", [0])) for name in _TEXT_COLUMNS}
        """End to end, with where each ends: as objects they would take several times the room."""
        self._sketches = bytearray(b"" if snapshot is None else snapshot.column("sketch").data)
        self._members: dict[int, Member] = {}

    def admitting(self) -> Iterator[Arrival]:
        """Each arrival as it joins, so that a caller who examines them need not read them again."""
        for arrival in map(self.arrival, range(len(self._new))):
            self._take_in(arrival.prepared)
            yield arrival

    def _take_in(self, prepared: Prepared) -> None:
        if (digits := prepared.cells["cas"].strip()) and not prepared.owns_its_cas:
            self.unproven[len(self._sketches) // SKETCH_SIZE] = digits
        for name, (text, ends) in self._cells.items():
            text.extend(prepared.cells[name])
            ends.append(len(text))
        self._sketches += prepared.cells["sketch"]

    def arrival(self, at: int) -> Arrival:
        place, _, prepared = self._new[at]
        return Arrival(place, prepared, self._keys[at] if self._keys else None)

    def cells(self, column: str) -> list[bytes]:
        held = [] if self._snapshot is None else text_cells(self._snapshot, column)
        return held + bytes(self._cells[column][0]).split(b"\n")[:-1]

    def cell(self, column: str, number: int) -> bytes:
        if self._snapshot is not None and number < self.first_new:
            return text_cell(self._snapshot, column, number)
        (text, ends), at = self._cells[column], number - self.first_new
        return bytes(text[ends[at] : ends[at + 1] - 1])

    def sketches(self) -> NDArray[np.uint8]:
        return np.frombuffer(self._sketches, np.uint8).reshape(-1, SKETCH_SIZE)

    def __getitem__(self, number: int) -> Member:
        if number not in self._members:
            if len(self._members) >= _MOST_KEPT:
                self._members.clear()
            self._members[number] = self._member(number)
        return self._members[number]

    def _member(self, number: int) -> Member:
        if self._snapshot is not None and number < self.first_new:
            record = self._snapshot.record_at(number)
            return Member(record, str(record.key))
        new = self.arrival(number - self.first_new)
        return Member(new.prepared.record(), str(new.key or PureWindowsPath(new.bare_place).name))


class Member:
    def __init__(self, record: Record, whereabouts: str) -> None:
        self.record, self.label = record, f"{quoted(record.name or '')} ({whereabouts})"

    @cached_property
    def names(self) -> set[str]:
        looked_up = () if self.is_misnumbered else self.record.compound.names
        return {form for name in (*self.record.names, *looked_up) for form in forms_of(name)}

    @cached_property
    def skeleton(self) -> str | None:
        """Without a structure of its own, its name counts for more than its CAS number."""
        record, facts = self.record, self.record.compound
        key = record.inchikey
        if not key or (facts.smiles_is_looked_up and facts.inchikey):
            if formula := formula_of(record):
                named = by_number_or_name(formula, None, record.names)
            else:
                named = by_name(record.name or "")
            key = named.inchikey if named else key
        return key[:14] if key else None

    @property
    def is_misnumbered(self) -> bool:
        """Whether all that was looked up by its CAS number is another compound's."""
        return bool(self.record.inchikey) and self.skeleton != (self.record.inchikey or "")[:14]

    @property
    def may_bear_its_parents_number(self) -> bool:
        smiles = self.record.smiles or ""
        return "Si" in smiles or "." in smiles or bool(self.record.compound.derivative)

    def surely_differs_from(self, other: Member) -> bool:
        if self.skeleton and other.skeleton:
            return self.skeleton != other.skeleton
        ours, theirs = formula_of(self.record), formula_of(other.record)
        if ours and theirs:
            return ours.elements != theirs.elements
        is_guess = self.record.mw_is_estimate or other.record.mw_is_estimate
        return not is_guess and abs(self.record.mw - other.record.mw) > 2  # one may be an average

    def passes_for(self, other: Member) -> bool:
        """Whether the two are filed as one compound."""
        if self.names & other.names or (self.skeleton and self.skeleton == other.skeleton):
            return True
        if self.surely_differs_from(other):
            return False
        cas = self.record.known_cas
        return (bool(cas) and cas == other.record.known_cas) or _name_replicates(
            self.record, other.record
        )


def _name_replicates(*records: Record) -> bool:
    """As "Anthracene lab 3" does with "Anthracene lab 4", and with plain "Anthracene"."""
    stems = (re.sub(r"[\W\d_]+$", "", (each.name or "").casefold()) for each in records)
    shorter, longer = sorted((re.findall(r"[^\W_]+", each) for each in stems), key=len)
    return bool(shorter) and f" {' '.join(shorter)} " in f" {' '.join(longer)} "
