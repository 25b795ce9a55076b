"""Whether one structure stands for several compounds that a GC column can part."""


def has_separable_stereoisomers(smiles: str | None) -> bool:
    """E and Z, or diastereomers. One stereocentre gives only mirror images, which coelute."""
    if not smiles:
        return False
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles)
    kinds = [each.type for each in Chem.FindPotentialStereo(molecule)] if molecule else []
    return len(kinds) > 1 or Chem.StereoType.Bond_Double in kinds
