"""Finding the compounds whose structure holds a fragment. Only this loads RDKit."""

import re
from typing import Any

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError, quoted
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cells

_MOST_KEPT = 15_000
"""A molecule takes some 20 kB."""
_ONLY_IN_SMARTS = re.compile(r"[*~]|\[#")


def with_substructure(snapshot: Snapshot, rows: Ints, fragment: str) -> Ints:
    """A record without a structure holds none."""
    from rdkit import Chem, rdBase

    cells = text_cells(snapshot, "smiles")
    molecules: dict[bytes, Any] = snapshot.remembered("molecules", lambda: {b"": None})

    def molecule_of(smiles: bytes) -> Any:
        if smiles in molecules:
            return molecules[smiles]
        molecule = Chem.MolFromSmiles(smiles.decode()) if smiles.isascii() else None
        if len(molecules) < _MOST_KEPT:
            molecules[smiles] = molecule
        return molecule

    wanted = [cells[row] for row in rows.tolist()]
    with rdBase.BlockLogs():
        pattern = _pattern(fragment.strip())
        holding = {s for s in set(wanted) if (m := molecule_of(s)) and m.HasSubstructMatch(pattern)}
    found: Ints = rows[np.array([smiles in holding for smiles in wanted], bool)]
    return found


def _pattern(text: str) -> Any:
    """As SMILES where that is a whole molecule, so that C1=CC=CC=C1 is aromatic. Else as SMARTS."""
    from rdkit import Chem

    if re.fullmatch(r"[!-~]+", text):
        molecule = None if _ONLY_IN_SMARTS.search(text) else Chem.MolFromSmiles(text)
        if molecule and not any(atom.GetNumRadicalElectrons() for atom in molecule.GetAtoms()):
            return molecule
        if pattern := Chem.MolFromSmarts(text):
            return pattern
    raise InputError(f"{quoted(text)} is neither SMILES nor SMARTS, as c1ccccc1 is")
