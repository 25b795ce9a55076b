"""Printing the search of what an instrument delivers, as it comes."""

import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import click

from engine.rows import SEARCH_COLUMNS, Data, search_data, search_rows
from engine.search import SearchResult
from tui.commands.output import print_data, print_lines
from tui.reports.search import search_printout

mode_option = click.option(
    "--mode",
    type=click.Choice(["S1", "S2", "M2"], case_sensitive=False),
    metavar="S1|S2|M2",
    default="S1",
    help="S1 (the default) is for a clean spectrum, S2 for an impure one, M2 for a mixture.",
)


@dataclass(frozen=True)
class LiveResult:
    """One result, in every form."""

    lines: list[str]
    data: list[Data]
    rows: list[Data]

    @staticmethod
    def of_search(result: SearchResult, classic: bool) -> LiveResult:
        data = search_data(result)
        return LiveResult(search_printout(result, classic), [data], list(search_rows(data)))


def print_until_stopped(
    results: Iterator[LiveResult], form: str, more_columns: Iterable[str] = ()
) -> None:
    """Ctrl-C, or a request to terminate, is the usual way to end."""

    def flushed() -> Iterator[Data]:
        for each in results:
            if form == "report":
                print_lines([*each.lines, ""])
            yield from {"json": each.data, "csv": each.rows}.get(form, [])
            sys.stdout.flush()

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            print_data(flushed(), form, list(dict.fromkeys([*SEARCH_COLUMNS, *more_columns])))
    finally:
        signal.signal(signal.SIGTERM, before)
