"""A search in any of the four modes."""

from engine.library.snapshot import Snapshot
from engine.library.store import Library
from engine.record import Entry
from engine.search.classic import classic_search, first_components, second_search
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings
from engine.search.unknown import Unknown


def search(
    library: Library, unknown: Entry, settings: SearchSettings | None = None
) -> SearchResult:
    """Rank the library by the unknown's peaks. Its name, formula and identifiers play no part."""
    with library.snapshot() as snapshot:
        return _search(snapshot, unknown, settings or SearchSettings())


def _search(snapshot: Snapshot, entry: Entry, settings: SearchSettings) -> SearchResult:
    unknown = Unknown(entry.spectrum)
    classic = None if settings.mode == "M1" else classic_search(snapshot, unknown, settings)
    firsts = []
    if settings.mode == "M1" and settings.first:
        firsts = [snapshot.record(settings.first)]
    elif settings.mode == "M2":
        firsts = first_components(snapshot, unknown, settings)
    second = tuple(second_search(snapshot, unknown, first, settings) for first in firsts)
    return SearchResult(entry, settings, unknown.peaks, classic, second)
