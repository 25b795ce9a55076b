"""The method `best` in each of the four modes."""

from collections.abc import Sequence
from dataclasses import replace

from engine.library.snapshot import Snapshot
from engine.record import Entry
from engine.search.best.pairs import fit_mixture
from engine.search.best.results import BestMatch, Mixture
from engine.search.best.shortlist import shortlists
from engine.search.best.single import best_matches
from engine.search.classes import classify
from engine.search.ranking import Ranking
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings

SCORES = ("match", "reverse", "probability")
_PAIRS_LISTED = 10


def rank(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    found = _best(snapshot, [each.unknown for each in results], results[0].settings)
    # In M1 the hits are of the second component, which the whole spectrum's class would belie.
    spectra = [each.unknown.spectrum for each in results]
    classes = [None] * len(spectra) if results[0].settings.mode == "M1" else classify(spectra)
    return [
        replace(
            each,
            best=best,
            mixture=mixture,
            compound_class=kind,
            rankings=each.rankings | {"best": Ranking(best.hits, len(best.hits))},
        )
        for each, (mixture, best), kind in zip(results, found, classes, strict=True)
    ]


def _best(
    snapshot: Snapshot, unknowns: Sequence[Entry], settings: SearchSettings
) -> list[tuple[Mixture | None, BestMatch]]:
    listed, spectra = settings.limits.listed, [each.spectrum for each in unknowns]
    if settings.mode == "M1" and settings.first:
        first = snapshot.row_of(settings.first)
        return [fit_mixture(snapshot, each, settings.mw, first, listed) for each in spectra]
    rows = shortlists(snapshot, spectra, settings.mw)
    matches = best_matches(snapshot, unknowns, rows, listed, settings.popularity)
    if settings.mode != "M2":
        return [(None, best) for best in matches]
    pairs = min(listed, _PAIRS_LISTED)
    return [
        (fit_mixture(snapshot, each, settings.mw, None, pairs)[0], best)
        for each, best in zip(spectra, matches, strict=True)
    ]
