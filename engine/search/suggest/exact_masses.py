"""Which formulas can give a spectrum's ions, where their masses were measured accurately."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from engine.arrays import Floats, Ints
from engine.formula import commonest_isotope
from engine.spectrum import Spectrum, unit_mass

_MAIN_IONS = 12
_TOLERANCE, _TOLERANCE_PPM = 0.0015, 8
_ELECTRON = 0.00055
_ISOTOPE_STEPS = np.array([1.0034, 1.9974])
"""Carbon-13; and about that of chlorine, bromine, sulfur and silicon."""
_MUST_EXPLAIN = 0.7
_SEEN = 0.01


def unexplained_ions(spectrum: Spectrum, atoms: Sequence[str], counts: Ints, mw: Ints) -> Floats:
    """For each row of counts, which start with C and H: how many more than for the best row.

    All are 0 if none explains most of the ions, since the decimals are then not to be trusted.
    """
    ions = _first_of_clusters(spectrum)
    masses = np.array([commonest_isotope(atom)[1] for atom in atoms])
    kinds = {tuple(each) for each in counts[:, 2:].tolist()}
    parts = np.array(sorted({x for each in kinds for x in product(*(range(n + 1) for n in each))}))
    missed: Floats = np.zeros(len(counts))
    for mz in ions[:_MAIN_IONS]:
        # What is left for C and H: its decimals count the hydrogens.
        rest = mz + _ELECTRON - parts @ masses[2:]
        whole = unit_mass(rest)
        hydrogens = ((rest - whole) / (masses[1] - 1)).round().astype(int)
        carbons = (whole - hydrogens) // 12
        fits = abs(12 * carbons + masses[1] * hydrogens - rest) <= _allowed(mz)
        fits &= (carbons >= 0) & (hydrogens >= 0) & (hydrogens <= 2 * carbons + 3 + parts.sum(1))
        found = np.column_stack([carbons, hydrogens - 1, parts])[fits]  # it may gain a proton
        missed += ~(found <= counts[:, None]).all(axis=-1).any(axis=-1)
    if missed.min() > (1 - _MUST_EXPLAIN) * len(ions[:_MAIN_IONS]):
        return np.zeros(len(counts))
    # A peak at the formula's weight should be the whole molecule.
    is_off = abs(ions + _ELECTRON - (counts @ masses)[:, None]) > _allowed(ions)
    missed += 2 * (is_off.all(axis=1) & np.isin(mw, unit_mass(ions)))
    missed -= missed.min()
    return missed


def _allowed[T: (float, Floats)](mz: T) -> T:
    return _TOLERANCE + _TOLERANCE_PPM * 1e-6 * mz


def _first_of_clusters(spectrum: Spectrum) -> Floats:
    """The m/z that are no isotope peaks, the most telling first."""
    heights = spectrum.intensity / spectrum.intensity.max()
    order = np.argsort(-np.sqrt(heights) * spectrum.mz)[: 10 * _MAIN_IONS]
    mz, heights = spectrum.mz[order], heights[order]
    follows = (abs(mz[:, None, None] - mz[:, None] - _ISOTOPE_STEPS) < 0.003).any(axis=-1)
    is_isotope = (follows & (heights > heights[:, None] / 4)).any(axis=1)
    firsts: Floats = mz[~is_isotope & (heights >= _SEEN)]
    return firsts
