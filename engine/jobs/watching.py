"""Searching whatever an instrument writes into a folder."""

import time
from collections.abc import Iterator
from pathlib import Path

from engine.analysis.analysis import Analysis, Work
from engine.analysis.stages import worked_out
from engine.formats.reading import read_files
from engine.instrument.watching import Watcher
from engine.jobs.searching import search_items
from engine.library.store import Library
from engine.problems import Problem
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import is_run
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings

_PATIENCE = 15
"""A file that does not read whole gets this many times as long to go on growing."""


def watch_folder(
    library: Library,
    watcher: Watcher,
    start: Analysis,
    search: SearchSettings,
    settle_seconds: float,
    once: bool,
) -> Iterator[tuple[Path, SearchResult | RunTable] | Problem]:
    """Without end, unless `once`. A file is noted as done when its last result has been taken.

    Each run is added to `start`, an analysis of none.
    """
    patience = settle_seconds * (1 if once else _PATIENCE)
    while True:
        for arrival in watcher.settled(settle_seconds):
            items: list[SearchResult | RunTable | Problem] = []
            if arrival.path.is_dir() or is_run(arrival.path):
                items += worked_out(start, Work(library, items.append), runs=[str(arrival.path)])
            else:
                read = read_files([arrival.path], start.settings)
                items += search_items(library, read, search)
            seems_cut = any(isinstance(each, Problem) and each.suggests_cut for each in items)
            if not (seems_cut and arrival.quiet_seconds < patience):
                yield from (x if isinstance(x, Problem) else (arrival.path, x) for x in items)
                watcher.finish(arrival)
        if once and not watcher.has_pending:
            return
        time.sleep(min(settle_seconds / 4, 1))
