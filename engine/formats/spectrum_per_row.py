"""CSV with one row a spectrum, whose `peaks` cell holds the pairs."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from engine.errors import InputError, quoted
from engine.formats.items import Item, one_record, refusal
from engine.formats.peak_text import parse_peaks_cell
from engine.formats.plain_data import entry_data, entry_from, peaks_cell
from engine.io.cells import Row, check_width
from engine.io.numbers import NumberReader
from engine.io.safe_text import csv_line, unguarded
from engine.record import Entry

COLUMNS = (
    *("key", "name", "formula", "cas", "inchikey", "source_id", "stated_mw", "ri", "comment"),
    *("synonyms", "retention_indices", "fields", "peaks"),
)
_JSON_CELLS = ("synonyms", "retention_indices", "fields")


def is_heading(cells: list[str]) -> bool:
    return {"name", "peaks"} <= {cell.lower() for cell in cells}


def read_rows(
    file: str, heading: Row, rows: Iterable[Row], numbers: NumberReader, delimiter: str | None
) -> Iterator[Item]:
    """`delimiter` is None for a workbook, whose cells cannot have been cut in two."""
    names = [cell.lower() for cell in heading[1]]
    for line, cells in rows:
        if line <= heading[0] or is_heading(cells):
            continue
        try:
            if delimiter:
                check_width((line, cells), heading[1], delimiter.strip(" ") or None)
        except InputError as error:
            yield refusal(file, line, None, error)
            continue
        data = dict(zip(names, map(unguarded, cells), strict=False))
        yield from one_record(file, line, data.get("name"), partial(_entry, line, data, numbers))


def _entry(line: int, data: dict[str, Any], numbers: NumberReader) -> Entry:
    for name in _JSON_CELLS:
        if data.get(name, "").startswith("["):
            try:
                data[name] = json.loads(data[name])
            except ValueError, RecursionError:
                raise InputError(
                    f"the {name} cell, {quoted(data[name])}, is not valid JSON"
                ) from None
    return entry_from(data, parse_peaks_cell(line, data.get("peaks", ""), numbers), numbers)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    return map(csv_line, rows_of(entries))


def rows_of(entries: Iterable[Entry]) -> Iterator[Sequence[object]]:
    yield COLUMNS
    for entry in entries:
        data = entry_data(entry)
        data |= {
            name: json.dumps(data[name], ensure_ascii=False) if data[name] else ""
            for name in _JSON_CELLS
        }
        data["peaks"] = peaks_cell(entry.spectrum.peaks)
        yield [data.get(name) for name in COLUMNS]
