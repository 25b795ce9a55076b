"""Signs that a compound is labelled with isotopes."""

import re

from engine.formula import Formula
from engine.record import Entry, formula_of

_LABELLED_ATOM = re.compile(r"\[\d+[A-Z]")
_LABELLED_NAME = re.compile(r"[-(, ]\(?(?:[Dd]\d{1,2}\)?$|[Dd]\d{1,2}\)|13C)|^[Dd]\d{1,2}(?=-)")
_LABEL_IN_WORDS = re.compile(r"deut[ei]r|\([\d,']+-D\d*\)", re.I)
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


def labelled_atoms(smiles: str) -> int:
    return len(_LABELLED_ATOM.findall(smiles))


def has_labels(formula: Formula | None) -> bool:
    return formula is not None and any(
        atom == "D" or atom[0].isdigit() for atom, _ in formula.atoms
    )


def names_a_label(entry: Entry) -> bool:
    """Also in words, or by place, as in "(2,2-D)"."""
    return bool(labels_in_name(entry) or _LABEL_IN_WORDS.search(entry.name or ""))


def labels_in_name(entry: Entry) -> list[str]:
    name = entry.name or ""
    if not _LABELLED_NAME.search(name):
        return []
    # Silicone chemists call a ring of n Si-O units Dn, as in "D4-Ph2".
    if ring := re.search(r"Si(\d+)", str(formula_of(entry) or "")):
        units = ring[1]
        if re.search(rf"O{units}(?!\d)", str(formula_of(entry))):
            name = re.sub(rf"\bD{units}\b", "", name)
    return _LABELLED_NAME.findall(_SERIES.sub("", name))
