"""A search in any of the four modes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, repeat

from engine.arrays import Floats
from engine.library.snapshot import Snapshot
from engine.library.store import Library
from engine.record import Entry
from engine.search.best.grid import sketches_of
from engine.search.best.pairs import fit_mixture
from engine.search.best.results import BestMatch, Mixture
from engine.search.best.shortlist import leading_rows, sketch_scores
from engine.search.best.single import SHORTLIST, best_match
from engine.search.classic import classic_search, first_components, second_search
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings
from engine.search.unknown import Unknown

BATCH = 128
_PAIRS_LISTED = 10

Request = tuple[Entry, SearchSettings]


def search(
    library: Library, unknown: Entry, settings: SearchSettings | None = None
) -> SearchResult:
    """Rank the library by the unknown's peaks and retention index.

    Its name, formula and identifiers play no part.
    """
    return next(search_many(library, [unknown], settings))


def search_many(
    library: Library, unknowns: Iterable[Entry], settings: SearchSettings | None = None
) -> Iterator[SearchResult]:
    """As `search`, for each in turn, but quicker."""
    return search_requests(library, zip(unknowns, repeat(settings or SearchSettings())))


def search_requests(library: Library, requests: Iterable[Request]) -> Iterator[SearchResult]:
    waiting = iter(requests)
    while batch := list(islice(waiting, BATCH)):
        with library.snapshot() as snapshot:
            results = [
                search_one(snapshot, *request, scores)
                for request, scores in zip(batch, first_pass(snapshot, batch), strict=True)
            ]
        yield from results


def first_pass(snapshot: Snapshot, batch: Sequence[Request]) -> Iterator[Floats | None]:
    """What `best` needs of the whole library, worked out for all the unknowns together."""
    if not any("best" in settings.methods for _, settings in batch):
        return repeat(None, len(batch))
    return sketch_scores(snapshot, sketches_of([entry.spectrum for entry, _ in batch]))


def search_one(
    snapshot: Snapshot, entry: Entry, settings: SearchSettings, scores: Floats | None
) -> SearchResult:
    result = SearchResult(entry, settings)
    if settings.classic_methods:
        result = _classic(snapshot, result)
    if scores is not None and "best" in settings.methods:
        best, mixture = _best(snapshot, entry, settings, scores)
        result = replace(result, best=best, mixture=mixture)
    return result


def _classic(snapshot: Snapshot, result: SearchResult) -> SearchResult:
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
    snapshot: Snapshot, entry: Entry, settings: SearchSettings, scores: Floats
) -> tuple[BestMatch, Mixture | None]:
    listed = settings.limits.listed
    if settings.mode == "M1" and settings.first:
        first = snapshot.row_of(settings.first)
        mixture, seconds = fit_mixture(snapshot, entry.spectrum, settings.mw, first, listed)
        return seconds, mixture
    rows = leading_rows(snapshot, scores, SHORTLIST, settings.mw)
    best = best_match(snapshot, entry, rows, listed, settings.popularity)
    if settings.mode != "M2":
        return best, None
    return best, fit_mixture(
        snapshot, entry.spectrum, settings.mw, None, min(listed, _PAIRS_LISTED)
    )[0]
