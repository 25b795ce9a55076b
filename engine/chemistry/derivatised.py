"""The likely structure of a derivative, from its parent's."""

from functools import cache

from rdkit import Chem, rdBase

from engine.chemistry.derivatives import groups_in

_GROUPS = {"TMS": "[Si](C)(C)C", "TBDMS": "[Si](C)(C)C(C)(C)C", "TFA": "C(=O)C(F)(F)F"}
# From the most reactive. The first atom takes the group.
_USUAL_SITES = (
    "[OX2H][C,S,P]=O",
    "[OX2H]",
    "[SX2H]",
    "[NX3H2;!$(NC=[O,N])]",
    "[nH]",
    "[NX3H2]",
    "[NX3H1;R]",
    "[NX3H1;!$(NC=[O,N])]",
)
_FORCED_SITES = ("[NX3H1;!$(N[Si])]", "[NX2H1]", "[NX3H1]")
_CARBONYL = "[OX1]=[CX3;!$(C[!#6])]"
_HEMIACETAL = "[OX2H][CX4;R]@[OX2]"
_ENOLISABLE = "[OX1]=[CX3;!$(C[!#6])][CX4;!H0]"


@cache
def _pattern(smarts: str) -> Chem.Mol:
    return Chem.MolFromSmarts(smarts)


@cache
def _group(name: str) -> Chem.Mol:
    return Chem.MolFromSmiles(_GROUPS.get(name, "OC"))


def derivatised(mol: Chem.Mol, derivative: str) -> Chem.Mol | None:
    """None if the parent has no room for the groups.

    Where the count is unknown, each site that usually reacts takes one group.
    """
    groups = groups_in(derivative)
    made = Chem.RWMol(mol)
    with rdBase.BlockLogs():
        try:
            for name in ("MEOX", "TFA", "TBDMS", "TMS"):
                if name in groups and not _react(made, name, groups[name]):
                    return None
            Chem.SanitizeMol(made)
        except ValueError, RuntimeError:
            return None
    return made.GetMol() if groups else None


def _react(mol: Chem.RWMol, name: str, count: int | None) -> bool:
    done = 0
    if name == "MEOX":
        while done != count and _methoximate(mol):
            done += 1
    elif name == "TFA" and count is None:  # beside a silyl group, it is on nitrogen
        done = _substitute(mol, name, ("[NX3;!H0;!$(NC=O)]",), None)
        done = done or _substitute(mol, name, _USUAL_SITES[1:], None)
    else:
        done = _substitute(mol, name, _USUAL_SITES, count)
        while done < (count or 1):
            more = _substitute(mol, name, _FORCED_SITES, 1)
            if not (more or (_enolise(mol) and _substitute(mol, name, _USUAL_SITES, 1))):
                break
            done += 1
    return done == count if count is not None else done > 0


def _substitute(mol: Chem.RWMol, name: str, sites: tuple[str, ...], most: int | None) -> int:
    matches = (match[0] for site in sites for match in mol.GetSubstructMatches(_pattern(site)))
    chosen = list(dict.fromkeys(matches))[:most]
    for index in chosen:
        _take_hydrogen(mol.GetAtomWithIdx(index))
        _attach(mol, index, name)
    _refresh(mol)
    return len(chosen)


def _methoximate(mol: Chem.RWMol) -> bool:
    if found := mol.GetSubstructMatch(_pattern(_CARBONYL)):
        oxygen = found[0]
    elif found := mol.GetSubstructMatch(_pattern(_HEMIACETAL)):  # a sugar's ring opens
        oxygen, carbon, ring_oxygen = found
        mol.RemoveBond(carbon, ring_oxygen)
        mol.GetAtomWithIdx(carbon).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        mol.GetBondBetweenAtoms(oxygen, carbon).SetBondType(Chem.BondType.DOUBLE)
    else:
        return False
    atom = mol.GetAtomWithIdx(oxygen)
    atom.SetAtomicNum(7)
    atom.SetIsotope(0)
    atom.SetNumExplicitHs(0)
    _attach(mol, oxygen, "MEOX")
    _refresh(mol)
    return True


def _enolise(mol: Chem.RWMol) -> bool:
    if not (found := mol.GetSubstructMatch(_pattern(_ENOLISABLE))):
        return False
    oxygen, carbon, neighbour = found
    _take_hydrogen(mol.GetAtomWithIdx(neighbour))
    mol.GetBondBetweenAtoms(oxygen, carbon).SetBondType(Chem.BondType.SINGLE)
    mol.GetBondBetweenAtoms(carbon, neighbour).SetBondType(Chem.BondType.DOUBLE)
    _refresh(mol)
    return True


def _take_hydrogen(atom: Chem.Atom) -> None:
    atom.SetNumExplicitHs(max(atom.GetNumExplicitHs() - 1, 0))
    atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)


def _attach(mol: Chem.RWMol, index: int, name: str) -> None:
    first = mol.GetNumAtoms()
    mol.InsertMol(_group(name))
    mol.AddBond(index, first, Chem.BondType.SINGLE)


def _refresh(mol: Chem.RWMol) -> None:
    mol.UpdatePropertyCache(strict=False)
    Chem.GetSymmSSSR(mol)
