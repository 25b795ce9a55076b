"""Three checks of the deconvolution that need no labels.

Pairs of real spectra in simulated runs must come apart. The components must account for the ions of
each large peak of each real run. Real spectra added to real runs, as weak peaks that overlap those
already there, must come back; PyMassSpec, if it is installed, is given the same runs.
"""

from importlib.util import find_spec

import numpy as np

from benchmarks.areas.added import BACK_FROM, cosine, under_its_peaks
from benchmarks.common import entries, real_runs
from engine.runs.accounting import account_for_peaks
from engine.runs.deconvolution.components import find_components
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from engine.runs.simulation import Eluting, simulate_run
from engine.spectrum import Spectrum

PAIRS = 100
WIDTH_SECONDS = 3
RECOVERED_FROM = 0.9


def pair_recovered(pair, widths_apart: float, extraction: str, seed: int) -> bool:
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


def separation(
    spectra, distances=(0.05, 0.1, 0.2, 0.3, 0.5, 1, 1.5, 2), ways=("deconvolution", "apex")
) -> None:
    dice = np.random.default_rng(0)
    pairs = [[spectra[at] for at in dice.choice(len(spectra), 2, False)] for _ in range(PAIRS)]
    print("apexes apart, in widths at half height: % recovered by", " and by ".join(ways))
    for apart in distances:
        shares = (
            100 * np.mean([pair_recovered(pair, apart, way, n) for n, pair in enumerate(pairs)])
            for way in ways
        )
        print(f"{apart:6}", *(f"{share:4.0f}" for share in shares))


def by_msls(run):
    return [(each.minutes, each.recorded) for each in find_components(run)]


def by_pymassspec(run, points: int, scans: int):
    """The steps and settings of its manual, but for the two that decide how peaks are resolved."""
    from pyms.BillerBiemann import BillerBiemann, num_ions_threshold, rel_threshold
    from pyms.IntensityMatrix import IntensityMatrix
    from pyms.Noise.SavitzkyGolay import savitzky_golay
    from pyms.TopHat import tophat

    matrix = IntensityMatrix(
        (60 * run.times).tolist(), run.mz.astype(float).tolist(), run.intensity.astype(float)
    )
    for column in range(len(run.mz)):
        smooth = savitzky_golay(matrix.get_ic_at_index(column))
        matrix.set_ic_at_index(column, tophat(smooth, struct="1.5m"))
    peaks = rel_threshold(BillerBiemann(matrix, points=points, scans=scans), percent=2)
    return [
        (
            peak.rt / 60,
            Spectrum(peak.mass_spectrum.mass_list, np.maximum(peak.mass_spectrum.mass_spec, 0)),
        )
        for peak in num_ions_threshold(peaks, n=3, cutoff=measure_noise_and_width(run).threshold)
    ]


def spikes_recovered(spikes, found) -> list[bool]:
    return [
        any(
            abs(its_time - minutes) <= width / 2 and cosine(its, spectrum) >= BACK_FROM
            for its_time, its in found
        )
        for minutes, width, spectrum, _ in spikes
    ]


def real(spectra) -> None:
    ways = {"msls": by_msls}
    if find_spec("pyms"):
        for points, scans in ((9, 2), (3, 2), (3, 1)):
            ways[f"PyMassSpec {points}/{scans}"] = lambda run, a=points, b=scans: by_pymassspec(
                run, a, b
            )
    totals, accounts = {name: [] for name in ways}, []
    for seed, run in enumerate(real_runs()):
        accounts += (its_own := account_for_peaks(run, find_components(run)))
        with_spikes, spikes = under_its_peaks(run, spectra, seed)
        lost = sum(bool(each.lost_ions) for each in its_own)
        line = f"{run.name[-28:]:28} {len(its_own):3} large peaks, {lost} with a lost ion; "
        line += f"of {len(spikes):2} added spectra, back:"
        for name, way in ways.items() if spikes else ():
            totals[name] += (recovered := spikes_recovered(spikes, way(with_spikes)))
            line += f" {sum(recovered):2}"
        print(line)
    print(
        f"{len(accounts)} large peaks:",
        f"{np.mean([a.share for a in accounts]):.1%} of their signal is accounted for,",
        f"and {sum(bool(a.lost_ions) for a in accounts)} have lost a major ion",
    )
    for name, recovered in totals.items():
        print(f"{name}: {np.mean(recovered):.0%} of {len(recovered)} added spectra come back")


if __name__ == "__main__":
    queries = [each.spectrum for each in entries("massbank/queries.msp")]
    separation(queries)
    real(queries)
