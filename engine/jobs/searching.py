"""Searching every spectrum of some files."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.formats.ionisation import with_not_ei_remarks
from engine.formats.items import Found, Item
from engine.formats.reading import read_files
from engine.io.read_options import ReadOptions
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.retention import RetentionIndex
from engine.search.results import SearchResult
from engine.search.searching import filled_in, with_keys
from engine.search.settings import SearchSettings

if TYPE_CHECKING:
    from engine.runs.ladder import Ladder


def search_files(
    library: Library,
    paths: Iterable[str | os.PathLike[str]],
    settings: SearchSettings,
    reading: ReadOptions | None = None,
    ladder: Ladder | None = None,
) -> Iterator[SearchResult | Problem]:
    settings = with_keys(library, settings)
    _require_keys(library, settings)
    return search_items(library, read_files(paths, reading), settings, ladder)


def search_items(
    library: Library, items: Iterable[Item], settings: SearchSettings, ladder: Ladder | None = None
) -> Iterator[SearchResult | Problem]:
    """Search spectra that have been read already. A batch file's options overrule `settings`."""
    problems: list[Problem] = []
    settings = with_keys(library, settings)
    counted_mz = settings.counted_mz

    def unsearched() -> Iterator[SearchResult]:
        for item in with_indices(with_not_ei_remarks(items), ladder):
            if isinstance(item, Problem):
                problems.append(item)
                continue
            if not counted_mz.cut(item.entry.spectrum):
                cause = "none of its peaks is among the m/z that count, so there is no best match"
                problems.append(Problem(item.place, cause, Kind.REMARK))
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


def with_indices(items: Iterable[Item], ladder: Ladder | None) -> Iterator[Item]:
    """The ladder's index takes the place of any that the file states."""
    for item in items:
        if ladder and isinstance(item, Found):
            minutes = item.entry.minutes
            if minutes and (index := ladder.index_at(minutes)):
                retention = (RetentionIndex(round(index, 1), ladder.column),)
                item = replace(item, entry=replace(item.entry, retention=retention))
            else:
                why = (
                    f"its time, {minutes:g} min, is outside it" if minutes else "it states no time"
                )
                yield Problem(item.place, f"the ladder gives it no index: {why}", Kind.REMARK)
        yield item


def _require_keys(library: Library, settings: SearchSettings) -> None:
    """Looking up a key that the library lacks raises the error that says so."""
    for key in filter(None, (settings.first, settings.trace)):
        library[key]
