"""Isotope clusters at unit mass."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.formula import Formula, commonest_isotope, isotopes
from engine.limits import MAX_MZ

_FAINTEST = 1e-4


def clusters_of(atoms: Sequence[str], counts: Ints, size: int) -> Floats:
    """For each row of counts, the abundance at M, M+1 and on; lighter isotopes wrap to the end.

    A molecule's pattern is its atoms' patterns convolved, which is a product of their transforms.
    """
    patterns = np.zeros((len(atoms), size))
    for pattern, atom in zip(patterns, atoms, strict=True):
        for number, _, abundance in isotopes(atom):
            pattern[number - commonest_isotope(atom)[0]] = abundance
    logs = np.log(np.fft.rfft(patterns) + 1e-300)
    products = np.exp(counts @ logs)
    return np.maximum(np.fft.irfft(products, size), 0)


def predicted_cluster(formula: Formula) -> dict[int, float]:
    """By m/z, with the tallest at 1."""
    mass = formula.nominal_mass
    if mass > MAX_MZ:
        raise InputError(f"{formula} weighs {mass}, which is past the limit of m/z {MAX_MZ:,}")
    atoms, counts = zip(*formula.atoms, strict=True)
    size = 1024
    cluster = np.roll(clusters_of(atoms, np.array([counts]), size)[0], size // 2)
    cluster /= cluster.max()
    return {
        int(at) - size // 2 + mass: float(cluster[at])
        for at in np.flatnonzero(cluster >= _FAINTEST)
    }
