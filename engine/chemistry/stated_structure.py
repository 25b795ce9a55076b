"""Where an entry states its structure."""

from collections.abc import Iterable
from dataclasses import replace
from operator import itemgetter

from engine.record import Entry, bare_label, comment_items

SMILES_LABELS = (
    "smiles",
    "isomericsmiles",
    "canonicalsmiles",
    "chsmiles",
    "computedsmiles",
    "smile",
)
STRUCTURE_LABELS = (
    *SMILES_LABELS,
    *("inchi", "inchicode", "stdinchi", "chiupac", "metbinchi", "computedinchi"),
    *("molfile", "molblock"),
)
_RANKS = {label: rank for rank, label in enumerate(STRUCTURE_LABELS)}
_NOT_GIVEN = {"", "n/a", "na", "nan", "none", "null", "unknown", "-", "inchi=", "inchi=n/a"}


def stated_structures(entry: Entry) -> list[str]:
    """Each SMILES, InChI and molfile, in that order, and fields before the comment's items."""
    texts = _among(entry.fields)
    if '"' in entry.comment:
        texts += _among(comment_items(entry.comment))
    return [text for text in texts if text.strip().lower() not in _NOT_GIVEN]


def _among(items: Iterable[tuple[str, str]]) -> list[str]:
    found = [(_RANKS[bare], text) for label, text in items if (bare := bare_label(label)) in _RANKS]
    return [text.strip('"') for _, text in sorted(found, key=itemgetter(0))]


def with_smiles(entry: Entry, smiles: str | None) -> Entry:
    """With this in place of each field that states a structure."""
    others = [each for each in entry.fields if bare_label(each[0]) not in _RANKS]
    return replace(entry, fields=(*others, *([("SMILES", smiles)] if smiles else [])))
