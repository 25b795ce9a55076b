"""Which columns of a ladder's table hold its times, and which say what elutes then."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.io.cells import Row
from engine.io.numbers import NumberReader
from engine.io.read_options import ReadOptions
from engine.io.tables.sheet import Sheet
from engine.io.tables.table import TIME, Table, is_measured, one_section, table_under
from engine.io.times import names_time, without_unit
from engine.runs.ladder_names import member_named
from engine.user_input import plain

MOST_CARBONS = 120
WHAT_ELUTES = {"index", "carbon", "name"}

_ROLES = {
    "index": r".*(index|indices|kov[aá]t[sz]|\bl?ri\b|\bki\b|保持指[標数]).*",
    "carbon": r".*(carbon|炭素数|\bc.?(atom|zahl|no|nr|num)).*|\W*(n?c|cn|n)\W*",
    "name": r".*(name|compound|alkan|fame|identity|library|substan|analyt|component|化合物).*",
    "other": r".*(area|height|scan|m/z|mass).*",
}
_BESIDE_THE_POINT = re.compile(r"file|sample|diff|delta|err|dev|cas\b")
# What a spreadsheet shows for a failed formula, in any language, or in too narrow a column.
_FAILED_CELL = re.compile(r"#(N[/.]?[ABDV]\.?|[A-ZÀ-Þ¡¿][A-ZÀ-Þ/0_]+[!?]|#{3,})")
_ROWS_TO_DATA = 5

Roles = list[str | None]


def ladder_table_in(name: str, sheet: Sheet, options: ReadOptions) -> Table | None:
    """By its heading. Of an instrument's several tables, the first that names its peaks."""
    sheet = _tidied(sheet)
    headed = []
    for at, (line, cells) in enumerate(sheet.rows):
        is_timed = len(cells) > 1 and any(map(names_time, cells))
        if is_timed and (below := _data(sheet.rows[at + 1 : at + 50])):
            labels = _matched(cells, below[0][1]) if sheet.delimiter is None else cells
            roles = _by_content([_role_of(each) for each in labels], below)
            if _has_times(roles, below):
                rows = [(line, labels), *_data(sheet.rows[at + 1 :])]
                headed.append((roles, replace(sheet, rows=rows)))
                if WHAT_ELUTES & {*roles}:
                    break
    if not headed:
        return _by_position(name, sheet, options)
    roles, sheet = headed[-1] if WHAT_ELUTES & {*headed[-1][0]} else headed[0]
    taken = [None if each == "other" else each for each in roles]
    table = table_under(name, sheet, 0, taken, options, _is_plain_time)
    if areas := [at for at, each in enumerate(sheet.rows[0][1]) if "area" in each.lower()]:
        table.columns["area"] = areas[0]
    if table.columns.keys() <= {TIME, "area"}:
        rows = sheet.rows[1:]
        unknown = [at for at in _numeric_columns(rows) if roles[at : at + 1] == [None]]
        if len(unknown) == 1 and len(roles) < 4 and not _counts_rows(rows, unknown[0]):
            taken[unknown[0]] = "index"
            table = table_under(name, sheet, 0, taken, options)
            table.remark(f"took the column '{table.label('index')}' for index or carbon number")
    return table


def number_in(cell: str) -> float | None:
    """Roughly, as it is only for telling columns apart."""
    return NumberReader("point").read(without_unit(cell))


def _is_plain_time(label: str) -> bool:
    return bool(re.match(r"\W*(r\W?t|ret\w*\W*time|time)(\W+(min|sec|s))?\W*$", label, re.I))


def _role_of(label: str) -> str | None:
    if names_time(label):
        return TIME
    words = plain(label[:80]).lower().replace("_", " ")
    if _BESIDE_THE_POINT.search(words):
        return "other"
    return next((role for role, its in _ROLES.items() if re.fullmatch(its, words)), None)


def _tidied(sheet: Sheet) -> Sheet:
    """Without AMDIS's name of the column, or the lines that rule a printed table."""
    rows = [row for row in sheet.rows if not row[1][0].upper().startswith("#COLUMN_NAME")]
    return replace(sheet, rows=[row for row in rows if any(e.strip("-=|_ ") for e in row[1])])


def _is_remark(cells: list[str]) -> bool:
    is_failed = _FAILED_CELL.fullmatch(cells[0]) and number_in("".join(cells[1:2])) is not None
    return cells[0].startswith("#") and not is_failed


def _data(rows: Sequence[Row]) -> list[Row]:
    return [row for row in one_section(rows) if not _is_remark(row[1])]


def _matched(words: list[str], first_row: list[str]) -> list[str]:
    """Where spaces part the cells, they also part the words of a heading such as `RT (min)`."""
    if len(words) == len(first_row):
        return words
    if len(words) + 1 == len(first_row) and first_row[0] == '"1"':  # R heads no row names
        return ["", *words]
    labels: list[str] = []
    for word in (each for each in words if each != "#"):
        is_qualifier = re.fullmatch(r"[(\[].*|number|no\.?|time|index|min|sec|s", word, re.I)
        is_new = labels and _role_of(word) and _role_of(labels[-1]) not in (None, _role_of(word))
        if labels and is_qualifier and not (is_new and word.lower() in ("time", "index")):
            labels[-1] += f" {word}"
        else:
            labels.append(word)
    known = [each for each in labels if _role_of(each)]
    return known if len(known) == len(first_row) else labels


def _has_times(roles: Roles, below: Sequence[Row]) -> bool:
    places = [at for at, role in enumerate(roles) if role == TIME]
    if len(roles) < 2 or (len(roles) > 2 + max(len(cells) for _, cells in below[:_ROWS_TO_DATA])):
        return False
    for _, cells in below:
        times = [cell for at in places for cell in cells[at : at + 1]]
        if any(number_in(each) is not None or re.fullmatch(r"[\d:.]+", each) for each in times):
            return True
        if len(cells) > 1 and any(map(names_time, cells)) and not any(map(_is_unit, cells)):
            return False  # the true heading is further down
    return False


def _is_unit(cell: str) -> bool:
    return cell.strip("()[] ").lower() in ("min", "s", "sec")


def _by_content(roles: Roles, rows: Sequence[Row]) -> Roles:
    """Alkanes' names are names under any heading. Other names, and row numbers, tell nothing."""
    roles = [
        "other" if e == "index" and _counts_rows(rows, at) else e for at, e in enumerate(roles)
    ]
    named = _named_columns(rows)
    telling = named or [at for at in _numeric_columns(rows) if not _counts_rows(rows, at)]
    kept = ["other" if e == "name" and at not in telling else e for at, e in enumerate(roles)]
    if named and "name" not in kept and named[0] < len(kept) and kept[named[0]] in (None, "other"):
        kept[named[0]] = "name"
    return kept


def _named_columns(rows: Sequence[Row]) -> list[int]:
    found = [
        at for _, cells in rows[:50] for at, cell in enumerate(cells[:50]) if member_named(cell)
    ]
    return sorted(at for at in {*found} if found.count(at) > 1)


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    some = [cells[:50] for _, cells in rows[:50]]
    found = [at for cells in some for at, cell in enumerate(cells) if number_in(cell) is not None]
    return sorted(at for at in {*found} if found.count(at) >= max(2, len(some) / 4))


def _values(rows: Sequence[Row], at: int, decimal: str = "point") -> list[float]:
    cells = (
        without_unit(cell) for _, row in rows for cell in row[at : at + 1] if is_measured(cell)
    )
    return [value for cell in cells if (value := NumberReader(decimal).read(cell)) is not None]


def _counts_rows(rows: Sequence[Row], at: int) -> bool:
    values = _values(rows, at)
    return bool(values) and values in ([*range(len(values))], [*range(1, len(values) + 1)])


def _by_position(name: str, sheet: Sheet, options: ReadOptions) -> Table | None:
    """For a table whose heading, if it has one, names no time."""
    rows = [row for row in sheet.rows if not _is_remark(row[1])]
    counts = [sum(bool(member_named(e)) or number_in(e) is not None for e in r) for _, r in rows]
    if sum(each > 1 for each in counts) < 2:
        return None
    start = next(at for at, each in enumerate(counts) if each > 1)
    while start and counts[start - 1] and not _is_title(rows[start - 1][1]):
        start -= 1
    heading, rows = rows[start - 1 : start] if start else [], rows[start:]
    numeric, named = _numeric_columns(rows), _named_columns(rows)
    has_choice = len(numeric) > 2
    if len(numeric) + bool(named) > 2 and _counts_rows(rows, numeric[0]):
        numeric = numeric[1:]
    roles: Roles = [None] * max(len(cells) for _, cells in rows)
    if named and (len(numeric) == 1 or named[0] < numeric[1]):
        members = (member_named("".join(cells[named[0] : named[0] + 1])) for _, cells in rows)
        carbons = {each.carbons * times for each in members if each for times in (1, 100)}
        times = [at for at in numeric if not {*_values(rows, at)} <= carbons] or numeric
        roles[named[0]], roles[times[0]] = "name", TIME
    elif len(numeric) > 1:
        time, index = sorted(numeric[:2], key=lambda at: _roundness(rows, at))
        roles[time], roles[index] = TIME, "index"
    else:
        return None
    is_headed = bool(heading) and len(heading[0][1]) == len(rows[0][1])
    sheet = replace(sheet, rows=[*heading, *rows] if is_headed else rows)
    table = table_under(name, sheet, is_headed - 1, roles, options)
    is_plain = "name" in roles or all(e % 100 == 0 for e in _values(rows, roles.index("index")))
    if table.rows and (len(roles) > 2 if is_headed else has_choice and not is_plain):
        first = table.rows[0].values
        table.remark(
            f"no heading names a time, so check that it is a ladder: {first.get(TIME)} was taken "
            f"as the first time, and {first.get('index') or first.get('name')} as what elutes then"
        )
    return table


def _is_title(cells: list[str]) -> bool:
    """Such as `Ladder of 3 May`, and unlike `10` or `#N/A,1200`, which lack a time."""
    return any(
        is_measured(each) and not (each[0] in "#0123456789" or member_named(each)) for each in cells
    )


def _roundness(rows: Sequence[Row], at: int) -> int:
    """Indices are hundreds, carbon numbers are small and whole, and times are seldom either."""

    def of(values: list[float]) -> int:
        is_whole = all(each % 1 == 0 and each <= MOST_CARBONS for each in values)
        return all(each % 100 == 0 for each in values) + is_whole

    return max(of(_values(rows, at, decimal)) for decimal in ("point", "comma"))
