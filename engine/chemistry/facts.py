"""All that can be worked out or looked up for the compounds of some entries.

RDKit and the tables are loaded only when an entry needs them.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from engine.chemistry.derivatives import (
    UNKNOWN,
    derivative_of,
    groups_in,
    parent_formula,
    with_groups,
)
from engine.chemistry.isotope_labels import has_labels, labels_in_name
from engine.chemistry.look_up import (
    LookedUp,
    by_key,
    by_number_or_name,
    formula_in,
    is_named,
    look_up,
)
from engine.chemistry.name_checks import names_a_derivative, other_compound
from engine.chemistry.stated_structure import stated_structures
from engine.chemistry.substances import Substance, with_number, with_skeleton
from engine.chemistry.synonyms import comparable
from engine.compound import CompoundFacts, ExpectedIndex
from engine.errors import quoted
from engine.formula import Formula
from engine.record import Entry, formula_of

if TYPE_CHECKING:
    from engine.chemistry.structure import Structure


BATCH_SIZE = 400
"""So many entries are worked on together. More would take memory, and gain no speed."""


def facts_of(entries: Sequence[Entry]) -> list[CompoundFacts]:
    """One kind of step at a time for many entries, which is much quicker than entry by entry."""
    all_facts = []
    for start in range(0, len(entries), BATCH_SIZE):
        some = entries[start : start + BATCH_SIZE]
        texts = list(map(stated_structures, some))
        own = [next(filter(None, map(_read, each)), None) for each in texts]
        facts, structures = zip(*map(_identified, some, texts, own, strict=True), strict=True)
        found = list(map(_looked_up, some, facts, structures, strict=True))
        indices = _indices(facts, structures, found)
        all_facts += [
            CompoundFacts(
                **vars(known)
                | looked_up._asdict()
                | {"estimated_ri": index, "familiarity": _familiarity(entry, known)}
            )
            for entry, known, looked_up, index in zip(some, facts, found, indices, strict=True)
        ]
    return all_facts


def _familiarity(entry: Entry, facts: CompoundFacts) -> int:
    key = entry.inchikey or facts.inchikey
    rows = with_skeleton(key[:14]) if key and not _is_labelled(entry) else ()
    return max((row.listed_names.count("\t") + 1 for row in rows), default=0)


def _read(text: str) -> Structure | None:
    from engine.chemistry.structure import read_structure

    return read_structure(text)


def _identified(
    entry: Entry, texts: list[str], structure: Structure | None
) -> tuple[CompoundFacts, Structure | None]:
    """What follows from the entry's own structure, or else from one that the tables have for it."""
    if structure:
        return _from_structure(entry, structure), structure
    row = _listed(entry)
    structure = _read(row.smiles) if row else None
    facts = CompoundFacts(
        smiles=structure.smiles if structure else None,
        smiles_is_looked_up=structure is not None,
        inchikey=row.inchikey if row and not entry.inchikey else None,
        derivative=derivative_of(entry, structure.formula if structure else None),
        contradiction=f"its structure {quoted(texts[0])} cannot be read" if texts else None,
    )
    return facts, structure


class _Measured(NamedTuple):
    """All that an estimate depends on. Replicates share it, and so are estimated only once."""

    smiles: str | None
    derivative: str | None
    boiling_point: float | None


_estimated: dict[_Measured, ExpectedIndex | None] = {}
_MOST_REMEMBERED = 1 << 14


def _indices(
    facts: Sequence[CompoundFacts],
    structures: Sequence[Structure | None],
    found: Sequence[LookedUp],
) -> list[ExpectedIndex | None]:
    """The estimated retention indices: a derivative's own, and none for a doubtful structure."""
    if not any(structures):
        return [None] * len(facts)
    from engine.chemistry.derivatised import derivatised
    from engine.chemistry.retention_estimate import estimate_indices

    cases = [
        _Measured(known.smiles, known.derivative, looked_up.boiling_point)
        if structure and not known.contradiction
        else None
        for known, structure, looked_up in zip(facts, structures, found, strict=True)
    ]
    by_case = {case: _estimated[case] for case in filter(None, cases) if case in _estimated}
    molecules = {}
    for case, structure in dict(zip(cases, structures, strict=True)).items():
        if case and structure and case not in by_case:
            by_case[case] = None
            mol = derivatised(structure.mol, case.derivative) if case.derivative else structure.mol
            if mol is not None:
                molecules[case] = mol
    boiling = [case.boiling_point for case in molecules]
    estimates = estimate_indices(list(molecules.values()), boiling) if molecules else []
    by_case |= zip(molecules, estimates, strict=True)
    if len(_estimated) < _MOST_REMEMBERED:
        _estimated.update(by_case)
    return [by_case[case] if case else None for case in cases]


def _is_labelled(entry: Entry) -> bool:
    return has_labels(formula_of(entry)) or bool(labels_in_name(entry))


def _from_structure(entry: Entry, structure: Structure) -> CompoundFacts:
    derivative = derivative_of(entry, structure.formula)
    measured, stated = structure.formula, formula_of(entry)
    agrees = not stated or structure.has_formula(stated)
    if not derivative and agrees and names_a_derivative(entry, structure):
        derivative = UNKNOWN
    if measured and derivative:
        measured = with_groups(measured, groups_in(derivative))
    lacks_labels = _is_labelled(entry) and not has_labels(structure.formula)
    contradiction = _contradiction(entry, structure, derivative, lacks_labels)
    sound = not (contradiction or lacks_labels)
    weighs_as_stated = measured and _weighs(measured, entry.stated_mw)
    return CompoundFacts(
        smiles=structure.smiles,
        inchikey=structure.inchikey if sound and not entry.inchikey else None,
        formula=str(measured) if sound and weighs_as_stated and not entry.formula else None,
        contradiction=contradiction,
        derivative=derivative,
    )


def _weighs(formula: Formula, stated: float | None) -> bool:
    """A stated weight may be nominal, exact or average; chlorine and bromine raise the last."""
    atoms, mass = formula.elements, formula.nominal_mass
    slack = 0.6 + mass / 1000 + atoms["Cl"] / 2 + atoms["Br"]
    return not stated or -0.6 < stated - mass < slack


def _contradiction(
    entry: Entry, structure: Structure, derivative: str | None, lacks_labels: bool
) -> str | None:
    own, formula = structure.formula, formula_of(entry)
    if derivative and (parent := parent_formula(entry)):
        formula = parent
    elif derivative and own and formula and formula.elements["C"] > own.elements["C"]:
        formula = None  # it is the derivative's
    if formula and not structure.has_formula(formula):
        return f"its structure is {own}, but its formula is {formula}"
    plain = not (entry.formula or derivative or lacks_labels or "." in structure.smiles)
    if own and plain and not _weighs(own, entry.stated_mw):
        return f"its structure is {own}, but its molecular weight is {entry.stated_mw:g}"
    if entry.inchikey and not structure.has_skeleton(entry.inchikey):
        # The key may be the derivative's own, unless the tables list it as something else.
        listed = with_skeleton(entry.inchikey[:14])
        if not derivative or any("Si" not in row.formula for row in listed):
            return f"its structure is {structure.inchikey}, but its InChIKey is {entry.inchikey}"
    return None if derivative or lacks_labels else other_compound(entry, structure)


def _listed(entry: Entry) -> Substance | None:
    """The substance of a record without a structure."""
    formula = formula_of(entry)
    if entry.inchikey:
        row = by_key(entry.inchikey)
        listed = formula_in(row) if row else None
        differs = formula and listed and formula.elements != listed.elements
        if differs and not derivative_of(entry, listed):
            return None
    elif formula:
        row = by_number_or_name(parent_formula(entry) or formula, entry.cas, entry.names)
    else:
        row = with_number(entry.cas) if entry.cas else None
        listed = formula_in(row) if row else None
        if not (row and listed and _weighs(listed, entry.stated_mw)):
            return None
        if not (entry.stated_mw or is_named(row, entry.names)):
            return None
    return row if row and row.is_labelled == _is_labelled(entry) else None


def _looked_up(entry: Entry, facts: CompoundFacts, structure: Structure | None) -> LookedUp:
    """Numbers, names and boiling point, if the compound is known surely enough to have them."""
    key = entry.inchikey or facts.inchikey
    if facts.derivative or not key:
        return LookedUp()
    labelled = _is_labelled(entry) or has_labels(structure.formula if structure else None)
    if structure and not facts.contradiction and not facts.smiles_is_looked_up:
        if "UHFFFAOY" in key and (own_key := structure.inchikey) and own_key[:14] == key[:14]:
            key = own_key  # it may state more than the record's key does
        return look_up(key, entry.names, entry.cas, labelled=labelled)
    found = look_up(key, entry.names, entry.cas, labelled=labelled)
    if facts.smiles_is_looked_up:
        return found
    if not found.cas:
        return LookedUp()
    # No structure vouches for the key, so the formula and a name or the number must.
    formula, listed = formula_of(entry), formula_in(with_skeleton(key[:14])[0])
    if formula and listed and formula.elements != listed.elements:
        return LookedUp()
    named = set(map(comparable, entry.names)) & set(map(comparable, found.names))
    return found if named or entry.cas in found.cas else LookedUp()
