"""The largest connected substructure that several compounds have in common."""

from collections.abc import Sequence

from rdkit import Chem
from rdkit.Chem import rdFMCS

from engine.chemistry.structure import read_structure

_LEAST_ATOMS, _MOST_ATOMS, _MOST_STEPS = 3, 60, 1000


class _StepLimit(rdFMCS.MCSProgress):
    """Counts steps, since a limit in seconds would give another answer on a busy machine."""

    steps = 0

    def __call__(self, *_: object) -> bool:
        self.steps += 1
        return self.steps < _MOST_STEPS


def shared_substructure(smiles: Sequence[str]) -> str | None:
    """As SMILES, with rings whole. None if it has under 3 atoms, or a compound has over 60.

    >>> shared_substructure(["CCc1ccccc1", "Cc1ccccc1Cl"])
    'Cc1ccccc1'
    """
    mols = [each.mol for each in map(read_structure, smiles) if each]
    if len(mols) < max(2, len(smiles)) or any(each.GetNumAtoms() > _MOST_ATOMS for each in mols):
        return None
    rules, limit = rdFMCS.MCSParameters(), _StepLimit()
    rules.ProgressCallback = limit
    rules.BondTyper = rdFMCS.BondCompare.CompareOrderExact
    rules.BondCompareParameters.RingMatchesRingOnly = True
    rules.BondCompareParameters.CompleteRingsOnly = True
    found = rdFMCS.FindMCS(mols, rules)
    return _written(mols[0], found.queryMol) if found.numAtoms >= _LEAST_ATOMS else None


def _written(whole: Chem.Mol, part: Chem.Mol) -> str | None:
    if not (atoms := whole.GetSubstructMatch(part)):
        return None
    ends = (part.GetBondWithIdx(at) for at in range(part.GetNumBonds()))
    bonds = [
        whole.GetBondBetweenAtoms(atoms[end.GetBeginAtomIdx()], atoms[end.GetEndAtomIdx()]).GetIdx()
        for end in ends
    ]
    # A ring such as pyrrole's, cut from its substituent, can be read only with its double bonds.
    for kekule in (False, True):
        text = Chem.MolFragmentToSmiles(
            Chem.Mol(whole), atoms, bonds, isomericSmiles=False, kekuleSmiles=kekule
        )
        if structure := read_structure(text):
            return Chem.MolToSmiles(structure.mol)
    return None
