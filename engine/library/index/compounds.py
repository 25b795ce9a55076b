"""Which records are spectra of one compound."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.chemistry.isotope_labels import labelled_atoms, labels_in_name
from engine.compound import CompoundFacts
from engine.key import SERIALS
from engine.library.index.sketch import copies_among, sketches_in
from engine.record import Entry

_LOW_ENERGY_EV = 35

Rows = Mapping[int, Mapping[str, bytes]]


def structure_of(entry: Entry, facts: CompoundFacts) -> bytes:
    """The InChIKey's skeleton, then a mark of any isotope labels and derivatisation."""
    labels = labelled_atoms(facts.smiles or "")
    named = "" if labels else "".join(labels_in_name(entry))
    mark = f"{labels or ''}{named.lower().strip('-(), ')}"
    mark += f"+{facts.derivative}" if facts.derivative else ""
    return "".join(f"{(entry.inchikey or '')[:14]}/{mark}".split()).encode(errors="replace")


def is_low_energy(entry: Entry) -> bool:
    """Such a spectrum has fewer fragments than the usual one at 70 eV."""
    stated = entry.field("Ionization_energy", "Ionization_potential", "Electron_energy")
    volts = re.match(r"\d{1,3}", stated) if stated else None
    return bool(volts and 0 < int(volts[0]) < _LOW_ENERGY_EV)


def compounds_among(rows: Rows) -> Iterator[list[int]]:
    """The keys of each compound's records. The first stands for the compound.

    Records of one formula are one compound if they share a skeleton. One without an InChIKey joins
    those with its CAS number or one of its names, or else the one whose spectrum it is a copy of.
    """
    for _, group in groupby(rows, lambda key: key // SERIALS):
        keys = list(group)
        members: dict[int, list[int]] = {}
        for key, leader in (_leaders(rows, keys) if len(keys) > 1 else {keys[0]: keys[0]}).items():
            members.setdefault(leader, []).append(key)
        yield from members.values()


def _leaders(rows: Rows, keys: list[int]) -> dict[int, int]:
    known: dict[tuple[bytes, ...], int] = {}
    leaders: dict[int, int] = {}
    keys = sorted(keys, key=lambda key: _is_keyless(rows[key]))
    originals = _originals(rows, keys)
    for key in keys:
        cells = rows[key]
        skeleton, _, label = cells["structure"].partition(b"/")
        others = [cells["cas"].strip(), *cells["names"].translate(None, b" -\n").split(b"\t")]
        others += cells["name_forms"].split()
        signs = [(cells["formula"], label, sign) for sign in (skeleton, *others) if sign]
        decisive = signs[:1] if skeleton else signs
        otherwise = leaders.get(originals.get(key, key), key)
        leaders[key] = next((known[sign] for sign in decisive if sign in known), otherwise)
        for sign in signs:
            known.setdefault(sign, leaders[key])
    return leaders


def _is_keyless(cells: Mapping[str, bytes]) -> bool:
    return cells["structure"].startswith(b"/")


def _originals(rows: Rows, keys: list[int]) -> dict[int, int]:
    """For a record without an InChIKey, the first with one that it is a rounded copy of.

    That came through another library. An exact duplicate may have been given its name on purpose.
    """
    keyed = sum(not _is_keyless(rows[key]) for key in keys)  # these come first
    if not 0 < keyed < len(keys):
        return {}
    copies = copies_among(sketches_in(rows[key] for key in keys))[keyed:, :keyed]
    pairs = ((keys[keyed + a], keys[b]) for a, b in zip(*copies.nonzero(), strict=True))
    return {
        a: b
        for a, b in reversed(list(pairs))
        if rows[a]["formula"] == rows[b]["formula"] and rows[a]["sketch"] != rows[b]["sketch"]
    }
