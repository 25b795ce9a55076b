"""Which records are spectra of one compound."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.chemistry.isotope_labels import labelled_atoms, labels_in_name
from engine.compound import CompoundFacts
from engine.key import SERIALS
from engine.record import Entry

_LOW_ENERGY_EV = 35

Rows = Mapping[int, Mapping[str, bytes]]


def structure_of(entry: Entry, facts: CompoundFacts) -> bytes:
    """The InChIKey's skeleton, then a mark of any isotope labels and derivatisation."""
    labels = labelled_atoms(facts.smiles or "")
    named = "" if labels else "".join(labels_in_name(entry))
    mark = f"{labels or ''}{named.lower().strip('-(), ')}"
    mark += f"+{facts.derivative}" if facts.derivative else ""
    return re.sub(r"\s", "", f"{(entry.inchikey or '')[:14]}/{mark}").encode(errors="replace")


def is_low_energy(entry: Entry) -> bool:
    """Such a spectrum has fewer fragments than the usual one at 70 eV."""
    stated = entry.field("Ionization_energy", "Ionization_potential", "Electron_energy")
    volts = re.match(r"\d{1,3}", stated) if stated else None
    return bool(volts and 0 < int(volts[0]) < _LOW_ENERGY_EV)


def compounds_among(rows: Rows) -> Iterator[list[int]]:
    """The keys of each compound's records. The first stands for the compound.

    Records of one formula are one compound if they share a skeleton. One without an InChIKey joins
    those with its CAS number or one of its names.
    """
    for _, group in groupby(rows, lambda key: key // SERIALS):
        keys = list(group)
        members: dict[int, list[int]] = {}
        for key, leader in (_leaders(rows, keys) if len(keys) > 1 else {keys[0]: keys[0]}).items():
            members.setdefault(leader, []).append(key)
        yield from members.values()


def _leaders(rows: Rows, keys: list[int]) -> dict[int, int]:
    known: dict[tuple[bytes, ...], int] = {}
    leaders = {}
    for key in sorted(keys, key=lambda key: rows[key]["structure"].startswith(b"/")):
        cells = rows[key]
        skeleton, _, label = cells["structure"].partition(b"/")
        others = [cells["cas"].strip(), *cells["names"].translate(None, b" -\n").split(b"\t")]
        signs = [(cells["formula"], label, sign) for sign in (skeleton, *others) if sign]
        decisive = signs[:1] if skeleton else signs
        leaders[key] = next((known[sign] for sign in decisive if sign in known), key)
        for sign in signs:
            known.setdefault(sign, leaders[key])
    return leaders
