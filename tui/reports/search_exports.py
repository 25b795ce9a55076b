"""What can be written of searches."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from engine.library import Library
from engine.record import Entry
from engine.rows import search_columns, search_data, search_rows
from engine.search import SearchResult
from tui.reports.exporting import table_of
from tui.reports.galleries import name_of
from tui.reports.pictures import Exports


def search_exports(
    results: Sequence[SearchResult], library: Library, settings: Mapping[str, str]
) -> Exports:
    def spectra() -> list[Entry]:
        return [each.unknown for each in results]

    def table() -> Iterator[Sequence[object]]:
        rows = (row for result in results for row in search_rows(search_data(result)))
        return table_of(search_columns(results[0].settings), rows)

    def report(path: Path) -> None:
        from tui.reports.html import write_search_report

        write_search_report(path, results, library, settings)

    name = name_of(results[0].unknown) if len(results) == 1 else f"{len(results)} unknowns"
    return Exports(name, spectra, table, report)
