"""Accuracy and calibration on queries.msp and mixtures.msp, which the fit never sees."""

from collections import Counter

import numpy as np

from benchmarks.common import entries, library_of
from engine.record import Entry, as_entered
from engine.search.best.results import Verdict
from engine.search.methods import USUAL_METHODS
from engine.search.searching import search_spectra
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum

BEST = SearchSettings(methods=("best",))


def skeleton(entry) -> str:
    """As MassBank gives it, so that the figures compare with those of other programs."""
    return (as_entered(entry).inchikey or "")[:14]


def first_and_five(rights: list[list[bool]]) -> str:
    return " / ".join(f"{100 * np.mean([any(each[:n]) for each in rights]):.1f}" for n in (1, 5))


def accuracy(results, method: str) -> str:
    return first_and_five(
        [[skeleton(hit) == skeleton(r.unknown) for hit in r.listed_by(method)] for r in results]
    )


def calibration_error(results) -> float:
    """Of the first hit's probability, over ten bins of equal width, in points."""
    hits = [result.best.hits[0] for result in results]
    chance = np.array([hit.probability for hit in hits])
    right = np.array(
        [skeleton(h.record) == skeleton(r.unknown) for h, r in zip(hits, results, strict=True)]
    )
    return 100 * np.abs(np.bincount((chance * 10).astype(int), chance - right)).sum() / len(hits)


def verdicts(results) -> str:
    counts = Counter(result.best.verdict for result in results)
    return ", ".join(f"{verdict} {n / len(results):.0%}" for verdict, n in counts.most_common())


def singles(library, queries) -> None:
    for mode in ("S1", "S2"):
        results = list(search_spectra(library, queries, SearchSettings(mode=mode)))
        print(mode, *(f"{method} {accuracy(results, method)};" for method in USUAL_METHODS))
    plain = list(
        search_spectra(library, queries, SearchSettings(methods=("best",), popularity=False))
    )
    print("best without the preference for replicates:", accuracy(plain, "best"))


def mixtures(library) -> None:
    blends = entries("massbank/mixtures.msp")
    results = list(search_spectra(library, blends, SearchSettings(mode="M2", methods=("best",))))
    answers = [{key[:14] for key in blend.field("Components").split()} for blend in blends]
    rights = [
        [set(map(skeleton, pair.components)) == answer for pair in result.mixture.pairs]
        for result, answer in zip(results, answers, strict=True)
    ]
    print("mixtures, both right:", first_and_five(rights))
    print("  verdicts:", verdicts(results))
    print(f"  given a third component: {np.mean([bool(r.mixture.triple) for r in results]):.0%}")


def calibration(references, queries, seed: int) -> None:
    compounds = sorted(set(map(skeleton, queries)))
    gone = set(np.random.default_rng(seed).choice(compounds, len(compounds) // 3, replace=False))
    with library_of(each for each in references if skeleton(each) not in gone) as library:
        results = list(search_spectra(library, queries, BEST))
    print(f"a third taken out, seed {seed}: calibration error {calibration_error(results):.1f}")
    for label, absent in (("present", False), ("absent", True)):
        print(
            f"  {label}:", verdicts([r for r in results if (skeleton(r.unknown) in gone) == absent])
        )
    print(
        "  right where identified:",
        accuracy([r for r in results if r.best.verdict is Verdict.IDENTIFIED], "best"),
    )


def noise(library) -> None:
    """Simulated: ions at random from m/z 35 to 300, the lighter ones likelier, as in a run."""
    dice, masses = np.random.default_rng(0), np.arange(35, 301)
    for ions in range(1, 7):
        unknowns = [
            Entry(
                spectrum=Spectrum(
                    dice.choice(masses, ions, replace=False, p=masses**-2.0 / sum(masses**-2.0)),
                    dice.lognormal(0, 1, ions),
                )
            )
            for _ in range(500)
        ]
        results = search_spectra(library, unknowns, BEST)
        named = [
            r.best.hits[0].record.name for r in results if r.best.verdict is Verdict.IDENTIFIED
        ]
        print(f"noise of {ions}: identified {len(named) / 500:.1%}", Counter(named).most_common(3))


def main() -> None:
    references, queries = entries("massbank/library.msp.gz"), entries("massbank/queries.msp")
    with library_of(references) as library:
        singles(library, queries)
        mixtures(library)
        noise(library)
    for seed in range(3):
        calibration(references, queries, seed)


if __name__ == "__main__":
    main()
