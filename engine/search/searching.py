"""Searching unknowns by the methods that the settings name."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from itertools import groupby, islice
from typing import Any, Protocol, Unpack, cast

from engine.arguments import checks_keywords
from engine.formats.ionisation import not_ei_remark
from engine.library.index.snapshot import Snapshot
from engine.library.query.choosing import best_record
from engine.library.store import Library, require_library
from engine.problems import MslsWarning
from engine.record import Entry, as_entry
from engine.search.methods import MODULES
from engine.search.results import SearchResult
from engine.search.settings import SearchKeywords, SearchSettings
from engine.spectrum import Spectrum

_BATCH = 256


class Method(Protocol):
    SCORES: tuple[str, ...]
    """The names of its hits' scores."""

    def rank(self, snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
        """Each result with this method's ranking added. All have the same settings."""
        ...


def methods_named(names: tuple[str, ...]) -> list[Method]:
    modules = dict.fromkeys(MODULES[name] for name in names)
    return [cast("Method", import_module(module)) for module in modules]


@checks_keywords
def search_spectrum(
    library: Library,
    unknown: Entry | Spectrum,
    settings: SearchSettings | None = None,
    **changes: Unpack[SearchKeywords],
) -> SearchResult:
    """Rank the library by an unknown's peaks and retention index.

    Its name, formula and identifiers play no part.

    Args:
        library: The open library.
        unknown: An entry, or a bare spectrum.
        settings: How to search. The default is mode S1, by the four usual methods.
        **changes: Any keywords of `SearchSettings`, such as `methods="best"`.
    """
    return next(search_spectra(library, [unknown], settings, **changes))


@checks_keywords
def search_spectra(
    library: Library,
    unknowns: Iterable[Entry | Spectrum],
    settings: SearchSettings | None = None,
    **changes: Unpack[SearchKeywords],
) -> Iterator[SearchResult]:
    """Yield a result for each unknown in turn, which is quicker than searching them one by one.

    Args:
        library: The open library.
        unknowns: Entries, or bare spectra.
        settings: How to search. The default is mode S1, by the four usual methods.
        **changes: Any keywords of `SearchSettings`, such as `methods="best"`.
    """
    require_library(library)
    chosen = with_keys(library, changed(settings, changes))
    given = [unknowns] if isinstance(unknowns, Entry | Spectrum | str) else unknowns
    return filled_in(library, (SearchResult(_heeded(as_entry(each)), chosen) for each in given))


def _heeded(unknown: Entry) -> Entry:
    if remark := not_ei_remark(unknown):
        warnings.warn(f"the spectrum {unknown.label}: {remark}", MslsWarning, stacklevel=2)
    return unknown


def changed(settings: SearchSettings | None, changes: Any) -> SearchSettings:
    return replace(settings or SearchSettings(), **changes)


def with_keys(library: Library, settings: SearchSettings) -> SearchSettings:
    """With a key in place of each name. A warning says which of several records is taken."""
    for item, name in (("first", settings.first_name), ("trace", settings.trace_name)):
        if name:
            with library.snapshot() as snapshot:
                record, remark = best_record(snapshot, name)
            if remark:
                warnings.warn(remark, MslsWarning, stacklevel=3)
            settings = changed(settings, {item: record.key})
    return settings


def filled_in(library: Library, blanks: Iterable[SearchResult]) -> Iterator[SearchResult]:
    """From results that have only their unknown and their settings."""
    for _, alike in groupby(blanks, lambda each: each.settings):
        while batch := list(islice(alike, _BATCH)):
            with library.snapshot() as snapshot:
                results = search_batch(snapshot, batch)
            yield from results


def search_batch(snapshot: Snapshot, results: list[SearchResult]) -> list[SearchResult]:
    for method in methods_named(results[0].settings.methods):
        results = method.rank(snapshot, results)
    return results
