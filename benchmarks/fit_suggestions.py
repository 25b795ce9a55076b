"""Fits the networks and the scores by which `suggest` works, on the MassBank library.

The compounds are parted by their InChIKeys. The networks learn from most of them, the scores from
others that the networks never saw, and the rest are left for `benchmarks.suggestions`. Each
spectrum is used as it is and spoilt. No run is read. `--write` stores the fit.
"""

import sys
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import entries, library_of
from benchmarks.fit_best import Query
from benchmarks.fit_classes import is_trusted, spoilt
from benchmarks.fits import store
from benchmarks.network_training import fit_choice, trained
from engine.chemistry.boiling_points import boiling_point
from engine.chemistry.retention_estimate import estimate_indices
from engine.library.query.identities import rows_of_inchikey
from engine.library.store import Library
from engine.search.suggest.candidates import group_evidence, known_of, options_for
from engine.search.suggest.formulas import (
    ATOMS,
    HEADS,
    MOST,
    NO_CLUES,
    bare_evidence,
    counts_of,
    dbe_of,
    formulas_of,
    index_terms,
)
from engine.search.suggest.networks import (
    HEAVIEST,
    Model,
    Network,
    Spectra,
    log_shares,
    save,
)
from engine.search.suggest.search import FORMULAS_TRIED, SHARED_FROM
from engine.search.suggest.structures import Molecule, molecule_of
from engine.spectrum import Spectrum

FOR_NETWORKS, FOR_SCORES, FOR_TESTS = range(82), range(82, 90), range(90, 100)
COPIES, FRAGMENTS = 16, 360
dice = np.random.default_rng(3)


@dataclass
class Example:
    spectrum: Spectrum
    molecule: Molecule
    skeleton: str
    row: int
    familiarity: int

    @property
    def counts(self) -> np.ndarray:
        return counts_of(self.molecule.formula)

    @property
    def mw(self) -> int:
        return self.molecule.formula.nominal_mass

    @property
    def told(self) -> np.ndarray:
        """The counts that the network is to tell."""
        return np.append(self.counts[2:], dbe_of(self.counts))


def examples_in(snapshot, part: range) -> list[Example]:
    rows, found = np.flatnonzero(snapshot.column("low_energy") == 0), []
    for row, record in zip(rows.tolist(), snapshot.records_at(rows), strict=True):
        skeleton = (record.inchikey or "")[:14]
        if skeleton and zlib.crc32(skeleton.encode()) % 100 in part and is_trusted(record):
            derivative = record.compound.derivative or ""
            molecule = molecule_of(record.smiles, derivative)
            is_counted = len(derivative.split()) % 2 == 0 and derivative[:1] in "0123456789"
            if molecule and molecule.formula and is_counted:
                familiarity = record.compound.familiarity
                found.append(Example(record.spectrum, molecule, skeleton, row, familiarity))
    return found


def is_within_reach(each: Example) -> bool:
    has_others = set(each.molecule.formula.elements) - set(ATOMS)
    in_range = ((each.told >= 0) & (each.told <= list(MOST.values()))).all()
    return bool(not has_others and in_range and each.counts[0] and each.mw <= HEAVIEST)


def spoiling(examples: list[Example]):
    """As a component of a run; some with a neighbour, a late start, or noise at heavy m/z."""
    by_weight = sorted(examples, key=lambda each: each.mw)
    others = [Query(each.spectrum, np.zeros(0), 1) for each in by_weight]
    weights = np.array([each.mw for each in by_weight])

    def spoil(example: Example) -> Spectrum:
        spectrum = example.spectrum
        if dice.random() < 0.2:  # compounds that elute together weigh much the same
            at = weights.searchsorted(example.mw + dice.normal(2, 8))
            its_mz, its = others[min(at + dice.integers(5), len(others) - 1)].spectrum.unit
            its = its * min(dice.lognormal(-1.6, 0.6), 0.55)
            spectrum = Spectrum(
                np.append(spectrum.unit.mz, its_mz), np.append(spectrum.unit[1], its)
            )
        mz, heights = spectrum.unit
        if dice.random() < 0.3:  # merely on another instrument
            heights = heights * (mz / 100) ** dice.normal(0, 0.6) * dice.lognormal(0, 0.15, len(mz))
            heights *= heights >= heights.max() * min(dice.lognormal(-6, 1), 0.03)
        else:
            mz, heights = spoilt(Query(spectrum, np.zeros(0), 1), others).unit
        if dice.random() < 0.2:
            late = heights * (mz >= dice.choice([60, 70, 70, 85]))
            heights = late if np.count_nonzero(late) > 5 else heights
        if dice.random() < 0.25:
            noise = dice.integers(50, 500, dice.integers(1, 60))
            level = heights.max() * dice.lognormal(-6.5, 1) * dice.lognormal(0, 0.6, len(noise))
            mz, heights = np.append(mz, noise), np.append(heights, level)
        return Spectrum(mz, heights)

    return spoil


@dataclass
class Lessons:
    """Each example `COPIES` times: once as it is, and then spoilt."""

    heights: np.ndarray
    whole: np.ndarray
    mw: np.ndarray
    told: np.ndarray
    bits: np.ndarray
    odds: np.ndarray

    def batches(self, steps: int, size: int):
        for batch in dice.choice(len(self.odds), (steps, size), p=self.odds / self.odds.sum()):
            yield (
                Spectra(self.heights[batch].astype("f"), self.whole[batch].astype("f")),
                batch // COPIES,
            )


def lessons_of(examples: list[Example], fragments: np.ndarray) -> Lessons:
    spoil, replicates = spoiling(examples), Counter(each.skeleton for each in examples)
    parts = (
        Spectra.of([each.spectrum, *(spoil(each) for _ in range(COPIES - 1))]) for each in examples
    )
    heights, whole = zip(
        *((x.heights.astype("f2"), x.whole.astype("f2")) for x in parts), strict=True
    )
    odds = [(3 + np.log1p(x.familiarity)) / replicates[x.skeleton] ** 0.7 for x in examples]
    return Lessons(
        np.concatenate(heights),
        np.concatenate(whole),
        np.array([each.mw for each in examples]),
        np.array([each.told for each in examples]),
        np.array([[*each.molecule.groups, *each.molecule.has(fragments)] for each in examples]),
        np.outer(odds, [2.5] + [1] * (COPIES - 1)).ravel(),
    )


def shapes_of(lessons: Lessons, first: int, second: int, outputs: int):
    sample = Spectra(lessons.heights[:1].astype("f"), lessons.whole[:1])
    own = sample.at(lessons.mw[:1, None]).shape[-1]
    return (
        (sample.whole.shape[1], first),
        (own + 1, first),
        (first + 1, second),
        (second + 1, outputs),
    )


def weight_network(lessons: Lessons, steps: int = 9000) -> Network:
    """The right weight competes with a sample of the others, which the scores are corrected for."""
    batches, drawn = lessons.batches(steps, 48), 56

    def batch_of():
        spectra, which = next(batches)
        right, mz = lessons.mw[which, None], np.arange(HEAVIEST + 1)
        claims = np.sqrt(spectra.heights[:, : len(mz)]) * mz**3.0
        last = (claims * np.sqrt(spectra.heights[:, : len(mz)]) * mz).argmax(axis=1)[:, None]
        kinds = claims, abs(mz - right) < 32, abs(mz - last - 45) < 50, mz < right + 250
        odds = sum(each / each.sum(axis=1, keepdims=True) for each in kinds) * (mz != right)
        ends = (odds := odds / odds.sum(axis=1, keepdims=True)).cumsum(axis=1)
        points = (np.arange(drawn) + dice.random()) / drawn
        others = np.array([each.searchsorted(points * each[-1]) for each in ends])
        stands_for = -np.log(drawn * np.take_along_axis(odds, others, 1) + 1e-9)

        def error_of(outputs):
            error = np.exp(log_shares(outputs[..., 0] + np.pad(stands_for, ((0, 0), (1, 0)))))
            error[:, 0] -= 1
            return error[..., None]

        return spectra.whole, spectra.at(np.hstack([right, others])), error_of

    return trained(shapes_of(lessons, 128, 48, 1), batch_of, steps, 0.004, 0.85)


def structure_network(lessons: Lessons, steps: int = 7000) -> Network:
    batches, first_bit = lessons.batches(steps, 256), HEADS[-1].stop

    def batch_of():
        spectra, which = next(batches)

        def error_of(outputs):
            outputs = outputs[:, 0]
            error = np.hstack([np.exp(log_shares(outputs[:, head])) for head in HEADS])
            error[
                np.arange(len(which))[:, None], lessons.told[which] + [x.start for x in HEADS]
            ] -= 1
            chances = 1 / (1 + np.exp(-outputs[:, first_bit:].clip(-20, 20)))
            return np.hstack([error, 0.25 * (chances - lessons.bits[which])])[:, None]

        return spectra.whole, spectra.at(lessons.mw[which, None]), error_of

    shapes = shapes_of(lessons, 384, 192, first_bit + lessons.bits.shape[1])
    return trained(shapes, batch_of, steps, 0.003, 0.7)


def commonest_fragments(examples: list[Example]) -> np.ndarray:
    compounds = {each.skeleton: each.molecule for each in examples}.values()
    found = Counter(
        (code, least)
        for each in compounds
        for code, count in each.fingerprint.GetNonzeroElements().items()
        for least in (1, 2, 3, 4, 6, 9)
        if count >= least
    )
    return np.array([fragment for fragment, _ in found.most_common(FRAGMENTS)])


def fit_indices(examples: list[Example]) -> dict[str, dict]:
    """On our estimates for the tables' compounds of these formulas that have a boiling point."""
    formulas = sorted({each.molecule.formula for each in examples}, key=str)
    found = [
        (counts_of(formula), each.molecule.mol, celsius, each.names)
        for formula in formulas
        for each in known_of(formula)
        if not each.derivative
        and (celsius := boiling_point(each.substance.cas, formula))
        and each.molecule
    ]
    found += [
        (each.counts, each.molecule.mol, None, 10) for each in examples if each.counts[2:].any()
    ]
    counts, molecules, boiling, names = zip(*found, strict=True)
    index = np.array([each.value if each else 0 for each in estimate_indices(molecules, boiling)])
    counts, fitted = np.array(counts), {}
    for kind, wanted in (("hydrocarbons", False), ("others", True)):
        chosen = (counts[:, 2:].any(axis=1) == wanted) & (index > 0)
        terms = index_terms(counts[chosen])
        table, weight = np.column_stack([*terms.values()]), np.log(names)[chosen] ** 0.5
        weight *= 1000 / index[chosen]
        middle = np.linalg.lstsq(table * weight[:, None], index[chosen] * weight)[0]
        misses = 1.2 * abs(index[chosen] - table @ middle)
        spread = np.linalg.lstsq(table * weight[:, None], misses * weight)[0]
        for name, each in (("index", middle), ("spread", spread)):
            fitted[f"{name} of {kind}"] = dict(zip(terms, each.round(2).tolist(), strict=True))
    return fitted


def right_options(options, example: Example) -> np.ndarray:
    """Its compound if that is among the known ones, and otherwise its formula."""
    right = (options.formulas.counts == example.counts).all(axis=1)[options.formula_at]
    is_it = [each.substance.inchikey[:14] == example.skeleton for each in options.known]
    known = right & np.pad(is_it, (0, len(options.formulas))).astype(bool)
    return known if known.any() else right & (np.arange(len(right)) >= len(options.known))


def fit_scores(model: Model, library: Library) -> dict[str, dict]:
    with library.snapshot() as snapshot:
        examples = examples_in(snapshot, FOR_SCORES)
    spoil, replicates = spoiling(examples), Counter(each.skeleton for each in examples)
    cases = [*examples, *(replace(each, spectrum=spoil(each)) for each in examples * 2)]
    # At unit mass, since what accurate masses say is not fitted.
    cases = [replace(each, spectrum=Spectrum(*each.spectrum.unit)) for each in cases]
    cases = [(each, 1 / replicates[each.skeleton]) for each in sorted(cases, key=lambda x: x.mw)]
    with ProcessPoolExecutor(2) as pool:
        halves = cases[::2], cases[1::2]
        found = list(pool.map(partial(formula_cases, model), halves))
        model.coefficients["formula"] = fit_choice(found[0] + found[1])
        first, second = pool.map(partial(compound_cases, model, library.path), halves)
    return model.coefficients | {name: fit_choice(first[name] + second[name]) for name in first}


def formula_cases(model: Model, cases: list[tuple[Example, float]]) -> list[tuple]:
    found = (formulas_of(model, each.spectrum, FORMULAS_TRIED) for each, _ in cases)
    return [
        (bare_evidence(formulas), (formulas.counts == each.counts).all(axis=1), weight)
        for formulas, (each, weight) in zip(found, cases, strict=True)
    ]


def compound_cases(model: Model, path: Path, cases: list[tuple[Example, float]]) -> dict[str, list]:
    compounds, groups = [], []
    with Library(path, read_only=True) as library, library.snapshot() as snapshot:
        for each, weight in cases:
            if not len(formulas := formulas_of(model, each.spectrum, FORMULAS_TRIED)):
                continue
            hidden = rows_of_inchikey(snapshot, each.skeleton)
            # Now and then the library does hold the compound that it is asked about.
            hidden = np.array([each.row]) if len(hidden) > 1 and dice.random() < 0.25 else hidden
            without = snapshot.without(hidden)
            options = options_for(model, without, each.spectrum, formulas, NO_CLUES)
            compounds.append((options.evidence, right_options(options, each), weight))
            seen = group_evidence(formulas, 0, options.neighbours[formulas.mw[0]])
            for at in np.flatnonzero(seen["references"] > SHARED_FROM):
                its = {name: values[[at]] for name, values in seen.items()}
                groups.append((its, each.molecule.groups[[at]], weight))
    return {"compound": compounds, "group": groups}


def fit_networks(examples: list[Example]) -> Model:
    fragments = commonest_fragments(examples)
    lessons = lessons_of(examples, fragments)
    with ProcessPoolExecutor(2) as pool:
        started = [pool.submit(each, lessons) for each in (weight_network, structure_network)]
        return Model(*(each.result() for each in started), fragments, fit_indices(examples))


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library:
        with library.snapshot() as snapshot:
            examples = [*filter(is_within_reach, examples_in(snapshot, FOR_NETWORKS))]
        model = fit_networks(examples)
        fitted = fit_scores(model, library)
    print(*fitted.items(), sep="\n")
    if "--write" in sys.argv:
        save(model.of_weight, model.of_structure)
        store("fit_suggestions", fitted | {"fragments": model.fragments.tolist()})


if __name__ == "__main__":
    main()
