"""Which records are spectra of one compound."""

import re
import struct
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.key import SERIALS
from engine.record import Entry

_LABELLED_ATOM = re.compile(r"\[\d+[A-Z]")
_LABELLED_NAME = re.compile(r"[-(, ]\(?(?:[Dd]\d{1,2}\)?$|[Dd]\d{1,2}\)|13C)|^[Dd]\d{1,2}(?=-)")
# Where D and a number name a member of a series, or stand for a delta, and count no deuterium.
_SERIES = re.compile(
    r"""
    (?i: (?: vitamine? | \bvit\.? | prostaglandin | prostane | leukotriene | \bPG | \bLT
        | resolvin | protectin | aflatoxin ) [- ]+ \(? D\d\b )
    | (?i: calciferol ) [ ]+ \(? D[2-7]\b
    | (?i: toxin | mycin | oside | saponin | cyanidin | chalasin | sporine? | statin | bactin
        ) [ ] D[1-4]\b
    | (?i: siloxane | silicone | methicone ) (?: [ ,]+\(? | \( ) D[3-9]\b
    | (?i: ^D\d+- (?= THC | tetrahydrocannab | (?:androst|pregn|cholest|ergost|stigmast)en ) )
    """,
    re.VERBOSE,
)
_LOW_ENERGY_EV = 35

Rows = Mapping[int, Mapping[str, bytes]]


def structure_of(entry: Entry) -> bytes:
    """The InChIKey's skeleton, then a mark of isotope labels, which the skeleton leaves out."""
    labels = len(_LABELLED_ATOM.findall(entry.field("SMILES") or ""))
    named = "" if labels else "".join(_labels_in_name(entry))
    mark = f"{labels or ''}{named.lower().strip('-(), ')}"
    return re.sub(r"\s", "", f"{(entry.inchikey or '')[:14]}/{mark}").encode(errors="replace")


def _labels_in_name(entry: Entry) -> list[str]:
    name = entry.name or ""
    if not _LABELLED_NAME.search(name):
        return []
    # Silicone chemists call a ring of n Si-O units Dn, as in "D4-Ph2".
    if ring := re.search(r"Si(\d+)", str(entry.composition or "")):
        units = ring[1]
        if re.search(rf"O{units}(?!\d)", str(entry.composition)):
            name = re.sub(rf"\bD{units}\b", "", name)
    return _LABELLED_NAME.findall(_SERIES.sub("", name))


def is_low_energy(entry: Entry) -> bool:
    """Such a spectrum has fewer fragments than the usual one at 70 eV."""
    stated = entry.field("Ionization_energy", "Ionization_potential", "Electron_energy")
    volts = re.match(r"\d{1,3}", stated) if stated else None
    return bool(volts and 0 < int(volts[0]) < _LOW_ENERGY_EV)


def compound_cells(rows: Rows) -> Iterator[bytes]:
    """For each row, in key order: the serial that stands for its compound, and how many share it.

    Records of one formula are one compound if they share a skeleton. One without an InChIKey joins
    those with its CAS number or one of its names.
    """
    for _, group in groupby(rows, lambda key: key // SERIALS):
        keys = list(group)
        leaders = _leaders(rows, keys) if len(keys) > 1 else {keys[0]: keys[0]}
        sizes = Counter(leaders.values())
        yield from (struct.pack("<HH", leaders[k] % SERIALS, sizes[leaders[k]]) for k in keys)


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
