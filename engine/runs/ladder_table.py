"""A ladder as a table: times, each with an index or a carbon number."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.cells import Row
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, possible_index
from engine.io.read_options import ReadOptions
from engine.io.spreadsheets import from_first_numbers, read_sheet
from engine.problems import Kind, Problem
from engine.user_input import Possible, plain

MOST_CARBONS = 120
_LONGEST_RUN_MINUTES = 200
_COLUMN_NAME = re.compile(r"#\s*COLUMN_NAME\s*=\s*(.*)", re.I)
_TIME = re.compile(r"time|zeit|\brt|\bmin|\bsec")
_INDEX = re.compile(r"index|\bl?ri\b|carbon|alkan|kovats|\bcn?\b|\bn\b")
_CARBON_LABEL = re.compile(r"(?:n-?)?C(\d+)(?:H\d+)?", re.I)
_UNIT = re.compile(r"(?<=\d)\s*(min|sec|s)\b", re.I)
# What a spreadsheet shows for a failed formula, in any language, or in too narrow a column.
_FAILED_CELL = re.compile(r"#(N[/.]?[ABDV]\.?|[A-ZÀ-Þ¡¿][A-ZÀ-Þ/0_]+[!?]|#{3,})")
_POSSIBLE_TIME: dict[str | None, Possible] = {
    "min": lambda time: time < 1000,
    "s": lambda time: 10 <= time < 20_000,
    None: lambda time: time < 20_000,
}


def read_ladder_table(
    path: Path, options: ReadOptions
) -> tuple[tuple[float, ...], tuple[float, ...], str, tuple[Problem, ...]]:
    """The minutes, their indices, the GC column's name, and what had to be assumed."""
    notes: list[Problem] = []
    sheet = read_sheet(path, options, notes)
    rows = sheet.rows
    stated_columns = (_COLUMN_NAME.match(" ".join(cells)) for _, cells in rows)
    column = next((found[1] for found in stated_columns if found), "")
    unnamed = [row for row in rows if not _COLUMN_NAME.match(" ".join(row[1]))]
    rows = from_first_numbers(
        [row for row in unnamed if not _is_remark(row[1])],
        lambda cell: _number(cell) is not None,
        2,
    )
    if len(rows) < 2:
        raise InputError("it is neither a run, nor a table of times with indices or carbon numbers")
    # The heading may be written as a remark.
    heading = next((cells for line, cells in reversed(unnamed) if line < rows[0][0]), [])
    named = " ".join(heading).lower()
    is_prose = sheet.delimiter is None and named.startswith("#")
    if len(heading) > 1 and not is_prose and (_TIME.search(named) or _INDEX.search(named)):
        for line, cells in rows:
            spaced = sheet.delimiter is None
            sheet.check_width((line, [*filter(_number, cells)] if spaced else cells), heading)
    places = _headed_places(heading, rows[0][1])
    first, second = zip(*(_pair(row, places) for row in rows), strict=True)
    labelled_first = _CARBON_LABEL.fullmatch(plain(rows[0][1][0]))
    if not places and (labelled_first or _index_comes_first(named, first, second)):
        first, second = second, first
    if len(heading) == len(rows[0][1]) > 2 and not (_TIME.search(named) or is_prose):
        cause = (
            f"no heading names a time, so check that it is a ladder: {first[0][1]} was taken as "
            f"the first time, and {second[0][1]} as its index or carbon number"
        )
        notes.append(Problem(str(path), cause, Kind.REMARK))
    words = " ".join([*heading, *_UNIT.findall(" ".join(rows[0][1]))]).lower()
    stated = "s" if re.search(r"\bs\b|sec|_s\b", words) else "min" if "min" in words else None
    unit = stated or options.time_unit
    pointed = sheet.delimiter == "," and not any("," in text for _, text in first)
    decimal = options.decimal or ("point" if pointed and _has_points(first) else None)
    times, indices = _values(first, second, unit, decimal)
    if not unit and times.max() > _LONGEST_RUN_MINUTES:
        unit, cause = "s", "the ladder's times have no unit, and were taken as seconds"
        notes.append(Problem(str(path), cause, Kind.REMARK, Hint.TIME_UNIT))
    order = times.argsort()
    return (
        tuple((times[order] / (60 if unit == "s" else 1)).tolist()),
        tuple((indices[order] * (100 if indices.max() <= MOST_CARBONS else 1)).tolist()),
        column,
        tuple(notes),
    )


def _is_remark(cells: list[str]) -> bool:
    failed = _FAILED_CELL.fullmatch(cells[0]) and any(map(_number, cells[1:2]))
    return cells[0].startswith("#") and not failed


def _has_points(cells: Sequence[Line]) -> bool:
    return any("." in text for _, text in cells)


def _headed_places(heading: list[str], first_row: list[str]) -> tuple[int, int] | None:
    """The columns of the time and the index, where the heading names both."""
    numbered = [
        (at, name.lower())
        for at, (name, cell) in enumerate(zip(heading, first_row, strict=False))
        if len(heading) == len(first_row) and _number(cell) is not None
    ]
    times = [at for at, name in numbered if _TIME.search(name)]
    indices = [at for at, name in numbered if _INDEX.search(name) and at not in times]
    return (times[0], indices[-1]) if times and indices else None


def _pair(row: Row, places: tuple[int, int] | None) -> list[Line]:
    line, cells = row
    chosen = ["".join(cells[at : at + 1]) for at in places] if places else cells
    numbers = [(line, each) for each in map(_number, chosen) if each is not None][:2]
    if len(numbers) < 2:
        text = quoted(" ".join(cells))
        raise LineError(line, f"{text} is not a time with an index or a carbon number")
    return numbers


def _values(
    times: Sequence[Line], indices: Sequence[Line], unit: str | None, decimal: str | None
) -> list[np.ndarray]:
    columns = ((times, _POSSIBLE_TIME[unit]), (indices, _index_or_carbons))
    numbers = NumberReader(
        decimal, lambda: ((text, possible) for cells, possible in columns for _, text in cells)
    )

    def value(line: int, text: str, possible: Possible) -> float | None:
        try:
            return numbers.read(text, possible, usually_decimals=possible is _POSSIBLE_TIME[None])
        except InputError as error:
            raise LineError(line, error.cause, error.hint) from None

    return [np.array([value(*cell, possible) for cell in cells]) for cells, possible in columns]


def _index_or_carbons(value: float) -> bool:
    return value < 100 * MOST_CARBONS and (possible_index(value) or value.is_integer())


def _number(cell: str) -> str | None:
    """The number in it, as it is written."""
    text = _UNIT.sub("", plain(cell)).strip()
    text = label[1] if (label := _CARBON_LABEL.fullmatch(text)) else text
    return text if NumberReader("point").read(text) is not None else None


def _index_comes_first(heading: str, first: Sequence[Line], second: Sequence[Line]) -> bool:
    time, index = _TIME.search(heading), _INDEX.search(heading)
    if time and index:
        return index.start() < time.start()

    def roundness(cells: Sequence[Line], decimal: str) -> int:
        values = np.array([NumberReader(decimal).read(text) for _, text in cells])
        return int((values % 100 == 0).all()) + int(
            (values % 1 == 0).all() and values.max() <= MOST_CARBONS
        )

    best = [max(roundness(each, "point"), roundness(each, "comma")) for each in (first, second)]
    return best[0] > best[1]
