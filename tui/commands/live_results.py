"""Printing the search of what an instrument delivers, as it comes."""

import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import click

from engine.errors import InputError
from engine.formats.items import Item
from engine.library.store import Library
from engine.problems import Problem
from engine.search.searching import search_spectrum
from engine.search.settings import SearchSettings
from tui.commands.output import Complaints, print_data, print_lines
from tui.reports.data import SEARCH_COLUMNS, Data, search_data, search_rows
from tui.reports.search import search_printout

mode_option = click.option(
    "--mode", type=click.Choice(["S1", "S2", "M2"], case_sensitive=False), default="S1"
)


@dataclass(frozen=True)
class Delivered:
    """One result, in every form."""

    lines: list[str]
    data: Data
    rows: list[Data]


def searched(
    library: Library,
    items: Iterable[Item],
    settings: SearchSettings,
    classic: bool,
    complaints: Complaints,
) -> Iterator[Delivered]:
    for found in complaints.sifted(items):
        try:
            result = search_spectrum(library, found.entry, settings.with_task(found.task))
        except InputError as error:
            complaints.add(Problem(found.place, str(error)))
            continue
        data = search_data(result) | {"source": found.place}
        yield Delivered(
            search_printout(result, classic, found.short_place), data, list(search_rows(data))
        )


def print_until_stopped(
    results: Iterator[Delivered], form: str, more_columns: Iterable[str] = ()
) -> None:
    """Ctrl-C, or a request to terminate, is the usual way to end."""

    def flushed() -> Iterator[Data]:
        for each in results:
            if form == "report":
                print_lines([*each.lines, ""])
            yield from {"json": [each.data], "csv": each.rows}.get(form, [])
            sys.stdout.flush()

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            print_data(flushed(), form, list(dict.fromkeys([*SEARCH_COLUMNS, *more_columns])))
    finally:
        signal.signal(signal.SIGTERM, before)
