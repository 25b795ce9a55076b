"""A ladder as a table: times, each with an index, a carbon number or a name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from engine.errors import InputError, first_few, quoted
from engine.hints import Hint
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, Sample, possible_index
from engine.io.read_options import ReadOptions
from engine.io.tables.files import read_sheets
from engine.io.tables.sheet import Sheet
from engine.io.tables.table import TIME, Table, TableRow, first_table, require_all_values
from engine.io.times import is_time_unit, unit_in_cell, units_a_minute, without_unit
from engine.problems import Problem
from engine.runs.homologues import ALKANES, FAMES
from engine.runs.ladder_columns import MOST_CARBONS, WHAT_ELUTES, ladder_table_in, number_in
from engine.runs.ladder_names import Member, member_named, speaks_of_fames
from engine.user_input import Possible

_LONGEST_MINUTES, _LATEST_START_MINUTES = 200, 60
_SAME_PEAK_MINUTES = 0.05
_MOST_NAMED = 8
_COLUMN_NAME = re.compile(r"#\s*COLUMN_NAME\s*=\s*(.*)", re.I)
_POSSIBLE_TIME: dict[str | None, Possible] = {
    "min": lambda time: time < 1000,
    "s": lambda time: 10 <= time < 20_000,
    None: lambda time: time < 20_000,
}


@dataclass
class ListedLadder:
    rungs: list[tuple[float, float]] = field(default_factory=list)
    """Minutes and index, in order of time."""
    is_of_fames: bool = False
    """So that its indices are the usual ones of non-polar columns."""
    column: str = ""
    notes: list[Problem] = field(default_factory=list)


def read_ladder_table(
    path: Path, carbons: Sequence[int] | None, options: ReadOptions
) -> ListedLadder:
    """`carbons` numbers a peak table's rows, in place of any names."""
    sheets = read_sheets(path, options)

    def timed_in(sheet: Sheet) -> Table | None:
        return ladder_table_in(str(path), sheet, options)

    def complete_in(sheet: Sheet) -> Table | None:
        return found if (found := timed_in(sheet)) and WHAT_ELUTES & found.columns.keys() else None

    table = first_table(str(path), sheets, complete_in) or first_table(str(path), sheets, timed_in)
    if not table:
        require_all_values(sheets)
        raise InputError("it is neither a run, nor a table of times with indices or carbon numbers")
    stated = (_COLUMN_NAME.match(" ".join(cells)) for _, cells in sheets[0].rows)
    ladder = ListedLadder(column=next((each[1] for each in stated if each), ""), notes=table.notes)
    unit = table.time_unit() or _unit_of_cells(table) or options.time_unit
    numbers = _number_reader(table, unit, options)
    timed = _timed_rows(table, numbers, unit)
    is_of_fames = speaks_of_fames(" ".join(table.heading[1]))
    if carbons:
        known = _numbered(table, timed, carbons, is_of_fames)
    else:
        known = _identified(table, timed, numbers, is_of_fames)
    for minutes, what in sorted(known, key=lambda each: each[0]):
        if isinstance(what, Member):
            ladder.is_of_fames |= what.is_fame
            what = (FAMES if what.is_fame else ALKANES).index_of(what.carbons)
        before, its_index = ladder.rungs[-1] if ladder.rungs else (0, 0)
        if what != its_index or minutes - before > _SAME_PEAK_MINUTES:  # else another of its ions
            ladder.rungs.append((minutes, what))
    titles = [" ".join(e) for s in sheets for line, e in s.rows if line < table.heading[0]]
    if any(map(speaks_of_fames, [table.sheet.title, *titles])) and not ladder.is_of_fames:
        table.remark("its title speaks of FAMEs; if its rungs are FAMEs, head their column FAME")
    return ladder


def _unit_of_cells(table: Table) -> str | None:
    unit = next(
        filter(is_time_unit, (unit_in_cell(e.values.get(TIME, "")) for e in table.rows)), None
    )
    return unit and ("min" if units_a_minute(unit) == 1 else "s")


def _possible_rung(value: float) -> bool:
    return value < 100 * MOST_CARBONS and (possible_index(value) or value.is_integer())


def _number_reader(table: Table, unit: str | None, options: ReadOptions) -> NumberReader:
    def sample(role: str, cell: str) -> Sample:
        return without_unit(cell), _POSSIBLE_TIME[unit] if role == TIME else _possible_rung

    times = "".join(each.values.get(TIME, "") for each in table.rows)
    if table.sheet.delimiter == "," and "." in times and "," not in times:
        return NumberReader(options.decimal or "point")
    return table.numbers(options, sample)


def _number(row: TableRow, role: str, numbers: NumberReader, possible: Possible) -> float | None:
    """None if it was not measured, for which 0 stands too."""
    if role not in row.values:
        return None
    try:
        text = without_unit(row.values[role])
        value = numbers.read(text, possible, usually_decimals=possible is _POSSIBLE_TIME[None])
    except InputError as error:
        raise LineError(row.line, error.cause, error.hint) from None
    if value is None or value < 0:
        what = "a time, such as 8.31" if role == TIME else "an index or a carbon number"
        raise LineError(row.line, f"{quoted(row.values[role])} is not {what}")
    return value or None


def _timed_rows(
    table: Table, numbers: NumberReader, unit: str | None
) -> list[tuple[float, TableRow]]:
    """Each with its minutes."""
    if table.sheet.delimiter:
        for row in table.rows:
            table.check_width(row)
    times = [_number(row, TIME, numbers, _POSSIBLE_TIME[unit]) for row in table.rows]
    timed = [(time, row) for time, row in zip(times, table.rows, strict=True) if time]
    _pass_over(table, [e for its, e in zip(times, table.rows, strict=True) if not its], "no time")
    low, high = (extreme((time for time, _ in timed), default=0) for extreme in (min, max))
    if not unit and (high > _LONGEST_MINUTES or low > _LATEST_START_MINUTES):
        unit = "s"
        table.remark("the ladder's times have no unit, and were taken as seconds", Hint.TIME_UNIT)
    own_units = (unit_in_cell(row.values[TIME]) or unit or "min" for _, row in timed)
    return [(t / units_a_minute(its), row) for (t, row), its in zip(timed, own_units, strict=True)]


def _pass_over(table: Table, rows: Sequence[TableRow], lack: str) -> None:
    def named(row: TableRow) -> str:
        what = next((row.values[e] for e in ("name", "carbon", "index") if e in row.values), "")
        return f"line {row.line} ({what:.30})" if what else f"line {row.line}"

    if rows:
        table.remark(f"passed over {first_few([*map(named, rows)], _MOST_NAMED)}: {lack}")


def _identified(
    table: Table, timed: list[tuple[float, TableRow]], numbers: NumberReader, is_of_fames: bool
) -> list[tuple[float, float | Member]]:
    """By an alkane's name, else by a stated index, else by a FAME's name or a carbon number."""
    overruled: list[TableRow] = []

    def what_is(row: TableRow) -> float | Member | None:
        texts = [row.values[role] for role in ("name", "carbon", "index") if role in row.values]
        member = next(filter(None, map(member_named, texts)), None)
        stated = [
            value
            for role in ("index", "carbon", "name")
            if role in row.values and not member_named(row.values[role])
            if role != "name" or number_in(row.values[role]) is not None
            if (value := _number(row, role, numbers, _possible_rung))
        ]
        index = next((each for each in stated if MOST_CARBONS < each < 100 * MOST_CARBONS), 0)
        if index and member and not (member.is_fame or is_of_fames):
            if index != 100 * member.carbons:
                overruled.append(row)
            return member
        if index:
            return index
        if member and stated and not member.is_fame and stated[0] not in _numbers_of(member):
            raise LineError(row.line, f"{quoted(texts[0])} does not have {stated[0]:g} carbons")
        if member:
            return Member(member.carbons, member.is_fame or is_of_fames)
        if stated and (stated[0] > MOST_CARBONS or stated[0] % 1):
            cause = f"{stated[0]:g} is no carbon number, and no index on the alkanes' scale"
            raise LineError(row.line, cause)
        if stated and stated[0] == 100:  # methane's index
            return 100.0
        return Member(int(stated[0]), is_of_fames) if stated else None

    found = [(minutes, row, what_is(row)) for minutes, row in timed]
    known = [(minutes, what) for minutes, _, what in found if what]
    if len(known) < 2 <= len(timed):
        raise InputError("it has times, but does not say which alkane each is", Hint.CARBONS)
    _pass_over(table, [row for _, row, what in found if not what], "no n-alkane or FAME is named")
    is_index_alone = WHAT_ELUTES & table.columns.keys() == {"index"}
    are_carbons = all(isinstance(what, Member) for _, what in known)
    if is_index_alone and are_carbons and "index" in table.label("index").lower():
        table.remark(f"took the numbers under {quoted(table.label('index'))} for carbon numbers")
    if overruled:
        cause = "an n-alkane's index is 100 times its carbon number, whatever the table says"
        table.remark(f"{cause} (as in line {overruled[0].line})")
    return known


def _numbers_of(member: Member) -> tuple[int, int]:
    return member.carbons, 100 * member.carbons


def _numbered(
    table: Table, timed: list[tuple[float, TableRow]], carbons: Sequence[int], is_of_fames: bool
) -> list[tuple[float, float | Member]]:
    """One number is the first peak's. Of more peaks than numbers, the largest count."""
    if any("carbon" in row.values for _, row in timed) or not table.heading[1]:
        raise InputError("it is a table, which states its own carbon numbers")
    carbons = carbons if len(carbons) > 1 else range(carbons[0], carbons[0] + len(timed))
    if len(timed) > len(carbons) and (at := table.columns.get("area")) is not None:
        areas = {row.line: number_in("".join(row.cells[at : at + 1])) or 0 for _, row in timed}
        timed = sorted(timed, key=lambda each: -areas[each[1].line])[: len(carbons)]
    times = sorted(minutes for minutes, _ in timed)
    if len(times) != len(carbons):
        raise InputError(f"{len(carbons)} carbon numbers were given, but it has {len(times)} peaks")
    names = (member_named(row.values.get("name", "")) for _, row in timed)
    is_of_fames |= median([*(each.is_fame for each in names if each)] or [0]) > 0
    listed = ", ".join(f"C{n} {minutes:.3f}" for n, minutes in zip(carbons, times, strict=True))
    table.remark(f"numbered as {listed} min")
    return [(minutes, Member(n, is_of_fames)) for n, minutes in zip(carbons, times, strict=True)]
