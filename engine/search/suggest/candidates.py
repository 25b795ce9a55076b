"""The known compounds of the likely formulas, and the evidence on each."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from engine.arrays import Floats, Ints
from engine.chemistry.boiling_points import boiling_point
from engine.chemistry.derivatives import ADDED
from engine.chemistry.retention_estimate import estimate_indices
from engine.chemistry.substances import Substance, with_formula
from engine.chemistry.tables import listed_in, made_in_bulk
from engine.compound import ExpectedIndex
from engine.formula import Formula
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import text_cells
from engine.search.suggest.formulas import (
    Clues,
    Formulas,
    bare_scores,
    by_clues,
    counts_of,
    dbe_of,
    usual_indices,
)
from engine.search.suggest.neighbours import Neighbours, neighbours_of
from engine.search.suggest.networks import Model
from engine.search.suggest.structures import GROUPS, Molecule, molecule_of
from engine.spectrum import Spectrum

_MOST_EXAMINED = 150
_INVENTORIES = {
    "measured": "Misc/webbook_constants.tsv",
    "in_products": "Law/SPIN Inventory 2015-03.csv.gz",
}
_USUAL_LIKENESS = 0.3


@dataclass(frozen=True)
class Known:
    """A compound of the tables, perhaps as a derivative."""

    substance: Substance
    derivative: str
    names: int
    """How many the tables list for it, or for a stereoisomer."""
    numbers: frozenset[bytes]
    """The digits of its stereoisomers' CAS numbers."""

    @property
    def molecule(self) -> Molecule | None:
        return molecule_of(self.substance.smiles, self.derivative)

    @property
    def is_made_in_bulk(self) -> bool:
        return not self.numbers.isdisjoint(made_in_bulk())

    @property
    def structure(self) -> bytes:
        """As the library's column has it."""
        mark = f"+{self.derivative}".replace(" ", "") if self.derivative else ""
        return f"{self.substance.inchikey[:14]}/{mark}".encode()


@lru_cache(maxsize=1024)
def known_of(formula: Formula) -> list[Known]:
    """One for each skeleton. Silicon may as well come from silylation."""
    found = _skeletons(formula, "")
    if count := formula.elements["Si"]:
        parent = {atom: n - count * ADDED["TMS"].get(atom, 0) for atom, n in formula.atoms}
        found += _skeletons(Formula.of(parent), f"{count} TMS") if min(parent.values()) >= 0 else []
    return found


def _skeletons(formula: Formula, derivative: str) -> list[Known]:
    isomers: dict[str, list[Substance]] = {}
    for each in with_formula(str(formula)):
        if not (each.is_labelled or "." in each.smiles or each.inchikey[-1] != "N"):
            isomers.setdefault(each.inchikey[:14], []).append(each)

    def names(each: Substance) -> int:
        return each.listed_names.count("\t") + 1

    return [
        Known(
            commonest := max(its, key=names),
            derivative,
            names(commonest),
            frozenset(each.cas.replace("-", "").encode() for each in its),
        )
        for its in isomers.values()
    ]


@dataclass(frozen=True)
class Options:
    """What an unknown may be: first the known compounds, then some other of each formula."""

    formulas: Formulas
    neighbours: dict[int, Neighbours]
    known: list[Known]
    molecules: list[Molecule]
    formula_at: Ints
    """For each option, the place of its formula."""
    evidence: dict[str, Floats]

    @cached_property
    def expected(self) -> list[ExpectedIndex | None]:
        """The index of each known compound."""
        boiling = [
            None if each.derivative else boiling_point(each.substance.cas, self.formulas[at])
            for each, at in zip(self.known, self.formula_at.tolist(), strict=False)
        ]
        return estimate_indices([each.mol for each in self.molecules], boiling) if boiling else []

    def scores(self, model: Model, clues: Clues) -> Floats:
        counts = self.formulas.counts[self.formula_at]
        index, sd = usual_indices(model, counts)
        for at, each in enumerate(self.expected if clues.placed else ()):
            index[at], sd[at] = each[:2] if each else (index[at], sd[at])
        scores = model.score("compound", self.evidence) + by_clues(clues, counts, index, sd)
        return scores + self.formulas.by_exact_mass[self.formula_at]


def options_for(
    model: Model, snapshot: Snapshot, spectrum: Spectrum, formulas: Formulas, clues: Clues
) -> Options:
    neighbours = neighbours_of(snapshot, spectrum, np.unique(formulas.mw).tolist())
    listed = [known_of(formulas[at]) for at in range(len(formulas))]
    first_look = bare_scores(model, formulas, clues)
    offered = [(at, each) for at, its in enumerate(listed) for each in its]
    offered.sort(key=lambda pair: -first_look[pair[0]] - np.log(pair[1].names))
    kept = [(at, each, mol) for at, each in offered[:_MOST_EXAMINED] if (mol := each.molecule)]
    places, known, molecules = [x[0] for x in kept], [x[1] for x in kept], [x[2] for x in kept]
    formula_at = np.array([*places, *range(len(formulas))], int)

    of_formulas = formulas.evidence | _by_neighbours(formulas, neighbours)
    of_formulas["listed_isomers"] = np.log1p([len(each) for each in listed])
    of_formulas["is_listed"] = np.minimum(of_formulas["listed_isomers"], 0.5) * 2
    evidence = {name: each[formula_at] for name, each in of_formulas.items()}
    of_compounds = _commonness(known) | _by_structure(model, formulas, places, molecules)
    of_compounds |= _by_references(
        snapshot, known, molecules, [neighbours[mw] for mw in formulas.mw[places].tolist()]
    )
    evidence |= {name: np.pad(each, (0, len(formulas))) for name, each in of_compounds.items()}
    is_known = 1.0 * (np.arange(len(formula_at)) < len(known))
    evidence |= {"constant": np.ones(len(formula_at)), "is_known": is_known}
    evidence |= {f"{x}_if_known": evidence[x] * is_known for x in ("listed_isomers", "nearest")}
    return Options(formulas, neighbours, known, molecules, formula_at, evidence)


def _by_neighbours(formulas: Formulas, neighbours: dict[int, Neighbours]) -> dict[str, Floats]:
    kinds = ("isomers", "homologues", "same_elements")
    names = ("nearest", *kinds, "elements_apart", "dbe_apart", "nearest_few", "same_weight")
    evidence: dict[str, Floats] = {name: np.zeros(len(formulas)) for name in names}
    for mw, near in neighbours.items():
        if not near.rows:
            continue
        ours = formulas.mw == mw
        theirs = np.array([counts_of(each.formula) for each in near.molecules if each.formula])
        apart = abs(formulas.counts[ours, None] - theirs)
        elements, dbe = apart[..., 2:].sum(-1), abs(formulas.dbe[ours, None] - dbe_of(theirs))
        likeness = (apart.sum(-1) == 0, elements + dbe == 0, elements == 0)
        evidence["nearest"][ours] = _closeness(near.cosines[0])
        for name, each in zip(kinds, likeness, strict=True):
            evidence[name][ours] = (each * _closeness(near.cosines)).max(axis=1)
        same_weight = [x.formula.nominal_mass == mw for x in near.molecules if x.formula]
        evidence["same_weight"][ours] = (_closeness(near.cosines) * same_weight).max()
        evidence["nearest_few"][ours] = _closeness(near.cosines).mean()
        evidence["elements_apart"][ours] = np.log1p(elements) @ near.shares
        evidence["dbe_apart"][ours] = np.log1p(dbe) @ near.shares
    return evidence


def _closeness(cosines: Floats) -> Floats:
    """Spreads out the values near 1."""
    return -np.log(1.02 - np.minimum(cosines, 1))


def _commonness(known: list[Known]) -> dict[str, Floats]:
    evidence = {
        name: [not each.numbers.isdisjoint(listed_in(table)) for each in known]
        for name, table in _INVENTORIES.items()
    }
    evidence["in_bulk"] = [each.is_made_in_bulk for each in known]
    evidence["is_derivative"] = [bool(each.derivative) for each in known]
    names = np.log([each.names for each in known])
    return {name: np.array(each, float) for name, each in evidence.items()} | {"names": names}


def _by_structure(
    model: Model, formulas: Formulas, places: list[int], molecules: list[Molecule]
) -> dict[str, Floats]:
    """How well each has the fragments that the network sees, against what it expects of itself."""
    odds = formulas.substructures[places, len(GROUPS) :]
    has = np.array([each.has(model.fragments) for each in molecules]).reshape(odds.shape)
    chances = 1 / (1 + np.exp(-odds))
    excess = np.vecdot(has - chances, odds)
    spread = np.sqrt(np.vecdot(chances * (1 - chances), odds**2))
    return {
        "fragments": np.arcsinh(excess / spread / 2),
        "fragments_shared": np.vecdot(has, chances) / np.maximum(has, chances).sum(axis=1),
    }


def _by_references(
    snapshot: Snapshot, known: list[Known], molecules: list[Molecule], nears: list[Neighbours]
) -> dict[str, Floats]:
    cells = text_cells(snapshot, "structure")
    held = snapshot.remembered("structures held", lambda: frozenset(cells))
    hidden = {cells[row] for row in snapshot.hidden.tolist()}
    names = ("like_the_nearest", "like_one_nearby", "is_held", "is_held_nearby")
    values = np.zeros((len(known), len(names)))
    for row, each, molecule, near in zip(values, known, molecules, nears, strict=True):
        row[2] = each.structure in held and each.structure not in hidden
        if near.rows:
            alike, closeness = (
                np.array(molecule.likeness_to(near.molecules)),
                _closeness(near.cosines),
            )
            is_itself = np.array([cells[at] == each.structure for at in near.rows])
            row[0] = (alike - _USUAL_LIKENESS) @ near.shares * closeness[0]
            row[1], row[3] = (alike * closeness).max(), (is_itself * closeness).max()
            row[2] = row[2] or is_itself.any()
    return dict(zip(names, values.T, strict=True))


def group_evidence(formulas: Formulas, at: int, near: Neighbours) -> dict[str, Floats]:
    """For each of the named groups, if the unknown has the weight of that formula."""
    votes = near.shares @ np.array([each.groups for each in near.molecules]) if near.rows else 0
    return {
        "network": formulas.substructures[at, : len(GROUPS)],
        "references": votes * np.ones(len(GROUPS)),
        "constant": np.ones(len(GROUPS)),
    }
