"""From a spectrum to its likely weights, formulas, substructures and compounds, with reasons."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from rdkit import Chem

from engine.arrays import Floats
from engine.chemistry.common_names import common_name
from engine.chemistry.name_style import styled
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.retention import METHYL_SILICONES, Placed
from engine.search.suggest.candidates import Options, group_evidence, options_for
from engine.search.suggest.formulas import NO_CLUES, Clues, chances_among, formulas_of, says_enough
from engine.search.suggest.networks import Model, fitted
from engine.search.suggest.results import (
    LikelyFormula,
    LikelySubstructure,
    LikelyWeight,
    SuggestedCompound,
    Suggestion,
    isotopes_fit,
)
from engine.search.suggest.structures import GROUPS
from engine.spectrum import FULL_SCALE

FORMULAS_TRIED = 60
SHARED_FROM = 0.2
"""A substructure is considered if so much of the nearest references' say is for it."""
_LISTED, _LEAST_LISTED = 5, 0.0002
_LIKELY_SUBSTRUCTURE = 0.4
_MOST_SURE = 0.97
"""No test set is large enough to vouch for more."""
_OWN_INDEX_SD, _UNSTATED_COLUMN_SD = 5, 30
_RELATED, _FAIR_COSINE = 0.3, 0.6


def suggest(snapshot: Snapshot, unknown: Entry, clues: Clues = NO_CLUES) -> Suggestion:
    model, placed = fitted(), clues.placed
    if not says_enough(unknown.spectrum):
        return Suggestion(unknown)
    formulas = formulas_of(model, unknown.spectrum, FORMULAS_TRIED, clues)
    if not len(formulas):
        return Suggestion(unknown)
    options = options_for(model, snapshot, unknown.spectrum, formulas, clues)
    chances = chances_among(options.scores(model, clues)) * _MOST_SURE
    by_formula = np.bincount(options.formula_at, chances)
    by_weight = np.bincount(formulas.mw, by_formula)
    heights = Counter(unknown.spectrum.unit.by_mz())
    at_weight = int((by_formula * (formulas.mw == by_weight.argmax())).argmax())
    return Suggestion(
        unknown,
        tuple(LikelyWeight(mw, p, heights[mw] / FULL_SCALE) for mw, p in _leading(by_weight)),
        tuple(LikelyFormula(str(formulas[at]), p) for at, p in _leading(by_formula)),
        _substructures(model, options, at_weight),
        tuple(
            _compound(options, at, p, tuple(_reasons(snapshot, unknown, options, at, placed)))
            for at, p in _leading(chances[: len(options.known)])
        ),
        tuple(map(snapshot.record_at, options.neighbours[formulas.mw[at_weight]].rows)),
        placed.value if placed else None,
    )


def stated_index(unknown: Entry) -> Placed | None:
    for each in unknown.retention:
        if each.scale == "alkane" and (each.phase in METHYL_SILICONES or not each.column):
            return Placed(each.value, _OWN_INDEX_SD if each.column else _UNSTATED_COLUMN_SD)
    return None


def _leading(chances: Floats) -> list[tuple[int, float]]:
    order = np.argsort(-chances, kind="stable")[:_LISTED].tolist()
    return [(at, float(chances[at])) for at in order if chances[at] >= _LEAST_LISTED]


def _substructures(model: Model, options: Options, at: int) -> tuple[LikelySubstructure, ...]:
    near = options.neighbours[options.formulas.mw[at]]
    evidence = group_evidence(options.formulas, at, near)
    chances = _MOST_SURE / (1 + np.exp(-model.score("group", evidence)))
    counts = np.sum([each.groups for each in near.molecules], axis=0)
    found = [
        LikelySubstructure(name, float(chances[n]), int(counts[n]))
        for n, name in enumerate(GROUPS)
        if evidence["references"][n] > SHARED_FROM and chances[n] >= _LIKELY_SUBSTRUCTURE
    ]
    return tuple(sorted(found, key=lambda each: -each.probability))


def _compound(
    options: Options, at: int, chance: float, reasons: tuple[str, ...]
) -> SuggestedCompound:
    known, formula = options.known[at], options.formulas[options.formula_at[at]]
    substance = known.substance
    name = next(iter(substance.names), None) or substance.listed_names.partition("\t")[0]
    return SuggestedCompound(
        styled(name, formula.elements) if name else f"CAS {substance.cas}",
        known.derivative or None,
        str(formula),
        Chem.MolToSmiles(options.molecules[at].mol),
        substance.cas,
        substance.inchikey,
        chance,
        reasons,
    )


def _reasons(
    snapshot: Snapshot, unknown: Entry, options: Options, at: int, placed: Placed | None
) -> Iterator[str]:
    """What speaks for it, and against it, in terms that a chemist can check."""
    evidence = {name: each[at] for name, each in options.evidence.items()}
    place, known = options.formula_at[at], options.known[at]
    mw = int(options.formulas.mw[place])
    if height := unknown.spectrum.unit.by_mz().get(mw):
        fits = isotopes_fit(options.evidence)[at]
        isotopes = "and its isotope peaks fit" if fits else "but its isotope peaks fit poorly"
        share = f"{height / 10:.{0 if height >= 20 else 1}f} %"
        yield f"m/z {mw} would be its molecular ion, at {share}, {isotopes}"
    else:
        yield f"its molecular ion, m/z {mw}, would be missing"
    if (lacking := evidence["ions_not_given"]) < 0.01:
        yield "its formula can give all the main ions"
    else:
        yield f"its formula cannot give {100 * lacking:.0f} % of the main ions"
    if options.formulas.by_exact_mass.any():
        exact = options.formulas.by_exact_mass
        is_best = exact[place] >= exact[options.formulas.mw == mw].max()
        verdict = "bear its formula out" if is_best else "favour another formula"
        yield f"the accurate masses {verdict}"
    near = options.neighbours[mw]
    alike = np.array(options.molecules[at].likeness_to(near.molecules)) * (
        near.cosines > _FAIR_COSINE
    )
    if evidence["is_held"]:
        yield "the library has it, so see what a search says"
    elif alike.max(initial=0) >= _RELATED:
        related = int((alike * near.cosines**4).argmax())
        record, formula = snapshot.record_at(near.rows[related]), near.molecules[related].formula
        shift = mw - formula.nominal_mass if formula else 0
        shifted = f" when shifted by {shift:+}" if shift else ""
        yield f"it is related to {common_name(record)}, whose spectrum is alike{shifted}"
    if placed and (expected := options.expected[at]):
        yield (
            f"it should elute at {expected.value:.0f} ± {expected.uncertainty:.0f}, "
            f"and the peak is at {placed.value:.0f}"
        )
    in_bulk = "it is made in bulk, and " if known.is_made_in_bulk else "it "
    yield f"{in_bulk}goes by {known.names} names in the tables"
