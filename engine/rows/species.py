"""The formula of what elutes. A record's may be that of the compound before derivatisation."""

import re
from typing import Literal, NamedTuple

from engine.chemistry.derivatives import groups_in, parent_formula, with_groups
from engine.chemistry.isotope_labels import has_labels, names_a_label
from engine.errors import InputError
from engine.formula import Formula
from engine.record import Record

_METALS_OF_COMPLEXES = re.compile(r"\[(?:Cr|Mn|Fe|Co|Ni|Cu|Zn|Ru|Pd|Pt|Al|Ti|V)\b")
"""A complex is drawn in parts, as a salt is, but elutes whole."""


class Species(NamedTuple):
    stated_is_of: Literal["eluting species", "parent", "unlabelled", "salt"] | None
    """What the formula on record is that of. None if there is none."""
    stated: str | None
    eluting: str | None
    """None if it cannot be worked out."""

    def __str__(self) -> str:
        """Such as "C13H30O5Si3", or "C4H6O5 (parent)" if the groups were not counted."""
        return self.eluting or (f"{self.stated} ({self.stated_is_of})" if self.stated else "")


def species_of(record: Record) -> Species:
    return species_from(record.formula, record.compound.derivative, record)


def species_from(
    stated: str | None, derivative: str | None, record: Record | None = None
) -> Species:
    try:
        formula = Formula.parse(stated) if stated else None
    except InputError:
        formula = None
    if not formula:
        return Species(None, None, stated)
    lacks_labels = record is not None and names_a_label(record) and not has_labels(formula)
    if derivative and not _holds_its_groups(formula, derivative, record):
        made = None if lacks_labels else with_groups(formula, groups_in(derivative))
        return Species("parent", stated, str(made) if made else None)
    if lacks_labels:
        return Species("unlabelled", stated, None)
    if (
        record
        and "." in (smiles := record.smiles or "")
        and not _METALS_OF_COMPLEXES.search(smiles)
    ):
        return Species("salt", stated, None)
    return Species("eluting species", stated, stated)


def _holds_its_groups(formula: Formula, derivative: str, record: Record | None) -> bool:
    if record and (parent := parent_formula(record)):
        return formula.elements != parent.elements
    if "TMS" in derivative or "TBDMS" in derivative:
        return formula.elements["Si"] > 0
    if not (record and record.smiles):
        return "TFA" in derivative and formula.elements["F"] >= 3
    from engine.chemistry.structure import read_structure

    structure = read_structure(record.smiles)
    own = structure.formula if structure else None
    return own is not None and formula.elements["C"] > own.elements["C"]
