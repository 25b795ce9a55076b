"""The table of a run's components."""

from collections import Counter
from collections.abc import Sequence

from engine.errors import counted
from engine.rows import (
    OTHER_NAME,
    RUN,
    SHARE_SIGNS,
    UNSCORED,
    ions_of,
    key_to,
    legend,
    manual_words,
    origin_of,
    record_title,
)
from engine.runs import Finding, RunTable
from engine.search import BestHit
from tui.reports.layout import PRINTER_WIDTH, clipped, hanging, in_rows, wrapped
from tui.reports.main_rows import HAS_THEM_ALL, left_out_of, main_rows, rule_of
from tui.reports.names import is_unknown, name_cell, near_hit, other_name_below
from tui.reports.printed_columns import PrintedColumns

_WIDEST_NAME = 60
_NEAR = "NEAR: THE REFERENCE MOST LIKE AN UNKNOWN, BUT NOT LIKE ENOUGH TO NAME IT."


def run_printout(
    table: RunTable,
    width: int = PRINTER_WIDTH,
    every_row: bool = False,
    the_rest: str = HAS_THEM_ALL,
) -> list[str]:
    """The wider the page, the more columns. `the_rest` says where to find the rows left out."""
    if table.selected_ions:
        ions = ions_of([table])
        columns, title = PrintedColumns(ions), f"** RUN **  {table.file}  SELECTED IONS (SIM)"
        return [title, "", columns.heading, *map(columns.line, ions.rows)]
    title = f"** RUN **  {table.file}  {counted(len(table), 'COMPONENT').upper()}"
    if any(each.component.scans for each in table):
        title += ", BY THE APEX METHOD"
    if not table:
        advice = (
            "There is no peak to list. Try a higher sensitivity, or wider limits of time and area."
        )
        return [title, "", *wrapped(advice, width - 1)]
    shown = main_rows(table, every_row)
    page = _Page(min(width, PRINTER_WIDTH), table)
    listed = [table[at] for at in shown]
    notes = [
        *_left_out(table, shown, the_rest),
        *legend(table, listed),
        *([_NEAR] if any(map(_near, listed)) else []),
        *key_to(listed, [OTHER_NAME, *SHARE_SIGNS]),
        *key_to(listed, [UNSCORED] if page.width == PRINTER_WIDTH else []),
    ]
    return [
        *wrapped(title, page.width),
        *(wrapped(str(table.header), page.width - 1) if str(table.header) else []),
        "",
        page.heading,
        *(line for at in shown for line in page.lines(at + 1, table[at])),
        *_scans_taken(table, shown, page.width),
        "",
        *(line for note in notes for line in wrapped(note.upper(), page.width - 1, "  ")),
    ]


def _scans_taken(table: RunTable, shown: Sequence[int], width: int) -> list[str]:
    taken = {at + 1: scans for at in shown if (scans := table[at].component.scans)}
    if not taken:
        return []
    parts = [str(part) for each in taken.values() for part in each.parts]
    room = max(6, *(len(each) + 1 for each in parts))
    has_coefficient = any(each.coefficient != 1 for each in taken.values())

    def cell(number: object, scans: Sequence[object], coefficient: str, sign: str) -> str:
        apex, before, after = scans
        text = f"{number!s:>4}{apex!s:>{room}}{before!s:>{room + 1}}{after!s:>{room}}"
        return f"{text}{coefficient:>6} {sign}" if has_coefficient else f"{text} {sign}"

    heading = cell("NO.", ("APEX", "BEFORE", "AFTER"), "COEF.", " ")
    cells = [
        cell(number, each.parts, f"{each.coefficient:.2f}", "=" if each.by_operator else " ")
        for number, each in taken.items()
    ]
    across = min(len(cells), max(1, width // (len(heading) + 1)))
    times = ", TIMES COEF." if has_coefficient else "."
    return [
        "",
        f"SCANS TAKEN: THE APEX, LESS THE MEAN OF THE TWO BACKGROUND SCANS{times}",
        *(["A RANGE OF SCANS IS AVERAGED."] if any("-" in each for each in parts) else []),
        *(["= MARKS THE SCANS THAT YOU CHOSE."] if any("=" in each for each in cells) else []),
        " ".join([heading] * across).rstrip(),
        *(" ".join(row).rstrip() for row in in_rows(cells, across)),
    ]


class _Page:
    """The columns that fit a page. The name takes the room that the figures leave."""

    def __init__(self, width: int, table: RunTable) -> None:
        self.width, self._figures = width, PrintedColumns(RUN.of(table), width)
        before, after = " NO.    MIN  ", self._figures.heading
        self.indent = " " * (len(before) + 2)
        self.name_width = min(_WIDEST_NAME, width - 1 - len(before + after))
        self.heading = f"{before}{'NAME':{self.name_width}}{after}".rstrip()

    def lines(self, number: int, finding: Finding) -> list[str]:
        """Under the row's own line come the names without room there, and a correction."""
        name, room = name_cell(finding, self.name_width), self.width - len(self.indent) - 1
        below = [self.indent + each for each in other_name_below(finding, name, room)]
        if near := _near(finding):
            words = f"NEAR {clipped(record_title(near.record), room - 5)}"
            if len(beside := f"{name}, {words}") <= self.name_width:
                name = beside
            else:
                below = [self.indent + words]
        if manual := finding.component.manual:
            words = f"area {finding.component.area:,.0f}, {manual_words(manual)}".upper()
            below += hanging(self.indent, wrapped(words, room))
        minutes = finding.component.minutes
        decimals = 3 if round(minutes, 3) < 100 else 2  # else it would run into the number
        start = f"{number:4}{minutes:7.{decimals}f}  {name:{self.name_width}}"
        return [(start + self._figures.line(finding)).rstrip(), *below]


def _near(finding: Finding) -> BestHit | None:
    """A class says more than one reference that merely looks alike."""
    is_described = finding.compound_class or finding.likely_formula
    return near_hit(finding) if is_unknown(finding) and not is_described else None


def _left_out(table: RunTable, shown: Sequence[int], the_rest: str) -> list[str]:
    left_out = left_out_of(table, shown)
    if not left_out.places:
        return []
    origins = Counter(origin_of(table[at]) for at in left_out.places)
    others = "".join(
        f"; {n} OF THEM {'IS' if n == 1 else 'ARE'} "
        + ("FROM THE BLANK" if origin == "blank" else origin)
        for origin, n in origins.items()
        if origin != "sample"
    )
    return [
        f"AND {left_out}, {left_out.share:.1%} OF THE AREA{others}. {the_rest}",
        rule_of(table, shown),
    ]
