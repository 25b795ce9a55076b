"""What a record's name and CAS number say against its structure."""

import re
from typing import TYPE_CHECKING

from engine.chemistry.look_up import is_named
from engine.chemistry.substances import with_number, with_skeleton
from engine.record import Entry

if TYPE_CHECKING:
    from engine.chemistry.structure import Structure

_ENDING = re.compile(
    r"""[,;\ (-]+ (?: (?:[\w,'()-]+[\ -])? (?:deriv(?:ative|ati[sz]ed|\.)?|ester|ether|oxime)
        | \d?\ ?(?:ac|me|dnph) | (?:per|mono|di|tri|tetra|penta)?
            (?:(?:trifluoro)?acetate|acetyl|(?:acet|meth)ylated|benzoate|methyloxime) ) \)?$""",
    re.I | re.VERBOSE,
)
_LAST_WORD = re.compile(r"(?:deriv\w*\.?|e(?:st|th)er|acet\w+|ylated|benzoate|ac|me|dnph)\)?$")


def names_a_derivative(entry: Entry, structure: Structure) -> bool:
    """Whether the name is that of the structure with "methyl ester", say, after it."""
    name = entry.name or ""
    ending = _ending_of(name)
    if not ending or not structure.inchikey or "." in structure.smiles:
        return False
    rows = with_skeleton(structure.inchikey[:14])
    if any(row.lists(name) for row in rows):
        return False
    if name.lower().endswith("yl ester") and structure.is_only_a_free_acid:
        return True
    return any(is_named(row, [name[: ending.start()]]) for row in rows)


def ends_like_a_derivative(entry: Entry) -> bool:
    return bool(_ending_of(entry.name or ""))


def _ending_of(name: str) -> re.Match[str] | None:
    worth_a_look = _LAST_WORD.search(name[-14:].lower()) and len(name) < 200
    return _ENDING.search(name) if worth_a_look else None


def other_compound(entry: Entry, structure: Structure) -> str | None:
    """Says so if the name and the CAS number agree on a compound that is not the structure."""
    if not (entry.cas and structure.inchikey):
        return None
    own = with_skeleton(structure.inchikey[:14])
    listed = None if any(row.cas == entry.cas for row in own) else with_number(entry.cas)
    if not listed or "." in listed.smiles + structure.smiles or "Si" in structure.smiles:
        return None
    if not is_named(listed, entry.names) or any(row.lists(n) for row in own for n in entry.names):
        return None
    if structure.is_tautomer_of(listed.inchi):
        return None
    called = own[0].names[0] if own and own[0].names else structure.smiles
    return f"its structure is {called}, but its name and CAS number are those of {listed.names[0]}"
