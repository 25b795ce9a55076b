"""The ions of SIM runs as plain data."""

from collections.abc import Iterable, Iterator, Sequence

from engine.rows.records import Data
from engine.runs.naming.table import RunTable

ION_COLUMNS = ("file", "mz", "from_min", "to_min", "rt_min", "height")


def ion_rows(tables: Iterable[RunTable]) -> Iterator[Data]:
    for table in tables:
        for mz, *minutes, height in table.selected_ions:
            cells = table.file, mz, *(round(each, 4) for each in minutes), round(height, 1)
            yield dict(zip(ION_COLUMNS, cells, strict=True))


def ion_sheet(tables: Iterable[RunTable]) -> Iterator[Sequence[object]]:
    """The heading, then each row's cells."""
    yield ION_COLUMNS
    yield from (list(row.values()) for row in ion_rows(tables))
