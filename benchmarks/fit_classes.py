"""Fits the network that tells compound classes, on the MassBank library's structures.

Each spectrum is used as it is and spoilt as a component of a run would be; simulated noise has no
class. The figures are cross-validated by compound. No run is read. `--write` stores the fit.
"""

import re
import sys
import zlib
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from benchmarks.common import entries, library_of
from benchmarks.fit_best import Query
from benchmarks.fit_components import as_a_component
from benchmarks.fits import store
from engine.chemistry.derivatives import UNKNOWN
from engine.search.classes import class_of_structure
from engine.search.classes.features import features_of
from engine.search.classes.network import FEWEST_IONS, Network, save
from engine.spectrum import Spectrum

CLASSES = (
    *("alkane", "alkene or cycloalkane", "aromatic hydrocarbon", "terpene", "FAME", "phthalate"),
    *("siloxane", "TMS derivative", "TBDMS derivative", "chlorinated", "brominated", "steroid"),
)
WITHHELD = ("TBDMS derivative",)
"""Learnt, so as not to be taken for TMS, but in real runs too often given to TMS derivatives."""
NONE = len(CLASSES)
FOLDS, COPIES, JUNK = 5, 5, 8000
HIDDEN, STEPS, BATCH = 160, 5000, 256
PRECISION = 0.9
CLEAN, SPOILT, EXTRA, NOISE = range(4)
dice = np.random.default_rng(2)


@dataclass
class Examples:
    features: np.ndarray
    ions: np.ndarray
    label: np.ndarray
    compound: np.ndarray
    kind: np.ndarray
    weight: np.ndarray
    """In training. A familiar compound weighs more, since samples more often hold it."""


def junk() -> Spectrum:
    """Simulated: random ions, the lighter ones likelier."""
    masses = np.arange(35, dice.choice([120, 300, 550]))
    odds = masses ** -dice.uniform(0, 3)
    ions = min(int(dice.lognormal(2.2, 0.9)) + 3, len(masses))
    mz = dice.choice(masses, ions, replace=False, p=odds / odds.sum())
    return Spectrum(mz, dice.lognormal(0, dice.uniform(0.3, 1.5), ions))


def spoilt(query: Query, others: list[Query]) -> Spectrum:
    """One time in four, the heaviest ions are lost too, if they are weak."""
    spectrum = as_a_component(query, others).spectrum
    mz, heights = spectrum.unit
    kept = (mz < query.spectrum.unit.mz[-1] - 12) | (heights > 150)
    return Spectrum(mz[kept], heights[kept]) if dice.random() < 0.25 else spectrum


def relative(query: Query, alike: list[Query]) -> Query:
    """Simulated: an isomer that breaks elsewhere; perhaps a homologue, or a blend in its class."""
    mz, heights = query.spectrum.unit
    cluster = (mz + 8) // 14
    heights = heights * dice.lognormal(0, 0.7, cluster[-1] + 1)[cluster]
    heights *= dice.lognormal(0, 0.4, (cluster[-1] + 1, 2))[cluster, mz % 2]
    if dice.random() < 0.35:
        mz = mz + 14 * dice.integers(1, 3) * (mz >= dice.uniform(0.6, 0.97) * mz[-1])
    if dice.random() < 0.5:
        its_mz, its = alike[dice.integers(len(alike))].spectrum.unit
        mz, heights = np.append(mz, its_mz), np.append(heights, its * dice.random())
    return Query(Spectrum(mz, heights), query.rows, 1)


def examples_of(records: list, familiarity: np.ndarray) -> Examples:
    queries = [Query(each.spectrum, np.zeros(0), 1) for each in records]
    names = [class_of_structure(each.smiles, each.compound.derivative) for each in records]
    compounds = [zlib.crc32((each.inchikey or each.smiles)[:14].encode()) for each in records]
    sizes, replicates = Counter(names), Counter(zip(compounds, names, strict=True))
    alike = defaultdict(list)  # within one fold, or a blend would give a left-out compound away
    for query, name, compound in zip(queries, names, compounds, strict=True):
        alike[name, compound % FOLDS].append(query)
    rows = [(junk(), NONE, at, NOISE, 1.5) for at in range(JUNK)]
    for query, name, compound, known in zip(queries, names, compounds, familiarity, strict=True):
        label = CLASSES.index(name) if name else NONE
        weight = (1 + np.log1p(known)) / replicates[compound, name] ** 0.5
        weight *= 3 if name == "siloxane" else 1  # rare in a library, but in every run
        more = 1 + 5000 // sizes[name]  # a small class needs more copies to learn from
        for kind in [CLEAN] + [SPOILT] * COPIES + [EXTRA] * more:
            source = relative(query, alike[name, compound % FOLDS]) if kind == EXTRA else query
            spectrum = query.spectrum if kind == CLEAN else spoilt(source, queries)
            rows.append((spectrum, label, compound, kind, weight))
    spectra, *columns = zip(*rows, strict=True)
    parts = [features_of(spectra[at : at + 1000]) for at in range(0, len(spectra), 1000)]
    return Examples(*map(np.concatenate, zip(*parts, strict=True)), *map(np.array, columns))


def trained(examples: Examples, chosen: np.ndarray) -> Network:
    """By Adam with weight decay and dropout, on the cross-entropy."""
    shapes = (examples.features.shape[1] + 1, HIDDEN), (HIDDEN + 1, NONE + 1)
    network = Network(*(dice.normal(0, 0.05, shape).astype("f") for shape in shapes))
    means, squares = ([np.zeros_like(layer) for layer in network] for _ in range(2))
    odds = chosen * examples.weight * np.choose(examples.kind, [2, 1, 0.6, 1])
    for step, batch in enumerate(dice.choice(len(odds), (STEPS, BATCH), p=odds / odds.sum())):
        features = examples.features[batch]
        kept = (dice.random((BATCH, HIDDEN), "f") < 0.75) / np.float32(0.75)
        activity = network.activity(features) * kept
        error = network.chances(activity)
        error[np.arange(BATCH), examples.label[batch]] -= 1
        back = error @ network.output[:-1].T * kept * (activity > 0)
        rate = 0.008 * min(step / 100, 1 - step / STEPS)
        for layer, mean, square, given, pull in zip(
            network, means, squares, (features, activity), (back, error), strict=True
        ):
            gradient = np.vstack([given.T @ pull, pull.sum(axis=0)]) + np.float32(1e-9)
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            layer -= rate * (mean / (np.sqrt(square) + 1e-3) + 0.08 * layer)
    return network


def left_out_chances(examples: Examples) -> np.ndarray:
    chances = np.zeros((len(examples.label), NONE + 1))
    for fold in range(FOLDS):
        left_out = examples.compound % FOLDS == fold
        network = trained(examples, ~left_out)
        chances[left_out] = network.chances(network.activity(examples.features[left_out]))
    return chances * (examples.ions >= FEWEST_IONS)[:, None]


def precision_and_recall(examples: Examples, called: np.ndarray, label: int, kind: int):
    weight, holds = 1.0 * (examples.kind == kind), examples.label == label
    right = weight @ (called & holds)
    return right / max(weight @ called, 1e-9), right / (weight @ holds)


def threshold_of(examples: Examples, chance: np.ndarray, label: int) -> float:
    """The lowest that is precise enough, clean and spoilt; or 1, so that it is never given."""
    for threshold in np.r_[800:980:10, 980:1000:2] / 1000:
        figures = [
            precision_and_recall(examples, chance > threshold, label, kind)
            for kind in (CLEAN, SPOILT)
        ]
        if all(precision >= PRECISION for precision, _ in figures):
            return float(threshold)
    return 1.0


def thresholds_of(examples: Examples, chances: np.ndarray) -> dict[str, float]:
    print("class | compounds | threshold | precision / recall, clean | spoilt | noise given it")
    thresholds = {}
    for label, name in enumerate(CLASSES):
        thresholds[name] = (
            1.0 if name in WITHHELD else threshold_of(examples, chances[:, label], label)
        )
        called = chances[:, label] > thresholds[name]
        figures = [precision_and_recall(examples, called, label, kind) for kind in (CLEAN, SPOILT)]
        print(
            *(name, len(set(examples.compound[examples.label == label])), thresholds[name]),
            *(f"{100 * precision:.0f} / {100 * recall:.0f}" for precision, recall in figures),
            f"{called[examples.kind == NOISE].mean():.2%}",
            sep=" | ",
        )
    return thresholds


def is_trusted(record) -> bool:
    """Not labelled with isotopes, nor with ions too heavy for its structure."""
    if not record.smiles or re.search(r"\[\d", record.smiles):
        return False
    if record.compound.derivative:
        return record.compound.derivative != UNKNOWN
    mz, heights = record.spectrum.unit
    return not heights[mz > record.mw + 12].max(initial=0) > 10


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library, library.snapshot() as snapshot:
        usual_energy = np.flatnonzero(snapshot.column("low_energy") == 0)
        rows = usual_energy[[*map(is_trusted, snapshot.records_at(usual_energy))]]
        familiarity = snapshot.column("familiarity")[rows].astype(float)
        examples = examples_of(list(snapshot.records_at(rows)), familiarity)
    print(len(rows), "spectra")
    thresholds = thresholds_of(examples, left_out_chances(examples))
    if "--write" in sys.argv:
        save(trained(examples, np.ones(len(examples.label), bool)))
        store("fit_classes", thresholds)


if __name__ == "__main__":
    main()
