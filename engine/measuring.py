"""What a record says of how its spectrum was measured."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.record import Entry, bare_label

_ENERGY_LABELS = ("ionizationenergy", "ionizationpotential", "electronenergy")


class Measuring(NamedTuple):
    instrument: str
    """For want of one, whatever else says where the spectrum was measured."""
    instrument_type: str
    energy: str

    @staticmethod
    def of(entry: Entry) -> Measuring:
        return Measuring.among(entry.fields, entry.comment or entry.source_id or "")

    @staticmethod
    def among(fields: Iterable[Sequence[str]], otherwise: str) -> Measuring:
        stated: dict[str, str] = {}
        for label, value in fields:
            stated.setdefault(bare_label(label), value)
        kind = stated.get("instrumenttype", "")
        energy = next(filter(None, map(stated.get, _ENERGY_LABELS)), "")
        return Measuring(stated.get("instrument") or kind or otherwise, kind, energy)

    @property
    def electron_volts(self) -> float | None:
        number = re.search(r"\d+(\.\d+)?", self.energy)
        return float(number[0]) if number else None
