"""The method `best` in each of the four modes."""

from collections.abc import Sequence
from dataclasses import replace

from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.search.best.pairs import fit_mixture
from engine.search.best.results import BestMatch, Mixture, Verdict
from engine.search.best.scan_range import seen_and_shortlisted
from engine.search.best.single import best_matches
from engine.search.classes import classify
from engine.search.nameless import is_nameless
from engine.search.ranking import Ranking
from engine.search.results import SearchResult
from engine.search.scope import allowed_rows
from engine.search.settings import SearchSettings

SCORES = ("match", "reverse", "probability")
_PAIRS_LISTED = 10


def rank(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    settings = results[0].settings
    snapshot = snapshot.within(settings.counted_mz)
    found = _best(snapshot, [each.unknown for each in results], settings)
    # In M1 the hits are of the second component, which the whole spectrum's class would belie.
    spectra = [each.unknown.spectrum for each in results]
    classes = [None] * len(spectra) if settings.mode == "M1" else classify(spectra)
    ranked = [
        replace(
            each,
            best=_unless_nameless(best),
            mixture=mixture,
            compound_class=kind,
            rankings=each.rankings | {"best": Ranking(best.hits, len(best.hits))},
        )
        for each, (mixture, best), kind in zip(results, found, classes, strict=True)
    ]
    return [_traced(snapshot, each) for each in ranked]


def _unless_nameless(best: BestMatch) -> BestMatch:
    """Such a record stays a hit, since it shows where the spectrum was seen before."""
    is_unnamed = best.verdict is Verdict.IDENTIFIED and is_nameless(best.hits[0].record)
    return BestMatch(best.hits, Verdict.UNCERTAIN, 1) if is_unnamed else best


def _traced(snapshot: Snapshot, result: SearchResult) -> SearchResult:
    if not (result.settings.trace and result.best):
        return result
    from engine.search.best.trace import trace_best

    return result.with_best_trace(
        trace_best(snapshot, result.unknown, result.settings, result.best, result.settings.trace)
    )


def _best(
    snapshot: Snapshot, unknowns: Sequence[Entry], settings: SearchSettings
) -> list[tuple[Mixture | None, BestMatch]]:
    listed, allowed = settings.limits.listed, allowed_rows(snapshot, settings)
    unknowns, rows = seen_and_shortlisted(snapshot, unknowns, allowed)
    spectra = [each.spectrum for each in unknowns]
    if settings.mode == "M1" and settings.first:
        first = snapshot.row_of(settings.first)
        return [fit_mixture(snapshot, each, allowed, first, listed) for each in spectra]
    matches = best_matches(snapshot, unknowns, rows, listed, settings.popularity)
    if settings.mode != "M2":
        return [(None, best) for best in matches]
    pairs = min(listed, _PAIRS_LISTED)
    return [
        (fit_mixture(snapshot, each, allowed, None, pairs)[0], best)
        for each, best in zip(spectra, matches, strict=True)
    ]
