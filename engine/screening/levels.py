"""The table of calibration standards: a run in each row, and each target's amount in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError, quoted
from engine.io.cells import Row
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, is_number
from engine.io.read_options import ReadOptions
from engine.io.safe_text import unguarded
from engine.io.spreadsheets import faults_named, read_sheet
from engine.problems import Kind, Problem
from engine.record import bare_label
from engine.screening.table_cells import EMPTY, guessed_decimals
from engine.screening.targets import Target
from engine.user_input import plain

_FILE_LABELS = ("file", "filename", "datafile")


@dataclass(frozen=True)
class Level:
    place: str
    run: Path
    amounts: dict[str, float]
    """By the targets' names. An empty cell has no entry."""


@dataclass(frozen=True)
class Levels:
    rows: list[Level]
    units: dict[str, str]
    """For each target that has a column; empty if its heading names no unit."""


def read_levels(
    path: Path, targets: Sequence[Target], options: ReadOptions | None
) -> tuple[Levels, list[Problem]]:
    """A bad row refuses the whole table, since a curve without it would be another curve."""
    problems: list[Problem] = []
    with faults_named(path):
        sheet = read_sheet(path, options, problems)
        (line, heading), file_column, rows = _after_heading(sheet.rows)
        columns, units, unused = _columns_of_targets(line, heading, file_column, targets)
        for label in unused:
            cause = f"the column {quoted(label)} is no target of the list, and was not used"
            problems.append(Problem(str(path), cause, Kind.REMARK))
        if rows and _is_of_units(rows[0], file_column):
            stated = {name: _cell(rows[0], at).strip("()[] ") for name, at in columns.items()}
            units |= {name: unit for name, unit in stated.items() if unit.lower() not in EMPTY}
            rows = rows[1:]
        if not rows:
            raise InputError("it lists no standard")
        numbers = NumberReader(
            options.decimal if options else None,
            lambda: ((_cell(row, at), None) for row in rows for at in columns.values()),
        )
        levels: list[Level] = []
        for row in rows:
            sheet.check_width(row, heading)
            try:
                run = _beside(path, unguarded(_cell(row, file_column)))
                if any(each.run == run for each in levels):
                    raise InputError(f"{quoted(run.name)} is listed twice")
                amounts = {
                    name: _amount(cell, name, numbers)
                    for name, at in columns.items()
                    if (cell := _cell(row, at)).lower() not in EMPTY
                }
            except InputError as error:
                raise LineError(row[0], error.cause, error.hint) from None
            levels.append(Level(f"{path}, line {row[0]}", run, amounts))
    return Levels(levels, units), problems + guessed_decimals(str(path), sheet, numbers)


def _after_heading(rows: list[Row]) -> tuple[Row, int, list[Row]]:
    for number, (line, cells) in enumerate(rows):
        for at, cell in enumerate(cells):
            if bare_label(plain(cell)) in _FILE_LABELS:
                below = [row for row in rows[number + 1 :] if row[1] != cells and any(row[1])]
                return (line, cells), at, below
    raise InputError("a table of standards needs a heading with file, and the targets' names")


def _columns_of_targets(
    line: int, heading: list[str], file_column: int, targets: Sequence[Target]
) -> tuple[dict[str, int], dict[str, str], list[str]]:
    """By each target's name, its column and its unit; and the headings that are no target's."""
    columns, units, unused = {}, {}, []
    for at, label in enumerate(heading):
        if at == file_column or not label:
            continue
        if not (found := _target_of(label, targets)):
            unused.append(label)
            continue
        name, unit = found
        if name in columns:
            raise LineError(line, f"two columns are headed {quoted(name)}")
        columns[name], units[name] = at, unit
    if not columns:
        names = ", ".join(each.name for each in targets[:8])
        raise LineError(line, f"no column is headed with a target's name, such as {names}")
    return columns, units, unused


def _target_of(label: str, targets: Sequence[Target]) -> tuple[str, str] | None:
    """The target that a heading names, and any unit in brackets after the name.

    A name may itself end in brackets, so the whole heading is tried first.
    """

    def key(text: str) -> str:
        return " ".join(re.split(r"[\s_-]+", plain(text).strip().casefold()))

    names, label = {key(each.name): each.name for each in targets}, unguarded(label)
    if same := [each.name for each in targets if each.name.casefold() == label.casefold()]:
        return same[0], ""
    if key(label) in names:
        return names[key(label)], ""
    parts = re.fullmatch(r"(.+)[(\[]([^()\[\]]{1,30})[)\]]", label[:400])
    return (names[key(parts[1])], parts[2].strip()) if parts and key(parts[1]) in names else None


def _is_of_units(row: Row, file_column: int) -> bool:
    unnamed = _cell(row, file_column).strip("()[] ").lower() in (*EMPTY, "unit", "units")
    return unnamed and not any(map(is_number, row[1]))


def _cell(row: Row, at: int) -> str:
    return row[1][at] if at < len(row[1]) else ""


def _beside(table: Path, name: str) -> Path:
    if not name:
        raise InputError("the file of the standard is missing")
    run = table.parent / name
    return run if run.exists() else table.parent / name.replace("\\", "/")


def _amount(cell: str, name: str, numbers: NumberReader) -> float:
    amount = numbers.required(cell, f"the amount of {name}")
    if not 0 <= amount < 1e15:
        raise InputError(f"the amount of {name} cannot be {amount:g}")
    return amount
