"""The table of calibration standards: a run in each row, and each target's amount in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError, quoted
from engine.io.archives import faults_named
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.read_options import ReadOptions
from engine.io.safe_text import unguarded
from engine.io.tables.table import Layout, Table, read_table
from engine.problems import Problem
from engine.record import bare_label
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

    def role_of(label: str) -> str | None:
        if bare_label(plain(label)) in _FILE_LABELS:
            return "file"
        return f"amount {found[0]}" if (found := _target_of(label, targets)) else None

    lacking = "a table of standards needs a heading with file, and the targets' names"
    layout = Layout(role_of, lambda roles: "file" in roles, lacking)
    with faults_named(path):
        table = read_table(path, layout, options or ReadOptions())
        roles = {each.name: r for each in targets if (r := f"amount {each.name}") in table.columns}
        if not roles:
            names = ", ".join(each.name for each in targets[:8])
            cause = f"no column is headed with a target's name, such as {names}"
            raise LineError(table.heading[0], cause)
        if not table.rows:
            raise InputError("it lists no standard")
        numbers = table.numbers(
            options or ReadOptions(), lambda role, cell: None if role == "file" else (cell, None)
        )
        levels: list[Level] = []
        for row in table.rows:
            table.check_width(row)
            try:
                run = _beside(path, row.values.get("file", ""))
                if any(each.run == run for each in levels):
                    raise InputError(f"{quoted(run.name)} is listed twice")
                amounts = {
                    name: _amount(row.values[role], name, numbers)
                    for name, role in roles.items()
                    if role in row.values
                }
            except InputError as error:
                raise LineError(row.line, error.cause, error.hint) from None
            if not amounts:
                table.remark(f"line {row.line} gives no amount, so {run.name} is in no curve")
            levels.append(Level(f"{path}, line {row.line}", run, amounts))
        units = {name: _unit(table, role, targets) for name, role in roles.items()}
    for label in table.unused(layout):
        table.remark(f"the column {quoted(label)} is no target of the list, and was not used")
    table.remark_on_guess(numbers)
    return Levels(levels, units), table.notes


def _unit(table: Table, role: str, targets: Sequence[Target]) -> str:
    """From the row of units, the heading, or what the cells show after their numbers."""
    heading = _target_of(table.label(role), targets)
    stated = table.units.get(role) or (heading[1] if heading else "")
    cells = {row.line: row.values[role] for row in table.rows if role in row.values}
    shown = {
        line: "%" if cell.endswith("%") else table.unit_shown(line, role)
        for line, cell in cells.items()
    }
    first, unit = next(((line, its) for line, its in shown.items() if its), (0, ""))
    for line, its in shown.items():
        cell = quoted(cells[line])
        if its and its != unit:
            raise LineError(
                line, f"{cell} is in {its}, but line {first} is in {unit}; use one unit"
            )
        if unit == "%" and not its and cells[line].strip("0.,"):
            table.remark(f"line {line}: {cell} lacks the others' % sign; it was taken as {cell} %")
    if unit == "%" and stated and "%" not in stated and "cent" not in stated.lower():
        raise LineError(first, f"{quoted(cells[first])} is in %, but its column is in {stated}")
    if stated and unit not in ("", "%", stated):
        table.remark(f"line {first} shows {unit}, but the column's {stated} was taken as the unit")
    return stated or unit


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
    parts = re.fullmatch(r"(.+)[(（\[]([^()（）\[\]]{1,30})[)）\]]", label[:400])
    return (names[key(parts[1])], parts[2].strip()) if parts and key(parts[1]) in names else None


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
