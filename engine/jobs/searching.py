"""Searching every spectrum of some files."""

import os
from collections.abc import Iterable, Iterator

from engine.errors import InputError
from engine.formats.ionisation import with_not_ei_remarks
from engine.formats.items import Item
from engine.formats.reading import read_files
from engine.io.read_options import ReadOptions
from engine.library.store import Library
from engine.problems import Problem
from engine.search.results import SearchResult
from engine.search.searching import filled_in, with_keys
from engine.search.settings import SearchSettings


def search_files(
    library: Library,
    paths: Iterable[str | os.PathLike[str]],
    settings: SearchSettings,
    reading: ReadOptions | None = None,
) -> Iterator[SearchResult | Problem]:
    settings = with_keys(library, settings)
    _require_keys(library, settings)
    return search_items(library, read_files(paths, reading), settings)


def search_items(
    library: Library, items: Iterable[Item], settings: SearchSettings
) -> Iterator[SearchResult | Problem]:
    """Search spectra that have been read already. A batch file's options overrule `settings`."""
    problems: list[Problem] = []
    settings = with_keys(library, settings)

    def unsearched() -> Iterator[SearchResult]:
        for item in with_not_ei_remarks(items):
            if isinstance(item, Problem):
                problems.append(item)
                continue
            its_own = settings.with_task(item.task)
            try:
                _require_keys(library, its_own)
            except InputError as error:
                problems.append(Problem.of(item.place, error))
            else:
                yield SearchResult(item.entry, its_own, source=item.place)

    for result in filled_in(library, unsearched()):
        yield from problems
        problems.clear()
        yield result
    yield from problems


def _require_keys(library: Library, settings: SearchSettings) -> None:
    """Looking up a key that the library lacks raises the error that says so."""
    for key in filter(None, (settings.first, settings.trace)):
        library[key]
