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
    """It keeps what is worked out from the molecule, which is itself too large to keep."""

    text: str
    smiles: str

    @property
    def mol(self) -> Chem.Mol:
        mol = _molecule(self.text)
        assert mol is not None
        return mol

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
        for own, charge in self._charged_parts:
            more = Counter(formula.elements)
            more.subtract(own.elements)
            if _is_salt_or_charge(more, charge):
                return True
        return False

    @cached_property
    def _charged_parts(self) -> list[tuple[Formula, int]]:
        parts = (self.mol, *self._parts())
        return [(own, Chem.GetFormalCharge(each)) for each in parts if (own := composition(each))]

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


@lru_cache(maxsize=1 << 14)  # a compound's replicates may lie far apart in a file
def read_structure(text: str) -> Structure | None:
    """From a SMILES, an InChI or a molfile. None if it is none of them."""
    if (mol := _molecule(text)) is None:
        return None
    is_smiles = not (_is_molfile(text) or _is_inchi(text))
    return Structure(text, text.split()[0] if is_smiles else Chem.MolToSmiles(mol))


def _is_molfile(text: str) -> bool:
    return "M  END" in text


def _is_inchi(text: str) -> bool:
    return text.lstrip().startswith(("InChI=", "1S/", "1/"))


@lru_cache(maxsize=512)
def _molecule(text: str) -> Chem.Mol | None:
    line = text.strip()
    with rdBase.BlockLogs():
        try:
            if _is_molfile(text):
                mol = _from_molfile(text)
            elif len(line) > _LONGEST_LINE or not line.isascii():
                return None
            elif _is_inchi(line):
                mol = Chem.MolFromInchi("InChI=" + line.removeprefix("InChI="))  # type: ignore[no-untyped-call]
            elif " " in line.partition(" |")[0]:  # RDKit would read "No data" up to the space
                return None
            else:
                mol = _from_smiles(line)
        except ValueError, RuntimeError:
            return None
    return mol if mol is not None and 0 < mol.GetNumAtoms() <= _MOST_ATOMS else None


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
