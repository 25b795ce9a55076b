"""Where an entry states its structure."""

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
_NOT_GIVEN = {"", "n/a", "na", "nan", "none", "null", "unknown", "-", "inchi=", "inchi=n/a"}


def stated_structures(entry: Entry) -> list[str]:
    """Each SMILES, InChI and molfile, in that order, and fields before the comment's items."""
    fields = [(bare_label(label), value) for label, value in entry.fields]
    quoted = [(bare_label(label), value) for label, value in comment_items(entry.comment)]
    texts = []
    for items in (fields, quoted):
        found = [item for item in items if item[0] in STRUCTURE_LABELS]
        found.sort(key=lambda item: STRUCTURE_LABELS.index(item[0]))
        texts += [value.strip('"') for _, value in found]
    return [text for text in texts if text.strip().lower() not in _NOT_GIVEN]
