"""A structure laid flat by RDKit, as labelled points and the bonds between them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rdkit import Chem, rdBase
from rdkit.Chem import rdDepictor

from engine.chemistry.structure import read_structure

_BOND_LENGTH = 1.5  # RDKit's
_MOST_ATOMS = 150
_SHORTEST_ALKYL = 4
_LARGE_RING = 9
# The first atom is the one that stays. Each label is written rightwards, then leftwards.
_GROUPS = (
    ("[Si;D4]([CH3])([CH3])[CH3]", "TMS", "TMS"),
    ("[Si;D4]([CH3])([CH3])C([CH3])([CH3])[CH3]", "TBDMS", "TBDMS"),
    ("[C;D4](F)(F)F", "CF3", "F3C"),
    ("[C;D4](Cl)(Cl)Cl", "CCl3", "Cl3C"),
    ("[C;D3](=O)[OH]", "COOH", "HOOC"),
)
_NITRO = ("[N+;D3](=O)[O-]", "NO2", "O2N")


@dataclass(frozen=True, slots=True)
class Atom:
    at: complex
    """In bond lengths."""
    label: str
    """Empty for a carbon that is only a corner."""
    leftwards: str
    """The label for when its bonds leave to the right, as HO is."""


@dataclass(frozen=True, slots=True)
class Bond:
    ends: tuple[int, int]
    order: int
    ring_centre: complex | None


@dataclass(frozen=True, slots=True)
class Depiction:
    atoms: tuple[Atom, ...]
    bonds: tuple[Bond, ...]


@lru_cache(maxsize=256)
def depict(smiles: str, condensed: bool = False) -> Depiction | None:
    """None if it cannot be read. `condensed` writes end groups as text, such as TMS or C15H31."""
    if not (structure := read_structure(smiles)):
        return None
    if structure.mol.GetNumAtoms() > _MOST_ATOMS:  # the layout would take seconds
        return Depiction((), ())
    mol = Chem.RWMol(structure.mol)
    with rdBase.BlockLogs():
        Chem.Kekulize(mol, clearAromaticFlags=True)
        for atom in mol.GetAtoms():
            _name(atom, *_labels(atom))
        _condense(mol, condensed)
        Chem.SanitizeMol(mol, Chem.SanitizeFlags.SANITIZE_SYMMRINGS)
        rdDepictor.Compute2DCoords(mol, useRingTemplates=True)
    points = [complex(x, y) / _BOND_LENGTH for x, y, _ in mol.GetConformer().GetPositions()]
    atoms = tuple(
        Atom(at, atom.GetProp("label"), atom.GetProp("leftwards"))
        for at, atom in zip(points, mol.GetAtoms(), strict=True)
    )
    return Depiction(atoms, tuple(_bond(mol, each, points) for each in mol.GetBonds()))


def _name(atom: Chem.Atom, label: str, leftwards: str) -> None:
    atom.SetProp("label", label)
    atom.SetProp("leftwards", leftwards)


def _labels(atom: Chem.Atom) -> tuple[str, str]:
    symbol, isotope, charge = atom.GetSymbol(), atom.GetIsotope(), atom.GetFormalCharge()
    orders = [bond.GetBondTypeAsDouble() for bond in atom.GetBonds()]
    is_corner = orders and orders != [2, 2]  # the middle of an allene would not show
    if symbol == "C" and is_corner and not (isotope or charge):
        return "", ""
    if isotope:
        symbol = {"H2": "D", "H3": "T"}.get(f"{symbol}{isotope}", f"{isotope}{symbol}")
    count = atom.GetTotalNumHs()
    hydrogens = {0: "", 1: "H"}.get(count, f"H{count}")
    sign = ("+" if charge > 0 else "-") * abs(charge)
    if not orders and symbol in ("O", "S", "F", "Cl", "Br", "I"):
        return (hydrogens + symbol + sign,) * 2
    return symbol + hydrogens + sign, sign + hydrogens + symbol


def _condense(mol: Chem.RWMol, everything: bool) -> None:
    if everything and re.fullmatch("C{5,}", Chem.MolToSmiles(mol)):
        whole = f"CH3(CH2){mol.GetNumAtoms() - 2}CH3"
        _replace(mol, [(tuple(range(mol.GetNumAtoms())), whole, whole)])
        return
    groups = [
        (match, label, leftwards)
        for smarts, label, leftwards in (_NITRO, *(_GROUPS if everything else ()))
        for match in mol.GetSubstructMatches(Chem.MolFromSmarts(smarts))
    ]
    for chain in _alkyl_chains(mol) if everything else ():
        carbons, hydrogens = f"C{len(chain)}", f"H{2 * len(chain) + 1}"
        groups.append((chain, carbons + hydrogens, hydrogens + carbons))
    _replace(mol, groups)


def _replace(mol: Chem.RWMol, groups: list[tuple[tuple[int, ...], str, str]]) -> None:
    """Each group of atoms by its first, which takes its labels."""
    taken: set[int] = set()
    mol.BeginBatchEdit()
    for members, label, leftwards in groups:
        atoms = [mol.GetAtomWithIdx(each) for each in members]
        beside = {other.GetIdx() for atom in atoms for other in atom.GetNeighbors()}
        if taken.isdisjoint(beside) and not any(atom.GetIsotope() for atom in atoms):
            taken.update(members)
            _name(atoms[0], label, leftwards)
            for each in members[1:]:
                mol.RemoveAtom(each)
    mol.CommitBatchEdit()


def _alkyl_chains(mol: Chem.RWMol) -> list[tuple[int, ...]]:
    """Unbranched, each from its inner end to its methyl group."""
    methylenes = {each for (each,) in mol.GetSubstructMatches(Chem.MolFromSmarts("[CH2;D2;R0]"))}
    # A double bond keeps its neighbours, which show whether it is cis or trans.
    methylenes -= {each for (each,) in mol.GetSubstructMatches(Chem.MolFromSmarts("[$(CC=C)]"))}
    chains = []
    for (methyl,) in mol.GetSubstructMatches(Chem.MolFromSmarts("[CH3;D1]")):
        chain = [methyl]
        while onward := [
            other.GetIdx()
            for other in mol.GetAtomWithIdx(chain[0]).GetNeighbors()
            if other.GetIdx() in methylenes and other.GetIdx() not in chain
        ]:
            chain.insert(0, onward[0])
        if len(chain) >= _SHORTEST_ALKYL:
            chains.append(tuple(chain))
    return chains


def _bond(mol: Chem.Mol, bond: Chem.Bond, points: list[complex]) -> Bond:
    ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
    info = mol.GetRingInfo()
    rings = [
        (sum(mol.GetBondWithIdx(each).GetBondTypeAsDouble() == 2 for each in bonds), atoms)
        for bonds, atoms in zip(info.BondRings(), info.AtomRings(), strict=True)
        if bond.GetIdx() in bonds and len(atoms) < _LARGE_RING
    ]
    ring = max(rings)[1] if rings else ()
    centre = sum(points[each] for each in ring) / len(ring) if ring else None
    return Bond(ends, min(3, max(1, int(bond.GetBondTypeAsDouble()))), centre)
