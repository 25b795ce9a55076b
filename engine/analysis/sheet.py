"""The sample sheet: a row for each injection. A table of standards is such a sheet too."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from engine.errors import InputError, counted, quoted
from engine.io.archives import faults_named
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.read_options import ReadOptions
from engine.io.safe_text import unguarded
from engine.io.tables.table import Layout, Table, TableRow, read_table
from engine.problems import Problem
from engine.record import bare_label
from engine.runs.alignment.table import sample_headings
from engine.runs.injection import Injection, SampleType
from engine.runs.readers.reading import archive_holding
from engine.screening.targets import Target, internal_standards
from engine.user_input import plain

FOR_THE_READER = ("acquired", "operator", "instrument", "method")
"""Columns that msls writes into a first sheet, and does not read."""
_SPELLINGS = {
    "file": "file filename datafile",
    "name": "name sample samplename",
    "type": "type sampletype",
    "group": "group class",
    "dilution": "dilution dilutionfactor dilfactor dil df multiplier",
    "sample amount": "sampleamount sampleweight samplevolume samplemass weight volume mass",
    "unit": "unit",
    "ladder": "ladder",
}
_ROLES = {label: role for role, labels in _SPELLINGS.items() for label in labels.split()}
_TYPES: dict[str, SampleType] = {each: each for each in get_args(SampleType)} | {
    "unknown": "sample",
    "std": "standard",
    "cal": "standard",
    "calibration": "standard",
    "qualitycontrol": "qc",
}
_WITH_UNIT = re.compile(r"(.+)[(（\[]([^()（）\[\]]{1,30})[)）\]]")
_UNIT_AFTER = re.compile(r"(?<=\d) ?([mµμuk]?[gLl]|m3|cm3)$")
_MOST_FAULTS = 10


@dataclass(frozen=True)
class SampleSheet:
    rows: tuple[Injection, ...]
    """In the order of injection."""
    units: dict[str, str]
    """For each target that has a column; empty if its heading names no unit."""

    def of_type(self, *types: SampleType) -> list[Injection]:
        return [each for each in self.rows if each.type in types]


def read_sheet(
    path: Path, options: ReadOptions, targets: Sequence[Target] = (), of_standards: bool = False
) -> tuple[SampleSheet, list[Problem]]:
    """Any bad row refuses the whole sheet, and all are named. Without targets, it has no amounts.

    A row without a type is a standard if it has an amount, or if the table is `of_standards`.
    """

    def role_of(label: str) -> str | None:
        if found := _target_of(label, targets):
            return f"amount {found[0]}"
        parts = _WITH_UNIT.fullmatch(label[:400])
        bare = bare_label(plain(parts[1] if parts else label))
        return _ROLES.get(bare) or (bare if bare in FOR_THE_READER else None)

    lacking = "a sample sheet needs a heading with file"
    if of_standards:
        lacking = "a table of standards needs a heading with file, and the targets' names"
    layout = Layout(role_of, lambda roles: "file" in roles, lacking)
    with faults_named(path):
        table = read_table(path, layout, options)
        roles = {each.name: r for each in targets if (r := f"amount {each.name}") in table.columns}
        if not table.rows and (roles or not of_standards):
            raise InputError("it lists no standard" if of_standards else "it lists no run")
        reader = _Rows(path, table, options, roles, internal_standards(targets), of_standards)
        sheet = SampleSheet(
            _with_ladders(_named(reader.all())),
            {name: _unit(table, role, targets) for name, role in roles.items()},
        )
        _check_units(sheet, targets, table)
        if targets and not roles and (of_standards or sheet.of_type("standard")):
            names = ", ".join(each.name for each in targets[:8])
            cause = f"no column is headed with a target's name, such as {names}"
            raise LineError(table.heading[0], cause)
    for label in table.unused(layout):
        known = f"{', '.join(_SPELLINGS)}{' or a target of the list' if targets else ''}"
        table.remark(f"the column {quoted(label)} was not used, since it is not {known}")
    table.remark_on_guess(reader.numbers)
    return sheet, table.notes


def _check_units(sheet: SampleSheet, targets: Sequence[Target], table: Table) -> None:
    """msls converts no units, so it refuses what would be wrong without that."""

    def differ(one: str, other: str) -> bool:
        one, other = ("".join(x.casefold().replace("μ", "u").split()) for x in (one, other))
        return bool(one and other and one != other)

    for target in targets:
        stated = sheet.units.get(target.name, "")
        is_fitted = any(row.known.get(target.name) for row in sheet.of_type("standard"))
        if not is_fitted and differ(stated, target.unit):
            cause = f"{target.name} is in {stated} here, but its curve is in {target.unit}"
            raise LineError(table.heading[0], f"{cause}; msls converts no units")
        unit = stated or target.unit
        for line, row in zip((each.line for each in table.rows), sheet.rows, strict=True):
            if differ(row.unit, unit) and row.factor == 1 and not row.sample_amount:
                cause = f"its unit is {row.unit}, but {target.name} is in {unit}"
                raise LineError(line, f"{cause}; msls converts no units, so give a dilution factor")


class _Rows:
    def __init__(
        self,
        path: Path,
        table: Table,
        options: ReadOptions,
        amounts: dict[str, str],
        standards: set[str],
        of_standards: bool,
    ) -> None:
        self._path, self._table, self._amounts = path, table, amounts
        self._internal, self._of_standards = standards, of_standards
        numeric = {*amounts.values(), "dilution", "sample amount"}
        self.numbers: NumberReader = table.numbers(
            options, lambda role, cell: (cell, None) if role in numeric else None
        )

    def all(self) -> list[Injection]:
        rows, faults, seen = [], [], dict[tuple[str, str], int]()
        for row in self._table.rows:
            try:
                self._table.check_width(row)
                file = self._beside(row.values.get("file", ""))
                causes = [*_repeats(row, file, seen)]
                rows.append(self._one(row, file, causes))
                faults += [LineError(row.line, each) for each in causes]
            except InputError as error:
                faults.append(LineError(row.line, error.cause, error.hint))
        if faults:
            first, *others = faults[:_MOST_FAULTS]
            listed = [first.cause, *(f"line {each.line}: {each.cause}" for each in others)]
            if left := faults[_MOST_FAULTS:]:
                listed.append(f"and {counted(len(left), 'more fault')}")
            raise LineError(first.line, "\n  ".join(listed), first.hint)
        return rows

    def _one(self, row: TableRow, file: Path, causes: list[str]) -> Injection:
        """What is wrong with it goes into `causes`."""
        values = row.values
        known: dict[str, float] = {}
        for name, role in self._amounts.items():
            try:
                known |= {name: _amount(values[role], name, self.numbers)} if role in values else {}
            except InputError as error:
                causes.append(error.cause)
        has_amounts = any(name.casefold() not in self._internal for name in known)
        stated = values.get("type") or (
            "standard" if has_amounts or self._of_standards else "sample"
        )
        if not (kind := _TYPES.get(bare_label(plain(stated)))):
            causes.append(
                f"the type {quoted(stated)} is not one of {', '.join(get_args(SampleType))}"
            )
        ladder = self._ladder(values["ladder"]) if "ladder" in values else None
        wanted = (file, ladder) if kind == "standard" or not self._of_standards else ()
        causes += (
            f"{each}: there is no such file"
            for each in wanted
            if each and not (each.exists() or archive_holding(each))
        )
        injection = Injection(
            str(file),
            values.get("name", ""),
            kind or "sample",
            values.get("group", ""),
            self._positive(row, "dilution", causes) or 1,
            self._positive(row, "sample amount", causes),
            self._sample_unit(row),
            values.get("unit", ""),
            str(ladder or ""),
            known,
            f"{self._path}, line {row.line}",
        )
        self._remark_on(row.line, injection, has_amounts)
        return injection

    def _remark_on(self, line: int, row: Injection, has_amounts: bool) -> None:
        name = Path(row.file).name
        if row.type == "standard" and self._amounts and not row.known:
            self._table.remark(f"line {line} gives no amount, so {name} is in no curve")
        elif row.type == "qc" and self._amounts and not has_amounts:
            self._table.remark(f"line {line} gives no amount, so the QC {name} has no recovery")
        elif row.type in ("standard", "qc") and has_amounts and row.factor != 1:
            self._table.remark(
                f"line {line}: its amounts were taken as concentrations in the sample"
            )
        elif row.type == "sample" and has_amounts:
            self._table.remark(f"line {line}: {name} is a sample, so its amounts were not used")

    def _positive(self, row: TableRow, role: str, causes: list[str]) -> float | None:
        """A dilution may be written 10, 10x or 1:10, and a sample amount with its unit."""
        if not (cell := row.values.get(role)):
            return None
        if re.fullmatch(r"(.* )?\d+:\d\d:00", cell):
            causes.append(f"the {role} has been turned into a time; type 10 rather than 1:10")
            return None
        signs = r"(?i)^1 ?[:/] ?|^[x×] ?| ?[x×]$" if role == "dilution" else _UNIT_AFTER
        bare = re.sub(signs, "", plain(cell))
        if (
            bare.endswith("%")
            or not 1e-12 < (value := self.numbers.required(bare, f"the {role}")) < 1e12
        ):
            causes.append(f"the {role} must be a number above 0, not {quoted(cell)}")
            return None
        return value

    def _sample_unit(self, row: TableRow) -> str:
        if (role := "sample amount") not in row.values:
            return ""
        if typed := _UNIT_AFTER.search(row.values[role]):
            return typed[1]
        heading = _WITH_UNIT.fullmatch(self._table.label(role)[:400])
        stated = self._table.unit_shown(row.line, role) or self._table.units.get(role)
        return stated or (heading[2].strip() if heading else "")

    def _ladder(self, cell: str) -> Path:
        """By its file, or by the name of its row."""
        named = (each.values for each in self._table.rows if each.values.get("name") == cell)
        return self._beside(next(named, {}).get("file", cell))

    def _beside(self, name: str) -> Path:
        if not name or "\0" in name:
            raise InputError(
                f"the file of the {'standard' if self._of_standards else 'run'} is missing"
            )
        run = self._path.parent / name
        return run if run.exists() else self._path.parent / name.replace("\\", "/")


def _repeats(row: TableRow, file: Path, seen: dict[tuple[str, str], int]) -> Iterator[str]:
    if (first := seen.setdefault(("file", str(file.resolve())), row.line)) != row.line:
        yield f"{quoted(file.name)} is listed twice, first in line {first}"
    name = row.values.get("name")
    if name and (first := seen.setdefault(("name", name.casefold()), row.line)) != row.line:
        yield f"the name {quoted(name)} is used twice, first in line {first}"


def _named(rows: list[Injection]) -> list[Injection]:
    """One without a name is called after its file."""
    taken = {each.name.casefold() for each in rows}
    headings = sample_headings([each.file for each in rows])
    return [
        replace(row, name=row.name or (row.file if heading.casefold() in taken else heading))
        for row, heading in zip(rows, headings, strict=True)
    ]


def _with_ladders(rows: list[Injection]) -> tuple[Injection, ...]:
    """One that names no ladder has the last that was injected before it, or else the first."""
    latest, done = next((each.file for each in rows if each.type == "ladder"), ""), []
    for each in rows:
        latest = each.file if each.type == "ladder" else latest
        done.append(replace(each, ladder=each.ladder or latest))
    return tuple(done)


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
    parts = _WITH_UNIT.fullmatch(label[:400])
    return (names[key(parts[1])], parts[2].strip()) if parts and key(parts[1]) in names else None


def _amount(cell: str, name: str, numbers: NumberReader) -> float:
    amount = numbers.required(cell, f"the amount of {name}")
    if not 0 <= amount < 1e15:
        raise InputError(f"the amount of {name} cannot be {amount:g}")
    return amount
