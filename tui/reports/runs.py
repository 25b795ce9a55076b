"""The table of a run's components."""

from collections import Counter
from collections.abc import Sequence

from engine.errors import counted
from engine.rows import origin_of
from engine.runs import Finding, RunTable
from engine.search import BestHit
from tui.reports.best import percent
from tui.reports.findings import HAS_THEM_ALL, index_cell, is_unknown, legend, name_cell, near_hit
from tui.reports.layout import PRINTER_WIDTH, clipped, holding, in_rows, wrapped
from tui.reports.main_rows import main_rows, what_is_minor

_WIDTH_FOR_AREAS = 110
_WIDEST_NAME = 60
_SCORES = {"ks": "KS", "pc": "PC", "k_pct": "K%", "c_pct": "C%", "si": "SI"}


def run_printout(
    table: RunTable,
    width: int = PRINTER_WIDTH,
    every_row: bool = False,
    the_rest: str = HAS_THEM_ALL,
) -> list[str]:
    """The wider the page, the more columns. `the_rest` says where to find the minor rows."""
    if table.selected_ions:
        return _selected_ions_printout(table)
    title = f"** RUN **  {table.file}  {counted(len(table), 'COMPONENT').upper()}"
    if not table:
        advice = (
            "There is no peak to list. Try a higher sensitivity, or wider limits of time and area."
        )
        return [title, "", *wrapped(advice, width - 1)]
    shown = main_rows(table, every_row)
    page = _Page(min(width, PRINTER_WIDTH), any(map(index_cell, table)))
    listed, left_out = [table[at] for at in shown], set(range(len(table))) - set(shown)
    notes = [
        *_minor_rows([table[at] for at in sorted(left_out)], the_rest),
        *[what_is_minor(shown)] * bool(left_out),
        *legend(table, listed),
        *_own_notes(listed),
    ]
    return [
        *wrapped(title, page.width),
        "",
        page.heading,
        *(line for at in shown for line in page.lines(at + 1, table[at])),
        *_scans_taken(table, shown, page.width),
        "",
        *(line for note in notes for line in wrapped(note, page.width - 1, "  ")),
    ]


def _selected_ions_printout(table: RunTable) -> list[str]:
    return [
        f"** RUN **  {table.file}  SELECTED IONS (SIM)",
        "",
        "  M/Z  FROM MIN    TO MIN  HIGHEST AT        HEIGHT",
        *(
            f"{each.mz:5}{each.first_minutes:10.3f}{each.last_minutes:10.3f}"
            f"{each.apex_minutes:12.3f}{each.height:14,.0f}"
            for each in table.selected_ions
        ),
    ]


def _scans_taken(table: RunTable, shown: Sequence[int], width: int) -> list[str]:
    cells = [
        f"{at + 1:4}{scans.apex:6}{scans.before:7}{scans.after:6}{' =' * scans.by_operator:2}"
        for at in shown
        if (scans := table[at].component.scans)
    ]
    if not cells:
        return []
    across = min(len(cells), max(1, width // 26))
    return [
        "",
        "SCANS TAKEN: THE APEX, LESS THE MEAN OF THE TWO BACKGROUND SCANS.",
        *["= MARKS THE SCANS THAT YOU CHOSE."] * any("=" in each for each in cells),
        (" NO.  APEX BEFORE AFTER   " * across).rstrip(),
        *(" ".join(row).rstrip() for row in in_rows(cells, across)),
    ]


class _Page:
    """The columns that fit a page. The name takes the room that the figures leave."""

    def __init__(self, width: int, has_indices: bool) -> None:
        self.width, self.has_indices = width, has_indices
        self.has_areas, self.has_scores = width >= _WIDTH_FOR_AREAS, width >= PRINTER_WIDTH
        before = " NO.    MIN  "
        after = "    RI" * has_indices + " AREA% MATCH PROB."
        after += "       AREA  ID NO.      " * self.has_areas
        after += "".join(f"{each:>7}" for each in _SCORES.values()) * self.has_scores
        self.indent = " " * (len(before) + 2)
        self.name_width = min(_WIDEST_NAME, width - 1 - len(before + after))
        self.heading = f"{before}{'NAME':{self.name_width}}{after}"

    def lines(self, number: int, finding: Finding) -> list[str]:
        """One; or two, if the reference that is near an unknown has no room beside it."""
        name, below = name_cell(finding, self.name_width), []
        if near := _near(finding):
            words = f"NEAR {clipped(near.record.name, self.width - len(self.indent) - 6)}"
            if len(beside := f"{name}, {words}") <= self.name_width:
                name = beside
            else:
                below = [self.indent + words]
        minutes = finding.component.minutes
        decimals = 3 if round(minutes, 3) < 100 else 2  # else it would run into the number
        start = f"{number:4}{minutes:7.{decimals}f}  {name:{self.name_width}}"
        return [(start + self._figures(finding)).rstrip(), *below]

    def _figures(self, finding: Finding) -> str:
        hit, share = finding.good_hit, 100 * finding.area_share
        figures = f"{index_cell(finding):>6}" * self.has_indices
        figures += f"{share:6.{1 if share > 99.99 else 2}f}" if finding.counts else "     -"
        figures += f"{hit.match:6}{percent(hit.probability):>6}" if hit else " " * 12
        if self.has_areas:
            key = finding.record.key if finding.record else ""
            figures += f"{finding.component.area:11.0f}  {key}"
        if self.has_scores and hit and hit is finding.hits[0]:  # only the first hit is scored
            figures += "".join(f"{finding.scores.get(each, 0):7.3f}" for each in _SCORES)
        return figures


def _near(finding: Finding) -> BestHit | None:
    """A class says more than one reference that merely looks alike."""
    return near_hit(finding) if is_unknown(finding) and not finding.compound_class else None


def _minor_rows(left_out: Sequence[Finding], the_rest: str) -> list[str]:
    if not left_out:
        return []
    origins = Counter(map(origin_of, left_out))
    share = sum(each.area_share for each in left_out)
    others = "".join(
        f"; {n} OF THEM {'IS' if n == 1 else 'ARE'} {'FROM THE ' * (origin == 'blank')}{origin}"
        for origin, n in origins.items()
        if origin != "sample"
    )
    return [
        f"AND {counted(len(left_out), 'MINOR ROW').upper()}, {share:.1%} OF THE AREA"
        f"{others.upper()}. {the_rest}"
    ]


def _own_notes(listed: Sequence[Finding]) -> list[str]:
    """On the marks that a table by samples does not have."""
    return holding(
        {
            "NEAR: THE REFERENCE MOST LIKE AN UNKNOWN, BUT NOT LIKE ENOUGH TO NAME IT.": any(
                map(_near, listed)
            ),
            "- UNDER AREA%: NOT FROM THE SAMPLE, AND SO LEFT OUT OF THE TOTAL.": any(
                each.origin != "sample" for each in listed
            ),
            "A REJECTED ROW HAS NO PART IN AREA%.": any(each.is_rejected for each in listed),
        }
    )
