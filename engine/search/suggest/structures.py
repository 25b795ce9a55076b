"""A structure as suggestions compare it: its formula, its fingerprint and its named groups."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from rdkit import Chem, DataStructs
from rdkit.Chem import rdFingerprintGenerator

from engine.arrays import Ints, Mask
from engine.chemistry.derivatised import derivatised
from engine.chemistry.structure import composition, read_structure
from engine.formula import Formula

_CHAIN = "[CX4;!R]"
GROUPS = {
    "benzene ring": "c1ccccc1",
    "phenyl group": "[cH]1[cH][cH][cH][cH]c1",
    "benzyl group": "[CH2]c1[cH][cH][cH][cH][cH]1",
    "fused aromatic rings": "[aR2]:[aR2]",
    "aromatic nitrogen": "n",
    "furan or thiophene ring": "[o,s;r5]",
    "saturated or partly saturated carbon ring": "[C;R]@[C;R]@[C;R]@[C;R]@[C;R]",
    "steroid skeleton": "*1~*~*~*2~*(~*~1)~*~*~*1~*~2~*~*~*2~*~*~*~*~1~2".replace("*", "[#6]"),
    "chain of four saturated carbons": _CHAIN * 4,
    "chain of eight saturated carbons": _CHAIN * 8,
    "branched chain": "[CX4;!R]([#6])([CX4])[CX4]",
    "tert-butyl group": "[CH3]C([CH3])[CH3]",
    "methyl on an aromatic ring": "[CH3]a",
    "C=C bond": "C=C",
    "C≡C bond": "C#C",
    "alcohol": "[OH][CX4]",
    "phenol": "[OH]c",
    "ether": "[OX2]([#6;!$(C=O)])[#6;!$(C=O)]",
    "methoxy group": "[CH3]O[#6;!$(C=O)]",
    "aldehyde": "[CH](=O)[#6]",
    "ketone": "[#6][CX3](=O)[#6]",
    "carboxylic acid": "C(=O)[OH]",
    "ester": "C(=O)O[#6]",
    "methyl ester": "C(=O)O[CH3]",
    "acetyl group": "[CH3]C=O",
    "benzoyl group": "O=Cc1ccccc1",
    "amine": "[NX3;!$(N[C,S,P]=[O,S]);!$(N~[O,N])]",
    "amide": "[NX3]C=O",
    "nitrile": "C#N",
    "nitro group": "[N+](=O)[O-]",
    "sulfur": "[#16]",
    "phosphorus": "[#15]",
    "fluorine": "F",
    "chlorine": "Cl",
    "chlorine on an aromatic ring": "Cla",
    "bromine": "Br",
    "trimethylsilyl group": "[Si]([CH3])([CH3])[CH3]",
}


@dataclass(frozen=True)
class Molecule:
    mol: Chem.Mol

    @cached_property
    def formula(self) -> Formula | None:
        return composition(self.mol)

    @cached_property
    def fingerprint(self) -> Any:
        """The counts of atoms' surroundings, up to two bonds away (Rogers and Hahn, 2010)."""
        return _morgan().GetSparseCountFingerprint(self.mol)

    @cached_property
    def groups(self) -> Mask:
        return np.array([self.mol.HasSubstructMatch(each) for each in _patterns()])

    def has(self, fragments: Ints) -> Mask:
        """Each fragment is a Morgan code, and its least count."""
        codes, counts = np.array(sorted(self.fingerprint.GetNonzeroElements().items())).T
        at = np.minimum(codes.searchsorted(fragments[:, 0]), len(codes) - 1)
        has: Mask = (codes[at] == fragments[:, 0]) & (counts[at] >= fragments[:, 1])
        return has

    def likeness_to(self, others: list[Molecule]) -> list[float]:
        """Tanimoto's, from 0 to 1."""
        theirs = [each.fingerprint for each in others]
        return list(DataStructs.BulkTanimotoSimilarity(self.fingerprint, theirs))


@lru_cache(maxsize=1024)
def molecule_of(smiles: str, derivative: str = "") -> Molecule | None:
    """As it elutes. None for a salt, or if the derivative cannot be made."""
    structure = None if "." in smiles else read_structure(smiles)
    mol = structure and (derivatised(structure.mol, derivative) if derivative else structure.mol)
    return Molecule(mol) if mol else None


@cache
def _morgan() -> Any:
    return rdFingerprintGenerator.GetMorganGenerator(radius=2)


@cache
def _patterns() -> list[Chem.Mol]:
    return [Chem.MolFromSmarts(each) for each in GROUPS.values()]
