"""The measured boiling points and retention indices from which the estimate is learnt."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from statistics import median

from rdkit import Chem, rdBase

from benchmarks.common import data_file

# Its other tables mix in boiling points at reduced pressure.
_MEASURED = (
    "Misc/Physical Constants of Organic Compounds.csv",
    "Misc/webbook_constants.tsv",
)
_PARTLY_ESTIMATED = "Phase Change/Yaws Boiling Points.tsv"
_STRUCTURES = ("pubchem large", "pubchem small", "example user db")


@dataclass(frozen=True)
class Compound:
    skeleton: str
    molecule: Chem.Mol
    celsius: float | None
    index: float | None = None
    source: str = ""


def _rows(name: str) -> Iterator[list[str]]:
    with (files("chemicals") / name).open(encoding="utf-8") as lines:
        yield from (line.rstrip("\n").split("\t", 7) for line in lines)


def boiling_points() -> list[Compound]:
    """The median over the tables of the `chemicals` package."""
    kelvin: dict[str, dict[str, float]] = defaultdict(dict)
    for table in (*_MEASURED, _PARTLY_ESTIMATED):
        heading, *rows = _rows(table)
        at = heading.index("Tb")
        for row in rows:
            if len(row) > at and row[at]:
                kelvin[row[0].replace("-", "")][table] = float(row[at])
    found = {}
    with rdBase.BlockLogs():
        for table in _STRUCTURES:
            for _, cas, _, _, smiles, _, key, _ in _rows(
                f"Identifiers/chemical identifiers {table}.tsv"
            ):
                if (values := kelvin.get(cas.replace("-", ""))) and (
                    molecule := Chem.MolFromSmiles(smiles)
                ):
                    source = "measured" if values.keys() & {*_MEASURED} else "perhaps estimated"
                    celsius = median(values.values()) - 273.15
                    found[key] = Compound(key[:14], molecule, celsius, None, source)
    return list(found.values())


def table_indices(boiling: list[Compound]) -> list[Compound]:
    celsius = {each.skeleton: each.celsius for each in boiling}
    rows = defaultdict(list)
    with data_file("retention/non-polar.csv").open() as file:
        for row in csv.DictReader(file):
            rows[row["inchikey"]].append(row)
    return [
        Compound(
            key[:14],
            Chem.MolFromSmiles(its[0]["smiles"]),
            celsius.get(key[:14]),
            median(float(row["ri"]) for row in its),
            "table",
        )
        for key, its in rows.items()
    ]
