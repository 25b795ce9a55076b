"""The formulas that a spectrum may be of. It needs neither a library nor a table of compounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.chemistry.isotope_clusters import clusters_of
from engine.formula import VALENCES, Formula, commonest_isotope
from engine.library.index.possible_ions import possible_ions
from engine.retention import Placed, error_density
from engine.search.suggest.exact_masses import unexplained_ions
from engine.search.suggest.networks import HEAVIEST, Model, Spectra, log_shares
from engine.spectrum import FULL_SCALE, Spectrum

MOST = {"N": 6, "O": 10, "S": 3, "P": 2, "Si": 8, "F": 15, "Cl": 10, "Br": 6, "I": 2, "DBE": 20}
"""The counts that the network tells. Carbon and hydrogen then follow from the weight."""
HETERO = tuple(MOST)[:-1]
ATOMS = ("C", "H", *HETERO)
HEADS = [slice(*ends) for ends in pairwise([0, *accumulate(n + 1 for n in MOST.values())])]
"""The network's outputs for each of those."""
_HYDROGENS = np.array([VALENCES.get(atom, 2) - 2 for atom in HETERO])
_MASSES = np.array([commonest_isotope(atom)[0] for atom in HETERO]) + _HYDROGENS
"""What each atom adds to a saturated hydrocarbon, with the hydrogen that it brings or takes."""
_LIGHTEST, _GREATEST_LOSS = 16, 180
_WEIGHTS_TRIED = 10
_WEIGHT_PER_INDEX, _WEIGHT_SPREAD, _LEAST_INDEX = 0.135, 0.15, 300
"""A rough rule, which only decides which weights are looked at."""
_FEWEST_IONS = 5
_CLUSTER = 12
_MAIN_IONS = 25
_PER_UNEXPLAINED_ION = 2.5
"""The log of the odds against a formula, for each ion whose accurate mass it cannot give."""
_ANY_INDEX = 1 / 700
"""The density of an index, for a compound of which only the spectrum is known."""
_WRONG_INDEX = 0.002
_COLUMNS_DIFFER = 8
USUAL_HYDROCARBONS = 0.07
"""Their share of a library's compounds."""


class Clues(NamedTuple):
    """What is known of an unknown besides its spectrum."""

    mw: tuple[int, int] | None = None
    """The weights that the operator allows."""
    placed: Placed | None = None
    hydrocarbon_odds: float = 1
    """How much likelier a hydrocarbon is in its sample than in a library."""


NO_CLUES = Clues()


@dataclass(frozen=True)
class Formulas:
    """Those worth a look for one spectrum. The arrays have a row for each."""

    counts: Ints
    """Of `ATOMS`."""
    mw: Ints
    dbe: Ints
    evidence: dict[str, Floats]
    """What the fit weighs."""
    by_exact_mass: Floats
    """The log of a factor; 0 throughout unless the spectrum has accurate masses."""
    substructures: Floats
    """The log of the odds of each, at that formula's weight."""

    def __len__(self) -> int:
        return len(self.mw)

    def __getitem__(self, at: int) -> Formula:
        return _formula(self.counts[at].tolist())


def _formula(counts: Sequence[int]) -> Formula:
    return Formula.of(dict(zip(ATOMS, counts, strict=True)))


def counts_of(formula: Formula) -> Ints:
    return np.array([formula.elements[atom] for atom in ATOMS])


def dbe_of(counts: Ints) -> Ints:
    dbe: Ints = counts[..., 0] + 1 + (counts[..., 2:] @ _HYDROGENS - counts[..., 1]) // 2
    return dbe


def says_enough(spectrum: Spectrum) -> bool:
    """The networks learnt from spectra of some ions, and of compounds that are not too heavy."""
    mz, heights = spectrum.unit
    return len(mz) >= _FEWEST_IONS and not (heights[mz > HEAVIEST] > FULL_SCALE / 50).any()


def formulas_of(model: Model, spectrum: Spectrum, most: int, clues: Clues = NO_CLUES) -> Formulas:
    read = Spectra.of([spectrum])
    heights, (weights, logs) = read.heights[0], _likeliest_weights(model, read, clues)
    outputs = model.of_structure(read.whole, read.at(weights[None]))[0]
    is_accurate = bool(np.median(abs(spectrum.mz - (20 * spectrum.mz).round() / 20)) > 0.001)
    which, counts, by_atoms = _likeliest(weights, outputs, most * (6 if is_accurate else 2))
    possible = np.log(np.bincount(which, np.exp(by_atoms), len(weights)) + 1e-30)[which]
    scores = logs[which] + by_atoms - possible / 2
    scores += by_clues(clues, counts, *usual_indices(model, counts))
    exact: Floats = np.zeros(len(which))
    if is_accurate and len(which):
        exact = -_PER_UNEXPLAINED_ION * unexplained_ions(spectrum, ATOMS, counts, weights[which])
    kept = np.argsort(-(scores + exact))[:most]
    counts, mw = counts[kept], weights[which[kept]]
    evidence = {
        "weight": logs[which[kept]],
        "atoms": (by_atoms - possible)[kept],
        "weight_is_possible": possible[kept],
        "ions_not_given": _ions_not_given(heights, counts),
        "molecular_ion": np.sqrt(heights[mw]),
        "no_molecular_ion": 1.0 * (heights[mw] == 0),
        **_isotope_misfits(heights, counts, mw),
    }
    substructures = outputs[which[kept], HEADS[-1].stop :]
    return Formulas(counts, mw, dbe_of(counts), evidence, exact[kept], substructures)


def _likeliest_weights(model: Model, read: Spectra, clues: Clues) -> tuple[Ints, Floats]:
    """With the log of each one's chance, by the spectrum alone."""
    heaviest_ion = int(np.flatnonzero(read.heights[0])[-1])
    low, high = clues.mw or (_LIGHTEST, heaviest_ion + _GREATEST_LOSS)
    weights = np.arange(low, min(high, HEAVIEST) + 1)
    logs = log_shares(model.of_weight(read.whole, read.at(weights[None]))[0, :, 0])
    promise = logs
    if clues.placed:
        usual = _WEIGHT_PER_INDEX * max(clues.placed.value, _LEAST_INDEX)
        promise = logs + np.log(error_density(np.log(weights / usual), _WEIGHT_SPREAD))
    kept = np.argsort(-promise)[:_WEIGHTS_TRIED]
    return weights[kept], logs[kept]


def _likeliest(weights: Ints, outputs: Floats, beam: int) -> tuple[Ints, Ints, Floats]:
    """Formulas of these weights: the place of each one's weight, its counts, and its log chance.

    The elements are taken one at a time, and only the likeliest counts so far are kept.
    """
    whose = np.arange(len(weights))[:, None]
    hetero: Ints = np.zeros((len(weights), 1, 0), int)
    logs: Floats = np.zeros((len(weights), 1), np.float32)
    for head in HEADS[:-1]:
        grown = (logs[..., None] + log_shares(outputs[:, head])[:, None]).reshape(len(weights), -1)
        kept = np.argpartition(-grown, min(beam, grown.shape[1]) - 1, axis=1)[:, :beam]
        before, count = np.divmod(kept, head.stop - head.start)
        hetero = np.concatenate([hetero[whose, before], count[..., None]], axis=-1)
        logs = grown[whose, kept]
    # A hydrocarbon weighs 14 C + 2 - 2 DBE.
    rest = (weights[:, None] - hetero @ _MASSES - 2)[..., None] + 2 * np.arange(MOST["DBE"] + 1)
    which, place, dbe = ((rest % 14 == 0) & (rest > 0)).nonzero()
    carbons, hetero = rest[which, place, dbe] // 14, hetero[which, place]
    hydrogens = 2 * carbons + 2 - 2 * dbe + hetero @ _HYDROGENS
    logs = logs[which, place] + log_shares(outputs[:, HEADS[-1]])[which, dbe]
    real = hydrogens >= 0
    return which[real], np.column_stack([carbons, hydrogens, hetero])[real], logs[real]


def _ions_not_given(heights: Floats, counts: Ints) -> Floats:
    """The share of the main ions that no part of each formula weighs as."""
    worth = np.sqrt(heights) * np.arange(len(heights))
    main = np.argsort(-worth)[:_MAIN_IONS].tolist()
    possible = (possible_ions(_formula(each)) for each in counts.tolist())
    lacks = np.array([[not each >> mz & 1 for mz in main] for each in possible], float)
    share: Floats = lacks.reshape(-1, len(main)) @ worth[main] / (worth[main].sum() + 1e-9)
    return share


def _isotope_misfits(heights: Floats, counts: Ints, mw: Ints) -> dict[str, Floats]:
    """Of the molecular cluster. M+1 stands apart, since a source may add a proton."""
    seen = heights[mw[:, None] + np.arange(_CLUSTER)]
    pattern = clusters_of(ATOMS, counts, 32)[:, :_CLUSTER]
    tallest = pattern.argmax(axis=1)[:, None]
    top = np.take_along_axis(seen, tallest, 1)
    expected = pattern * top / np.take_along_axis(pattern, tallest, 1)
    floor = heights.min(where=heights > 0, initial=1)
    seen = np.where(seen > 0, seen, np.minimum(expected, floor))
    misfits = ((seen - expected) / (0.001 + floor / 2 + 0.1 * expected + 0.004 * top)) ** 2
    misfits *= top > 0
    misfits[:, 2:] *= expected[:, :-2] > floor / 2  # past the cluster lie only stray ions
    return {
        "m_plus_1": np.log1p(misfits[:, 1]),
        "cluster": np.log1p(misfits.sum(1) - misfits[:, 1]),
    }


def index_terms(counts: Ints) -> dict[str, Floats]:
    """What the usual retention index of a formula's compounds is worked out from."""
    dbe, ones = dbe_of(counts), np.ones(len(counts))
    terms = {atom: counts[:, at] * ones for at, atom in enumerate(ATOMS) if atom != "H"}
    terms |= {"constant": ones, "DBE": dbe * ones, "aromatic": np.maximum(dbe - 3.0, 0)}
    return terms | {"polar": counts[:, 2:4].any(axis=1) * ones}


def usual_indices(model: Model, counts: Ints) -> tuple[Floats, Floats]:
    """For the compounds of each formula: the middle index, and their spread about it."""
    terms, has_others = index_terms(counts), counts[:, 2:].any(axis=1)
    middle, spread = (
        np.where(
            has_others, *(model.score(f"{name} of {x}", terms) for x in ("others", "hydrocarbons"))
        )
        for name in ("index", "spread")
    )
    return middle, np.maximum(spread, 20)


def by_clues(clues: Clues, counts: Ints, index: Floats, sd: Floats) -> Floats:
    """The log of a factor on the odds of each, given the index expected of it."""
    logs: Floats = np.log(clues.hydrocarbon_odds) * ~counts[:, 2:].any(axis=1)
    # What is not tried gains too.
    logs -= np.log1p((clues.hydrocarbon_odds - 1) * USUAL_HYDROCARBONS)
    if placed := clues.placed:
        sd = np.sqrt(sd**2 + placed.sd**2 + _COLUMNS_DIFFER**2)
        logs += np.log(error_density(index - placed.value, sd) / _ANY_INDEX + _WRONG_INDEX)
    return logs


def chances_among(scores: Floats) -> Floats:
    """They fall short of 1 by the chance that none is right, which has the score 0."""
    return np.exp(log_shares(np.append(scores, 0)))[:-1]


def bare_evidence(formulas: Formulas) -> dict[str, Floats]:
    return formulas.evidence | {"constant": np.ones(len(formulas))}


def bare_scores(model: Model, formulas: Formulas, clues: Clues) -> Floats:
    """Without the library and the tables."""
    scores = model.score("formula", bare_evidence(formulas)) + formulas.by_exact_mass
    return scores + by_clues(clues, formulas.counts, *usual_indices(model, formulas.counts))
