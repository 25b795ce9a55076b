"""What each class means, in terms of structure."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rdkit.Chem import Mol

_SILOXANE = "[Si]O[Si]O[Si]"
_TBDMS = "[O,N,n,S][Si]([CH3])([CH3])C([CH3])([CH3])[CH3]"
_TMS = "[Si]([CH3])([CH3])[CH3]"
_PHTHALATE = "[#6]OC(=O)c1[cH][cH][cH][cH]c1C(=O)O[#6]"
_FATTY_METHYL_ESTER = "[CH3]OC(=O)[C;!R]~[C;!R]~[C;!R]~[C;!R]~C"
_STEROID = "*1~*~*~*2~*(~*~1)~*~*~*1~*~2~*~*~*2~*~*~*~*~1~2".replace("*", "[#6]")
_ISOPRENE_HEAD = "[CD1]~[C;D3,D4](~[CD1])~C"
_SIDE_CARBON = "[C;D1,$([CD2]~O)]~[C;D3,D4]"


@lru_cache(maxsize=4096)
def class_of_structure(smiles: str | None, derivative: str | None = None) -> str | None:
    """The most telling class that holds, if any. `derivative` is such as "2 TMS".

    >>> class_of_structure("CCCCCC"), class_of_structure("OCCO", "2 TMS"), class_of_structure("CCO")
    ('alkane', 'TMS derivative', None)
    """
    if derivative:
        return next((f"{each} derivative" for each in ("TBDMS", "TMS") if each in derivative), None)
    if not smiles:
        return None
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles)
    return _class_of(molecule) if molecule else None


def _class_of(molecule: Mol) -> str | None:
    for name, smarts in (
        ("siloxane", _SILOXANE),
        ("TBDMS derivative", _TBDMS),
        ("TMS derivative", _TMS),
        ("brominated", "Br"),
        ("chlorinated", "[Cl+0]"),
        ("phthalate", _PHTHALATE),
    ):
        if _count(molecule, smarts):
            return name
    if _count(molecule, _STEROID) and _count(molecule, "C") >= 10:
        return "steroid"
    if _count(molecule, "[!#6;!#8;!#1]") or not _count(molecule, "[#6]"):
        return None
    oxygens, rings = _count(molecule, "[#8]"), _count(molecule, "[R]")
    if _count(molecule, "a"):
        return None if oxygens else "aromatic hydrocarbon"
    if oxygens <= 3 and _count(molecule, _FATTY_METHYL_ESTER):
        return "FAME"
    if oxygens <= 3 and _is_terpene(molecule):
        return "terpene"
    if oxygens or _count(molecule, "C#C"):
        return None
    return "alkene or cycloalkane" if rings or _count(molecule, "C=C") else "alkane"


def _is_terpene(molecule: Mol) -> bool:
    """A skeleton of two to four isoprene units, and more unsaturation than a plain alkene's."""
    from rdkit import Chem

    carbons_only = Chem.DeleteSubstructs(molecule, _pattern("[!#6]"))
    skeleton = max(map(len, Chem.GetMolFrags(carbons_only)))
    unsaturation = molecule.GetRingInfo().NumRings() + _count(molecule, "C=[C,O]")
    return (
        skeleton in (10, 15, 20)
        and unsaturation >= (1 if _count(molecule, "O") else 2)
        and _count(molecule, _ISOPRENE_HEAD) > 0
        and _count(molecule, _SIDE_CARBON) >= 1 + skeleton // 5
    )


def _count(molecule: Mol, smarts: str) -> int:
    return len(molecule.GetSubstructMatches(_pattern(smarts)))


@cache
def _pattern(smarts: str) -> Mol:
    from rdkit import Chem

    return Chem.MolFromSmarts(smarts)
