"""Separating simulated pairs of real spectra, and the time that each real run takes."""

from functools import partial

import numpy as np

from benchmarks.common import data_file, entries, library_of, seconds
from engine.runs.deconvolution.components import find_components
from engine.runs.naming.identify import identify_components
from engine.runs.readers.reading import read_run
from engine.runs.simulation import Eluting, simulate_run

PAIRS = 100
WIDTH_SECONDS = 3
RECOVERED_FROM = 0.9


def cosine(a, b) -> float:
    x, y = (np.bincount(*each.roots, minlength=10_001) for each in (a, b))
    return x @ y / np.sqrt((x @ x) * (y @ y))


def recovered(pair, widths_apart: float, extraction: str, seed: int) -> bool:
    """Whether each compound has a component of its own whose spectrum is like its own."""
    dice = np.random.default_rng(seed)
    first = 0.5 + dice.uniform(0, 0.01)
    eluting = [
        Eluting(pair[0], first),
        Eluting(pair[1], first + widths_apart * WIDTH_SECONDS / 60, dice.uniform(30_000, 100_000)),
    ]
    found = find_components(simulate_run(eluting, 1.2, WIDTH_SECONDS, seed), extraction)
    alike = np.array([[cosine(each.spectrum, true) for each in found] or [0] for true in pair])
    return alike.max(axis=1).min() >= RECOVERED_FROM and len(set(alike.argmax(axis=1))) == 2


def separation() -> None:
    spectra = [each.spectrum for each in entries("massbank/queries.msp")]
    dice = np.random.default_rng(0)
    pairs = [[spectra[at] for at in dice.choice(len(spectra), 2, False)] for _ in range(PAIRS)]
    print("apexes apart, in widths at half height: % recovered by deconvolution, by apex")
    for apart in (0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2):
        shares = [
            100 * np.mean([recovered(pair, apart, way, seed) for seed, pair in enumerate(pairs)])
            for way in ("deconvolution", "apex")
        ]
        print(f"{apart:6} {shares[0]:4.0f} {shares[1]:4.0f}")


def process(library, file) -> None:
    identify_components(library, file.name, find_components(read_run(file)))


def speed() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library:
        for file in sorted(data_file("runs").iterdir()):
            acquired = 60 * np.ptp(read_run(file).times)
            taken = seconds(partial(process, library, file))
            print(f"{file.name:32}{taken:6.2f} s, 1/{acquired / taken:.0f} of its acquisition")


if __name__ == "__main__":
    separation()
    speed()
