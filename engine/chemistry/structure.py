"""Structures, read and described by RDKit."""

import sys
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rdkit import Chem, rdBase
from rdkit.Chem import rdinchi, rdMolDescriptors

from engine.errors import InputError, quoted
from engine.formula import Formula

_LONGEST_LINE = 2000
_MOST_ATOMS = 500
_STEREO_MARKS = frozenset("@/\\")
# These options only save time: the key is the standard one.
_SWITCH = "/" if sys.platform == "win32" else "-"
_WITH_STEREO, _FLAT = f"{_SWITCH}AuxNone", f"{_SWITCH}AuxNone {_SWITCH}SNon"
_HALOGENS = ("Cl", "Br", "I")


@dataclass(frozen=True)
class Structure:
    mol: Chem.Mol
    smiles: str

    @cached_property
    def formula(self) -> Formula | None:
        """None if some atom is only a placeholder."""
        return composition(self.mol)

    @cached_property
    def inchikey(self) -> str | None:
        return _inchikey(self.mol, stereo=not _STEREO_MARKS.isdisjoint(self.smiles))

    @property
    def is_only_a_free_acid(self) -> bool:
        acid, ester = (Chem.MolFromSmarts(f"O=[C,S,P]{each}") for each in ("[OH]", "[O,S][#6]"))
        return self.mol.HasSubstructMatch(acid) and not self.mol.HasSubstructMatch(ester)

    def is_tautomer_of(self, inchi: str) -> bool:
        """Whether the formula and the bonds between heavy atoms are the same."""
        with rdBase.BlockLogs():
            own = rdinchi.MolToInchi(self.mol, _FLAT)[0]
        return bool(own.split("/")[1:3] == ("/" + inchi.split("1S/")[-1]).split("/")[1:3])

    def has_skeleton(self, inchikey: str) -> bool:
        """Whether the key is of this structure, or of a part of a salt."""
        if not self.inchikey or self.inchikey[:14] == inchikey[:14]:
            return True
        return any((_inchikey(part) or "")[:14] == inchikey[:14] for part in self._parts())

    def has_formula(self, formula: Formula) -> bool:
        """Labels, charges and counter-ions make no difference."""
        if not self.formula or self.formula.elements == formula.elements:
            return True
        for part in (self.mol, *self._parts()):
            if own := composition(part):
                more = Counter(formula.elements)
                more.subtract(own.elements)
                if _is_salt_or_charge(more, Chem.GetFormalCharge(part)):
                    return True
        return False

    def _parts(self) -> tuple[Chem.Mol, ...]:
        return Chem.GetMolFrags(self.mol, asMols=True) if "." in self.smiles else ()


@lru_cache(maxsize=1024)
def parent_of_silylated(smiles: str) -> tuple[str, int] | None:
    """The skeleton that is left without the TMS groups on O, N and S, and how many they are."""
    if not (structure := read_structure(smiles)):
        return None
    found = structure.mol.GetSubstructMatches(Chem.MolFromSmarts("[O,N,S][Si]([CH3])([CH3])[CH3]"))
    parent = Chem.RWMol(structure.mol)
    for atom in sorted({atom for group in found for atom in group[1:]}, reverse=True):
        parent.RemoveAtom(atom)
    is_sound = found and not Chem.SanitizeMol(parent, catchErrors=True)
    return (key[:14], len(found)) if is_sound and (key := _inchikey(parent)) else None


def _is_salt_or_charge(more: Counter[str], charge: int) -> bool:
    acids = sum(more.pop(each) for each in _HALOGENS if more[each] > 0)
    metals = sum(more.pop(each) for each in ("Li", "Na", "K") if more[each] > 0)
    hydrogens = more.pop("H", 0)
    return not any(more.values()) and hydrogens - acids + metals in (0, -charge)


def composition(mol: Chem.Mol) -> Formula | None:
    return _formula(rdMolDescriptors.CalcMolFormula(mol, True, False))  # isotopes as [2H]


@lru_cache(maxsize=4096)
def _formula(written: str) -> Formula | None:
    try:
        return Formula.parse(written.split("+")[0].split("-")[0])
    except InputError:
        return None


def _inchikey(mol: Chem.Mol, stereo: bool = False) -> str | None:
    with rdBase.BlockLogs():
        try:
            return str(rdinchi.MolToInchiKey(mol, _WITH_STEREO if stereo else _FLAT)) or None
        except ValueError, RuntimeError:
            return None


@lru_cache(maxsize=512)
def read_structure(text: str) -> Structure | None:
    """From a SMILES, an InChI or a molfile. None if it is none of them."""
    line = text.strip()
    is_molfile = "M  END" in text
    if not is_molfile and (len(line) > _LONGEST_LINE or not line.isascii()):
        return None
    with rdBase.BlockLogs():
        try:
            if is_molfile:
                mol = _from_molfile(text)
            elif line.startswith(("InChI=", "1S/", "1/")):
                mol = Chem.MolFromInchi("InChI=" + line.removeprefix("InChI="))  # type: ignore[no-untyped-call]
            elif " " in line.partition(" |")[0]:  # RDKit would read "No data" up to the space
                return None
            else:
                mol = _from_smiles(line)
                if mol is not None and 0 < mol.GetNumAtoms() <= _MOST_ATOMS:
                    return Structure(mol, line.split()[0])
        except ValueError, RuntimeError:
            return None
        if mol is None or not 0 < mol.GetNumAtoms() <= _MOST_ATOMS:
            return None
        return Structure(mol, Chem.MolToSmiles(mol))


def parse_structure(text: str) -> Structure:
    if structure := read_structure(text):
        return structure
    raise InputError(f"{quoted(text)} is not a structure: write a SMILES, such as CCO, or an InChI")


def _from_smiles(line: str) -> Chem.Mol | None:
    """Looking for stereochemistry and for hydrogens to remove takes half of the usual time."""
    if "[" in line or not _STEREO_MARKS.isdisjoint(line):
        return Chem.MolFromSmiles(line)
    if mol := Chem.MolFromSmiles(line, sanitize=False):
        Chem.SanitizeMol(mol)
    return mol


def _from_molfile(text: str) -> Chem.Mol | None:
    """Its three lines of heading are often blank, and so are lost on the way."""
    lines = text.splitlines()
    counts = next(
        (n for n, line in enumerate(lines) if line.rstrip()[-5:] in ("V2000", "V3000")), 3
    )
    return Chem.MolFromMolBlock("\n".join(["", "", "", *lines[counts:], ""]))
