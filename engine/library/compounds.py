"""Which records are spectra of one compound."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

from engine.compound import CompoundFacts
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


def structure_of(entry: Entry, facts: CompoundFacts) -> bytes:
    """The InChIKey's skeleton, then a mark of any isotope labels and derivatisation."""
    labels = len(_LABELLED_ATOM.findall(facts.smiles or ""))
    named = "" if labels else "".join(_labels_in_name(entry))
    mark = f"{labels or ''}{named.lower().strip('-(), ')}"
    mark += f"+{facts.derivative}" if facts.derivative else ""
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
