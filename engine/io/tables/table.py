"""A table under its heading: which column is which, and which rows hold data."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from engine.errors import InputError, counted, quoted
from engine.hints import Hint
from engine.io.cells import Row, cell_at, check_width
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, Sample
from engine.io.read_options import ReadOptions
from engine.io.safe_text import unguarded
from engine.io.tables.files import choice_of_sheet, read_sheets
from engine.io.tables.sheet import NO_VALUE, Sheet
from engine.io.times import is_time_unit, names_time, unit_in_heading, units_a_minute
from engine.problems import Kind, Problem
from engine.user_input import plain

TIME = "rt_min"
"""The role of a column of retention times, whose unit the table works out."""

_NOT_MEASURED = re.compile(r"[-–—?]*|n[/.]?[ad]\.?|nan|none|null", re.I)
_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|sum|summe|gesamt|somme|totale|mean|average|合計|合计)( of .*)?\W*",
    re.I,
)
_SECTION = re.compile(r"\[[^]]*[a-z]{3}[^]]*]", re.I)
_MOST_NAMED = 8
_WIDEST = 200


@dataclass(frozen=True)
class Layout:
    """What one kind of table looks like. A role says what a column is for."""

    role_of: Callable[[str], str | None]
    """From a column's heading."""
    is_heading: Callable[[Collection[str]], bool]
    """From the roles of a row's cells."""
    lacking: str
    """The message for a file that has no such heading."""
    is_exact: Callable[[str], bool] = lambda _: True
    """Of two columns with one role, one whose heading is exactly the usual word is taken."""


class TableRow(NamedTuple):
    line: int
    values: dict[str, str]
    """By role. What is empty, or written NA or the like, is left out."""
    cells: list[str]


@dataclass
class Table:
    name: str
    sheet: Sheet
    heading: Row
    columns: dict[str, int]
    """By role."""
    rows: list[TableRow] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """By role, from a row of units under the heading."""
    notes: list[Problem] = field(default_factory=list)
    """What was chosen or passed over."""

    def label(self, role: str) -> str:
        return cell_at(self.heading[1], self.columns[role])

    def is_asked(self, role: str, options: ReadOptions) -> bool:
        return _is_asked(self.heading[1], self.columns[role], options)

    def remark(self, cause: str, hint: Hint | None = None) -> None:
        self.notes.append(Problem(self.name, cause, Kind.REMARK, hint))

    def unused(self, layout: Layout) -> list[str]:
        return [each for each in self.heading[1] if each and not layout.role_of(each)]

    def unit_shown(self, line: int, role: str) -> str:
        """By the format of a workbook's cell."""
        return self.sheet.units.get((line, self.columns[role]), "")

    def time_unit(self) -> str | None:
        """As the heading or the row of units states it: "min" or "s"."""
        stated = TIME in self.columns and self.units.get(TIME, unit_in_heading(self.label(TIME)))
        try:
            return ("min" if units_a_minute(stated) == 1 else "s") if stated else None
        except InputError as error:
            raise LineError(self.heading[0] + (TIME in self.units), error.cause) from None

    def check_width(self, row: TableRow) -> None:
        """Only in text can a cell be cut in two."""
        if self.sheet.is_text and self.heading[1]:
            check_width((row.line, row.cells), self.heading[1], self.sheet.delimiter)

    def numbers(
        self, options: ReadOptions, sample: Callable[[str, str], Sample | None]
    ) -> NumberReader:
        """`sample` tells, from a role and a cell, what a number there can be."""

        def samples() -> Iterator[Sample]:
            return filter(None, (sample(*each) for row in self.rows for each in row.values.items()))

        return NumberReader(options.decimal, samples)

    def remark_on_guess(self, numbers: NumberReader) -> None:
        """A file that is not parted by commas may be from where a point marks thousands."""
        if numbers.first_guess and self.sheet.is_text and self.sheet.delimiter != ",":
            guess = quoted(numbers.first_guess)
            self.remark(f"the point in {guess} was taken for decimals, not thousands", Hint.DECIMAL)


def is_measured(cell: str) -> bool:
    return not _NOT_MEASURED.fullmatch(cell)


def read_table(path: str | os.PathLike[str], layout: Layout, options: ReadOptions) -> Table:
    """From the first visible sheet that has such a heading."""
    name, sheets = str(path), read_sheets(path, options)
    if table := first_table(name, sheets, lambda each: table_in(name, each, layout, options)):
        return table
    if remarks := choice_of_sheet(name, [each for each in sheets if each.rows], sheets):
        raise InputError(f"{layout.lacking}; msls {remarks[0].cause}", Hint.SHEET)
    raise InputError(layout.lacking)


def first_table(
    name: str, sheets: Sequence[Sheet], find: Callable[[Sheet], Table | None]
) -> Table | None:
    for at, sheet in enumerate(sheets):
        if table := find(sheet):
            rivals = [each for each in sheets[at + 1 :] if _may_hold(each, find)]
            hidden = [each for each in sheets if each.is_hidden]
            table.notes[:0] = choice_of_sheet(name, [sheet], [*rivals, *hidden])
            return table
    return None


def _may_hold(sheet: Sheet, find: Callable[[Sheet], Table | None]) -> bool:
    try:
        return find(sheet) is not None
    except InputError:
        return True


def table_in(name: str, sheet: Sheet, layout: Layout, options: ReadOptions) -> Table | None:
    for at, (_, cells) in enumerate(sheet.rows):
        roles = [layout.role_of(cell) if cell else None for cell in cells]
        if layout.is_heading({*filter(None, roles)}):
            table = table_under(name, sheet, at, roles, options, layout.is_exact)
            _refuse_second_heading(table, layout)
            return table
    return None


def _refuse_second_heading(table: Table, layout: Layout) -> None:
    """The rows below it would be read by the columns and units of the first."""
    for line, _, cells in table.rows:
        has_number = any(cell[:1].isdigit() for cell in cells)
        if not has_number and layout.is_heading(
            {*filter(None, map(layout.role_of, cells[:_WIDEST]))}
        ):
            raise LineError(
                line,
                f"a second table starts here, with another heading than line {table.heading[0]}; "
                "give each table a file or a sheet of its own",
            )


def table_under(
    name: str,
    sheet: Sheet,
    at: int,
    roles: Sequence[str | None],
    options: ReadOptions,
    is_exact: Callable[[str], bool] = lambda _: True,
) -> Table:
    """`at` is the heading's place among the rows. -1 says that there is none."""
    table = Table(name, sheet, sheet.rows[at] if at >= 0 else (0, []), {}, notes=[*sheet.notes])
    for role in dict.fromkeys(filter(None, roles)):
        places = [place for place, its in enumerate(roles) if its == role]
        table.columns[role] = _chosen_column(table, places, options, is_exact)
    below = sheet.rows[at + 1 :]
    table.rows = list(_data_rows(table, section := [*one_section(below)]))
    if any(len(cells) == len(table.heading[1]) for _, cells in below[len(section) :][1:2]):
        line, cells = below[len(section)]
        table.remark(f"the table was taken to end at line {line}, {quoted(cells[0])}")
    _require_values(table)
    if table.rows and _is_of_units(table, table.rows[0]):
        stated = table.rows.pop(0).values
        table.units = {role: unit for role, cell in stated.items() if (unit := cell.strip("()[] "))}
    return table


def _is_asked(labels: list[str], at: int, options: ReadOptions) -> bool:
    names = (plain(cell_at(labels, at)).casefold(), str(at + 1))
    return any(plain(str(each)).casefold() in names for each in options.take_column)


def _chosen_column(
    table: Table, places: list[int], options: ReadOptions, is_exact: Callable[[str], bool]
) -> int:
    labels, hidden = table.heading[1], table.sheet.hidden_columns
    wanted, asked = options.take_column, [at for at in places if _is_asked(labels, at, options)]
    if len(asked) == 1 or (len(places) == 1 and places[0] not in hidden):
        return (asked or places)[0]
    taken = min(asked or places, key=lambda at: (at in hidden, not is_exact(cell_at(labels, at))))
    named = {at: f"{quoted(cell_at(labels, at))} (column {at + 1})" for at in places}
    others = [at for at in places if at != taken]
    is_twin = any(labels[at] == labels[taken] and at not in hidden for at in others)
    if is_twin and not names_time(labels[taken]):
        cause = f"two columns are headed {quoted(labels[taken])}"
        raise LineError(table.heading[0], cause, Hint.TAKE_COLUMN)
    if others:
        listed = " or ".join(named[at] for at in others[:_MOST_NAMED])
        names = " or ".join(quoted(str(each)) for each in wanted)
        unmet = f", since none is {names}" if wanted and not asked else ""
        table.remark(f"took {named[taken]}, and not {listed}{unmet}", Hint.TAKE_COLUMN)
    else:
        table.remark(f"took {named[taken]}, though it is hidden")
    return taken


def _data_rows(table: Table, rows: Iterable[Row]) -> Iterator[TableRow]:
    """Without totals or repeated headings."""
    heading = [cell.casefold() for cell in table.heading[1]]
    for line, cells in rows:
        first = next((cell for cell in cells if cell), "")
        values = {
            role: unguarded(cell)
            for role, at in table.columns.items()
            if is_measured(cell := cell_at(cells, at))
        }
        if TIME in values and (unit := unit_in_heading(table.unit_shown(line, TIME))):
            values[TIME] += f" {unit}"
        is_heading = [cell.casefold() for cell in cells] == heading
        words = takewhile(lambda cell: not cell[:1].isdigit(), filter(None, cells))
        if _TOTAL.fullmatch(first) or _TOTAL.fullmatch(" ".join(words)):
            table.remark(f"passed over line {line}, {quoted(first)}, which sums up the others")
        elif not is_heading and any(is_measured(each.strip("`")) for each in cells):
            yield TableRow(line, values, cells)


def one_section(rows: Iterable[Row]) -> Iterator[Row]:
    """An instrument's report starts each of its tables with a line such as `[Peak Table]`."""
    return takewhile(lambda row: any(row[1][1:]) or not _SECTION.fullmatch(row[1][0]), rows)


def _is_of_units(table: Table, row: TableRow) -> bool:
    """It holds no number, and does not name what a row is about."""
    words = {role: cell.strip("()[] ").lower() for role, cell in row.values.items()}
    subjects = (min(table.columns, key=table.columns.__getitem__), "name", "file")
    is_named = any(words.get(role, "unit") not in ("unit", "units") for role in subjects)
    has_number = any(each[:1].isdigit() for each in words.values())
    return not has_number and (not is_named or is_time_unit(words.get(TIME, "")))


def _require_values(table: Table) -> None:
    _refuse_bare_formulas(
        (row.line, table.columns[role], cell)
        for row in table.rows
        for role, cell in row.values.items()
    )


def require_all_values(sheets: Iterable[Sheet]) -> None:
    """For when no table was found, which such cells may explain."""
    rows = (row for sheet in sheets for row in sheet.rows)
    _refuse_bare_formulas((line, at, cell) for line, cells in rows for at, cell in enumerate(cells))


def _refuse_bare_formulas(cells: Iterable[tuple[int, int, str]]) -> None:
    """Each cell comes after its line and its column."""
    places = [f"line {line}, column {at + 1}" for line, at, cell in cells if cell == NO_VALUE]
    if not places:
        return
    held = "holds a formula without a value" if len(places) == 1 else "hold formulas without values"
    raise InputError(
        f"{counted(len(places), 'cell')} {held} ({'; '.join(places[:_MOST_NAMED])}). Open the "
        "workbook in Excel or LibreOffice and save it, so that the values are stored"
    )
