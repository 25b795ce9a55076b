"""Simulated mixtures of standards: real spectra at their measured indices, on a real blank."""

import csv
from collections import defaultdict
from contextlib import contextmanager

import numpy as np

from benchmarks.areas.added import Adding
from benchmarks.common import data_file, library_of

A_RUN = 30
RUNS = 16


def _indices() -> dict[str, float]:
    measured = defaultdict(list)
    with data_file("retention/non-polar.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            measured[row["inchikey"][:14]].append(float(row["ri"]))
    return {key: float(np.median(its)) for key, its in measured.items()}


@contextmanager
def standards(references):
    """A library without one spectrum of each compound that has several; and those, by index."""
    indices, by_compound = _indices(), defaultdict(list)
    for each in references:
        if each.inchikey and each.inchikey[:14] in indices and "TMS" not in each.name.upper():
            by_compound[each.inchikey[:14]].append(each)
    taken = {key: its[-1] for key, its in by_compound.items() if len(its) > 1}
    gone = {id(each) for each in taken.values()}
    with library_of(each for each in references if id(each) not in gone) as library:
        yield library, sorted(((indices[key], each) for key, each in taken.items()), key=_first)


def _first(pair):
    return pair[0]


def mixture(blank, compounds, seed: int):
    """Whole families come together, as in real samples: all that have the same other atoms."""
    adding, families = Adding(blank, seed), defaultdict(list)
    for index, each in compounds:
        atoms = dict(each.composition.elements)
        carbons, hydrogens = atoms.pop("C", 0), atoms.pop("H", 0)
        families[2 * carbons - hydrogens, *sorted(atoms.items())].append((index, each))
    dice, listed, put = adding.dice, list(families.values()), []
    sizes = np.array([len(each) for each in listed])
    order = dice.choice(len(listed), len(listed), replace=False, p=sizes / sizes.sum())
    chosen = [each for at in order for each in listed[at] if dice.random() < 0.8][:A_RUN]
    width = adding.typical.width * blank.scan_minutes
    for index, each in chosen:
        minutes = np.interp(index + dice.normal(0, 3), (400, 3600), blank.times[[50, -50]])
        if spectrum := adding.scanned(each.spectrum):
            adding.add(spectrum, minutes, width, 10 ** dice.uniform(4.3, 6))
            put.append((minutes, width, each.inchikey[:14]))
    return adding.run, put


def names(table, put) -> list[str]:
    """For each standard: "right", "wrong", "sure and wrong" or "unnamed"."""
    judged, keys = [], {key for _, _, key in put}
    for minutes, width, key in put:
        rows = [each for each in table if abs(each.component.minutes - minutes) <= width / 2]
        named = {(e.identity.inchikey or "")[:14]: e.is_sure for e in rows if e.identity}
        beside = {its for at, _, its in put if abs(at - minutes) <= width} & keys
        wrong = [sure for its, sure in named.items() if its not in beside]
        outcome = ("sure and wrong" if any(wrong) else "wrong") if wrong else "unnamed"
        judged.append("right" if key in named else outcome)
    return judged
