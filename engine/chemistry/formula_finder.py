"""Every formula of a peak's nominal mass, ranked by its isotope cluster."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, places_in
from engine.chemistry.isotope_clusters import clusters_of, predicted_cluster
from engine.errors import InputError, quoted
from engine.formula import VALENCES, Formula, commonest_isotope, parse_element
from engine.limits import MAX_MZ
from engine.spectrum import Spectrum
from engine.user_input import plain

MOST_COMBINATIONS = 2_000_000
_NARROWEST, _WIDEST = 5, 15
_AT_ONCE = 20_000

Elements = dict[str, tuple[int, int]]
"""The least and greatest count of each."""


@dataclass(frozen=True, slots=True)
class Candidate:
    formula: Formula
    dbe: float
    deviation: float
    calculated: list[float]

    def __repr__(self) -> str:
        return f"<Candidate {self.formula}: DBE {self.dbe:g}, deviation {self.deviation:.3f}>"


@dataclass(frozen=True, slots=True)
class FormulaList:
    mz: int
    measured: list[float]
    """From that m/z up, with the tallest at 1."""
    found: int
    candidates: tuple[Candidate, ...]

    def __repr__(self) -> str:
        first = f", first {self.candidates[0].formula}" if self.candidates else ""
        return f"<FormulaList of m/z {self.mz}: {self.found} found{first}>"


@dataclass(frozen=True, slots=True)
class ClusterComparison:
    formula: Formula
    predicted: dict[int, float]
    measured: dict[int, float]
    """At the same m/z. Each has its tallest peak at 1."""
    deviation: float
    height: float
    """Of the tallest measured peak, as a share of the base peak."""


def compare_cluster(spectrum: Spectrum, formula: Formula) -> ClusterComparison:
    """A formula's isotope cluster against the spectrum, wherever 0.05 % or more is predicted."""
    cluster, peaks = predicted_cluster(formula), spectrum.unit.by_mz()
    seen = [mz for mz, share in cluster.items() if share >= 0.0005]
    masses = range(min(seen), max(seen) + 1)
    if not (tallest := max(peaks.get(mz, 0) for mz in masses)):
        raise InputError(
            f"the spectrum has no peak at m/z {masses[0]} to {masses[-1]}, where {formula} lies"
        )
    predicted = {mz: cluster.get(mz, 0.0) for mz in masses}
    measured = {mz: peaks.get(mz, 0) / tallest for mz in masses}
    deviation = float(np.sqrt(np.mean([(predicted[mz] - measured[mz]) ** 2 for mz in masses])))
    return ClusterComparison(formula, predicted, measured, deviation, tallest / max(peaks.values()))


def parse_elements(text: str) -> Elements:
    """
    >>> parse_elements("c, h, cl2-5, O3")["Cl"], parse_elements("CHOCl").keys()
    ((2, 5), dict_keys(['C', 'H', 'Cl', 'O']))
    """
    parts = re.findall(r"[^\s,;]+", plain(text))
    if len(parts) == 1 and parts[0].isalpha():
        parts = list(Formula.parse(parts[0]).elements)
    elements = {}
    for part in parts or [""]:
        found = re.fullmatch(r"([A-Za-z]{1,2})(?:(?:(\d{1,4})-)?(\d{1,4}))?", part)
        if not found or int(found[2] or 0) > int(found[3] or 0):
            raise InputError(
                f"{quoted(part)} is not an element, or one with limits as in Cl2-5 or O4"
            )
        elements[parse_element(found[1])] = (int(found[2] or 0), int(found[3] or MAX_MZ))
    return elements


def find_formulas(spectrum: Spectrum, mz: int, elements: Elements, listed: int) -> FormulaList:
    """`mz` is the peak of the commonest isotopes, which is the lowest of most clusters."""
    atoms = sorted(elements, key=lambda atom: -commonest_isotope(atom)[0])
    _refuse_if_too_wide(mz, atoms, elements)
    measured = _measured_cluster(spectrum, mz)
    counts = _combinations(mz, atoms, elements)
    dbe = 1 + counts @ np.array([VALENCES.get(atom, 2) - 2 for atom in atoms]) / 2
    counts, dbe = counts[dbe >= 0], dbe[dbe >= 0]

    def calculated(rows: Ints) -> Floats:
        clusters = clusters_of(atoms, rows, 64 if mz < 1500 else 256)
        scaled: Floats = clusters[:, : len(measured)] / clusters.max(axis=1, keepdims=True)
        return scaled

    parts = np.array_split(counts, len(counts) // _AT_ONCE + 1)
    deviations = np.concatenate(
        [np.sqrt(((calculated(p) - measured) ** 2).mean(axis=1)) for p in parts]
    )
    order = np.argsort(deviations.round(9), kind="stable")[:listed]
    candidates = tuple(
        Candidate(
            Formula.of(dict(zip(atoms, counts[at].tolist(), strict=True))),
            float(dbe[at]),
            float(deviations[at]),
            cluster.tolist(),
        )
        for at, cluster in zip(order, calculated(counts[order]), strict=True)
    )
    return FormulaList(mz, measured.tolist(), len(counts), candidates)


def calculated_spectrum(spectrum: Spectrum, formulas: Sequence[Formula]) -> dict[int, float]:
    """Each formula's cluster in turn, fitted to what the earlier ones have left of the spectrum."""
    left = spectrum.unit.by_mz()
    built: dict[int, float] = {}
    for cluster in map(predicted_cluster, formulas):
        overlap = sum(left.get(mz, 0) * share for mz, share in cluster.items())
        height = max(0, overlap / sum(share**2 for share in cluster.values()))
        for mz, share in cluster.items():
            built[mz] = built.get(mz, 0) + height * share
            left[mz] = left.get(mz, 0) - height * share
    return {mz: built[mz] for mz in sorted(built) if built[mz] >= 0.5}


def _measured_cluster(spectrum: Spectrum, mz: int) -> Floats:
    """It goes on until two masses in a row are empty, or a new cluster starts to rise."""
    masses, intensity = spectrum.unit
    if mz not in masses:
        raise InputError(f"the spectrum has no peak at m/z {mz}")
    row = np.bincount(masses, intensity, mz + _WIDEST + 2)[mz:]
    width = _NARROWEST
    while width < _WIDEST and row[width : width + 2].any():
        fallen = row[width - 2 : width].max() < 0.5 * row[:width].max()
        if fallen and row[width] > 1.2 * row[width - 2 : width].max():
            break
        width += 1
    scaled: Floats = row[:width] / row[:width].max()
    return scaled


def _refuse_if_too_wide(mz: int, atoms: list[str], elements: Elements) -> None:
    """Counts the combinations without making them. The lightest element only fills up the mass."""
    ways = np.zeros(mz + 1)
    ways[0] = 1
    for atom in atoms[:-1]:
        mass, (least, most) = commonest_isotope(atom)[0], elements[atom]
        steps = np.zeros(mz + 1)
        steps[least * mass : most * mass + 1 : mass] = 1
        ways = np.convolve(ways, steps)[: mz + 1]
        if ways.sum() > MOST_COMBINATIONS:
            raise InputError(
                f"m/z {mz} with these elements makes more than {MOST_COMBINATIONS:,} combinations; "
                "leave some elements out, or limit them, as in C,H,N4,O6,Cl1-3"
            )


def _combinations(mz: int, atoms: list[str], elements: Elements) -> Ints:
    counts, left = np.zeros((1, 0), int), np.array([mz])
    for atom in atoms:
        mass, (least, most) = commonest_isotope(atom)[0], elements[atom]
        if atom == atoms[-1]:
            rows = np.flatnonzero(
                (left % mass == 0) & (left >= least * mass) & (left <= most * mass)
            )
            taken: Ints = left[rows] // mass
        else:
            choices = np.maximum(np.minimum(left // mass, most) - least + 1, 0)
            rows = np.arange(len(left)).repeat(choices)
            taken = least + places_in(rows)
        counts, left = np.column_stack([counts[rows], taken]), left[rows] - taken * mass
    return counts
