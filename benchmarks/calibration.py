"""How often `calibrate` is right, wrong or refuses, on scans simulated from a file's spectra.

Usage: python -m benchmarks.calibration FILE [TRIALS [SEED]]
"""

import sys
from collections import Counter

import numpy as np

from engine import read_spectra
from engine.errors import InputError
from engine.instrument.calibration import References, apply, calibrate
from engine.instrument.magnet_scan import MagnetScan, simulate_magnet_scan
from engine.spectrum import Spectrum

_TALL = 50


def outcome(scan: MagnetScan, references: References, truth: Spectrum) -> str:
    try:
        found = apply(calibrate(scan, references), scan).mz.round()
    except InputError:
        return "refused"
    return "right" if set(truth.rounded(_TALL)) <= set(found) else "wrong"


def with_signals(scan: MagnetScan, named: list[int], truth: Spectrum, bend: float) -> References:
    """The signal of the peak nearest each mass, as a user who has miscounted would give it."""
    mz, places = truth.unit[0], scan.peaks[0]
    low, high = (0.9 * mz[0]) ** 0.5, (mz[-1] + 8) ** 0.5
    x = (2 * places - low) / (high - low)
    masses = (low + (high - low) * (x + bend * x * (1 - x) * (1 + x))) ** 2
    return {mass: float(places[np.abs(masses - mass).argmin()]) for mass in named}


def main(path: str, scans: int = 200, start: int = 0) -> None:
    spectra = [e.spectrum for e in read_spectra(path) if len(e.spectrum.rounded(_TALL)) >= 10]
    random, counts = np.random.default_rng(start), Counter[tuple[str, str]]()
    for seed in range(scans):
        truth = spectra[random.integers(len(spectra))]
        bend = random.uniform(-0.06, 0.06)
        scan = simulate_magnet_scan(truth, bend, random.uniform(2, 8), seed)
        places = scan.peaks[0]  # every other scan's peaks stray by 0.03 in m/z
        places += seed % 2 * random.normal(0, 0.03, len(places)) / (8 * places)
        parts = np.array_split(sorted(truth.rounded(_TALL)), random.integers(3, 8))
        named = [int(random.choice(part)) for part in parts]
        named[0], named[-1] = int(parts[0][0]), int(parts[-1][-1])
        cases = {"all present": named.copy()}
        at = random.integers(len(named))
        if absent := [m for m in range(named[at] - 6, named[at] + 7) if m not in truth.unit[0]]:
            named[at] = int(random.choice(absent))
            cases["one absent"] = named
        for case, masses in cases.items():
            counts[case, outcome(scan, dict.fromkeys(masses), truth)] += 1
            given = with_signals(scan, masses, truth, bend)
            counts[f"{case}, signals given", outcome(scan, given, truth)] += 1
    for (references, result), count in sorted(counts.items()):
        print(f"{references:27} {result:8} {count}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], *map(int, sys.argv[2:4]))
