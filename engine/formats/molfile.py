"""A record's molfile to a SMILES, which fits on a line of any format; and back."""

from engine.chemistry.stated_structure import stated_structures
from engine.formats.signs import MOLFILE_COUNTS
from engine.record import Entry, Record, with_items

_END = "M  END"
_NO_ATOMS = f"\n\n\n  0  0  0  0  0  0  0  0  0  0999 V2000\n{_END}\n"


def with_structure(entry: Entry, molfile: str) -> Entry:
    """A structure that the entry states in a field comes first."""
    lines = molfile.splitlines()
    # Blank lines of the heading are often lost, and NIST leaves out the last line.
    at = next((n for n in (3, 2, 1, 0, 4) if MOLFILE_COUNTS.match("".join(lines[n : n + 1]))), None)
    if at is None or stated_structures(entry):
        return entry
    if lines[at].startswith("  0") and "V3000" not in lines[at]:
        return entry
    from engine.chemistry.structure import read_structure

    table = [line for line in lines[at:] if line.strip() and line.split() != _END.split()]
    text = "\n".join(["", "", "", *table, _END, ""])
    structure = read_structure(text)
    if structure is None:
        field = ("Molfile", text)  # an import says that it cannot be read
    elif structure.mol.GetNumAtoms() == 1 and (
        not structure.formula or entry.spectrum.base_peak > 2 * structure.formula.nominal_mass
    ):
        return entry  # a lone atom that only fills the place
    else:
        field = ("SMILES", structure.smiles)
    return with_items(entry, fields=(*entry.fields, field))


def table_of(entry: Entry) -> str:
    """A molfile without its three lines of heading. It has no atoms if none are known."""
    from rdkit import Chem, rdBase

    from engine.chemistry.structure import read_structure

    known = [entry.smiles] if isinstance(entry, Record) and entry.smiles else []
    structure = next(filter(None, map(read_structure, [*known, *stated_structures(entry)])), None)
    with rdBase.BlockLogs():
        text = Chem.MolToMolBlock(Chem.Mol(structure.mol)) if structure else _NO_ATOMS
    return text.split("\n", 3)[3]
