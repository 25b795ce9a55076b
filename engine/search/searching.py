"""A search in any of the four modes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, repeat

from engine.library.snapshot import Snapshot
from engine.library.store import Library
from engine.record import Entry
from engine.search.best.pairs import fit_mixture
from engine.search.best.results import BestMatch, Mixture
from engine.search.best.shortlist import shortlists
from engine.search.best.single import best_matches
from engine.search.classic.search import classic_search, first_components, second_search
from engine.search.classic.unknown import Unknown
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings

_BATCH = 256
_PAIRS_LISTED = 10

Request = tuple[Entry, SearchSettings]


def search_spectrum(
    library: Library, unknown: Entry, settings: SearchSettings | None = None
) -> SearchResult:
    """Rank the library by the unknown's peaks and retention index.

    Its name, formula and identifiers play no part.
    """
    return next(search_spectra(library, [unknown], settings))


def search_spectra(
    library: Library, unknowns: Iterable[Entry], settings: SearchSettings | None = None
) -> Iterator[SearchResult]:
    """As `search_spectrum`, for each in turn, but quicker."""
    return search_requests(library, zip(unknowns, repeat(settings or SearchSettings())))


def search_requests(library: Library, requests: Iterable[Request]) -> Iterator[SearchResult]:
    for settings, alike in groupby(requests, lambda request: request[1]):
        while batch := [entry for entry, _ in islice(alike, _BATCH)]:
            with library.snapshot() as snapshot:
                results = search_batch(snapshot, batch, settings)
            yield from results


def search_batch(
    snapshot: Snapshot, unknowns: Sequence[Entry], settings: SearchSettings
) -> list[SearchResult]:
    results = [SearchResult(each, settings) for each in unknowns]
    if "best" in settings.methods:
        found = zip(unknowns, _best(snapshot, unknowns, settings), strict=True)
        results = [
            SearchResult(each, settings, best=best, mixture=mixture)
            for each, (mixture, best) in found
        ]
    return (
        [_with_classic(snapshot, each) for each in results] if settings.classic_methods else results
    )


def _with_classic(snapshot: Snapshot, result: SearchResult) -> SearchResult:
    unknown, settings = Unknown(result.unknown.spectrum), result.settings
    classic = None if settings.mode == "M1" else classic_search(snapshot, unknown, settings)
    firsts = []
    if settings.mode == "M1" and settings.first:
        firsts = [snapshot.record(settings.first)]
    elif settings.mode == "M2":
        firsts = first_components(snapshot, unknown, settings)
    second = tuple(second_search(snapshot, unknown, first, settings) for first in firsts)
    return replace(result, classic=classic, second=second)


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
