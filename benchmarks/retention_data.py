"""The boiling points and retention indices on which the estimate is fitted and checked."""

import csv
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from rdkit import Chem, rdBase

from benchmarks.common import data_file, entries
from engine.chemistry.boiling_points import boiling_point
from engine.chemistry.derivatised import derivatised
from engine.chemistry.facts import facts_of
from engine.chemistry.look_up import look_up
from engine.chemistry.tables import table_path
from engine.errors import InputError
from engine.formula import Formula

_STRUCTURES = ("pubchem large", "pubchem small", "example user db")
_VOLATILES = Path(__file__).with_name("volatiles.csv")
_AGREEING = 60


@dataclass(frozen=True)
class Compound:
    skeleton: str
    """For a derivative, its parent's."""
    molecule: Chem.Mol
    celsius: float | None
    index: float | None
    source: str


def boiling_points() -> list[Compound]:
    """All that msls would look up."""
    found = {}
    for table in _STRUCTURES:
        path = table_path(f"Identifiers/chemical identifiers {table}.tsv")
        with path.open(encoding="utf-8") as lines, rdBase.BlockLogs():
            for _, cas, formula, _, smiles, _, key, _ in (line.split("\t", 7) for line in lines):
                with suppress(InputError):  # the formula of an ion
                    celsius = boiling_point(cas, Formula.parse(formula))
                    if celsius is not None and (molecule := Chem.MolFromSmiles(smiles)):
                        found[key] = Compound(key[:14], molecule, celsius, None, "boiling")
    return list(found.values())


def _compound(smiles: str, index: float, source: str) -> Compound:
    molecule = Chem.MolFromSmiles(smiles)
    key = Chem.MolToInchiKey(molecule)
    return Compound(key[:14], molecule, look_up(key).boiling_point, index, source)


def table_indices() -> list[Compound]:
    """The median of each compound's values."""
    rows = defaultdict(list)
    with data_file("retention/non-polar.csv").open() as file:
        for row in csv.DictReader(file):
            rows[row["inchikey"]].append(row)
    return [
        _compound(its[0]["smiles"], median(float(row["ri"]) for row in its), "table")
        for its in rows.values()
    ]


def derivative_indices() -> list[Compound]:
    """MassBank's, from 5 % phenyl columns, where a derivative's records agree."""
    records = [
        entry
        for entry in entries("massbank/library.msp.gz")
        if entry.ri and entry.retention[0].phase == "semi-non-polar"
    ]
    values = defaultdict(list)
    for entry, facts in zip(records, facts_of(records), strict=True):
        parent = Chem.MolFromSmiles(facts.smiles) if facts.smiles else None
        if parent and facts.derivative and (made := derivatised(parent, facts.derivative)):
            smiles = Chem.MolToSmiles(made, isomericSmiles=False)
            values[Chem.MolToInchiKey(parent)[:14], smiles].append(entry.ri)
    return [
        Compound(skeleton, Chem.MolFromSmiles(smiles), None, median(its), "derivative")
        for (skeleton, smiles), its in values.items()
        if max(its) - min(its) <= _AGREEING
    ]


def volatiles() -> list[Compound]:
    """Model-labelled: usual values on 5 % phenyl phases, from memory. They are never fitted."""
    with _VOLATILES.open() as file:
        rows = list(csv.DictReader(file))
    return [_compound(row["smiles"], float(row["model_labelled_ri"]), row["kind"]) for row in rows]
