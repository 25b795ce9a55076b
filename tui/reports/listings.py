"""The live tables of the full screen: their columns, and which of their rows matter."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.rows import RUN, SCREENING, Column, area_text, is_doubtful, name_of, reported_cell
from engine.runs import Finding, RunTable, SampleTable
from engine.screening import CalibrationCurve, GradedTarget
from tui.reports.amounts import POINT_HEADINGS, point_rows
from tui.reports.layout import three_figures
from tui.reports.main_rows import main_rows
from tui.reports.names import finding_name, name_cell
from tui.reports.screening import name_with_unit

_WIDEST_HEADING = 11


@dataclass(frozen=True)
class ListColumn:
    heading: str
    width: int
    """With 0 it takes the room that the others leave."""
    text: Callable[[int, int], str]
    """Of a row, for so many columns."""
    value: Callable[[int], Any]
    """By which it sorts. None comes last."""
    is_words: bool = False
    least_width: int = 0
    """A narrower table has no room for it."""


@dataclass(frozen=True)
class Listing:
    """Rows are known by their places in the whole table."""

    columns: Sequence[ListColumn]
    names: Sequence[str]
    main: Sequence[int]
    is_doubtful: Callable[[int], bool]
    samples: Sequence[ListColumn] = ()
    """Further columns, one for each run, which scroll sideways."""


def _declared[R](
    column: Column[R], rows: Sequence[R], least_width: int = 0, heading: str = ""
) -> list[ListColumn]:
    """As wide as its longest figure; or none, if it would be empty."""
    shown, texts = column.shown, list(map(column.text_of, rows))
    if not (shown and any(texts)):
        return []
    heading = heading or (shown.short_heading or shown.heading).upper()
    width = max(len(heading) + 1, *map(len, texts))
    text, value = (lambda at, _: texts[at]), (lambda at: column.value(rows[at]))
    return [ListColumn(heading, width, text, value, shown.is_words, least_width)]


def _leading(findings: Sequence[Finding], names: Sequence[str]) -> list[ListColumn]:
    def name(at: int) -> str | None:
        return names[at].lstrip("= ").casefold() if findings[at].name else None

    return [
        ListColumn("NO.", 4, lambda at, _: str(at + 1), lambda at: at),
        *_declared(RUN.column("rt_min"), findings),
        ListColumn("NAME", 0, lambda at, width: name_cell(findings[at], width), name, True),
        *_declared(RUN.column("ri"), findings),
    ]


def run_listing(table: RunTable, every_row: bool) -> Listing:
    names = [finding_name(each, 500) for each in table]
    has_manual = any(each.component.manual for each in table)
    columns = [
        *_leading(table, names),
        *_declared(RUN.column("area_pct"), table),
        *_declared(RUN.column("match"), table),
        *_declared(RUN.column("probability"), table),
        *_declared(RUN.column("area"), table, least_width=0 if has_manual else 90),
        *_declared(RUN.column("automatic_area"), table, heading="AUTOMATIC"),
    ]
    return Listing(columns, names, main_rows(table, every_row), lambda at: is_doubtful(table[at]))


def short_headings(names: Iterable[str]) -> list[str]:
    return [_end_of(each, _WIDEST_HEADING) for each in names]


def _end_of(name: str, width: int) -> str:
    """It is the end of runs' names that differs."""
    return name if len(name) <= width else f"…{name[1 - width :]}"


def samples_listing(table: SampleTable, every_row: bool) -> Listing:
    def areas(file: str, heading: str) -> ListColumn:
        return ListColumn(
            heading,
            max(8, len(heading) + 1),
            lambda at, _: area_text(table[at], file, three_figures),
            lambda at: table[at].values[file],
        )

    findings = [row.finding for row in table]
    names = [finding_name(each, 500) for each in findings]
    return Listing(
        [*_leading(findings, names), *_declared(RUN.column("match"), findings, least_width=110)],
        names,
        main_rows(table, every_row),
        lambda at: is_doubtful(findings[at]),
        list(map(areas, table.files, short_headings(table.headings), strict=True)),
    )


def with_unread(listing: Listing, names: Iterable[str]) -> Listing:
    """With a last column for each run that could not be read."""
    unread = (
        ListColumn(each, max(8, len(each) + 1), lambda *_: "unread", lambda _: None)
        for each in short_headings(names)
    )
    return replace(listing, samples=[*listing.samples, *unread])


def _is_in_doubt(graded: GradedTarget) -> bool:
    is_weak = graded.peak and (graded.grade in ("I", "II", "III") or graded.rank != "A")
    return bool(graded.flags or is_weak) and not graded.corrections


def _targets(results: Sequence[GradedTarget]) -> list[ListColumn]:
    return [
        ListColumn("NO.", 4, lambda at, _: str(at + 1), lambda at: at),
        ListColumn(
            "TARGET",
            0,
            lambda at, width: name_with_unit(results[at].target, width),
            lambda at: results[at].target.name.casefold(),
            True,
        ),
    ]


def targets_listing(results: Sequence[GradedTarget]) -> Listing:
    def grade(at: int, _: int) -> str:
        each = results[at]
        return (each.grade or "FOUND") if each.peak else "ND" if each.judged else "NR"

    def signs(at: int, _: int = 0) -> str:
        return ("M" if results[at].automatic else "") + ("!" if results[at].flags else "")

    columns = [
        *_targets(results),
        *_declared(SCREENING.column("rt_min"), results),
        *_declared(SCREENING.column("similarity"), results, least_width=90),
        *_declared(SCREENING.column("qt_ratio"), results, least_width=90),
        ListColumn("GRADE", 6, grade, lambda at: results[at].similarity),
        *_declared(SCREENING.column("rank"), results),
        *_declared(SCREENING.column("area"), results),
        *_declared(SCREENING.column("amount"), results),
        ListColumn("", 2, signs, lambda at: signs(at) or None, True),
        *_declared(SCREENING.column("automatic_amount"), results),
    ]
    names = [each.target.name for each in results]
    return Listing(columns, names, range(len(results)), lambda at: _is_in_doubt(results[at]))


def targets_by_samples_listing(runs: Sequence[Sequence[GradedTarget]]) -> Listing:
    def summaries(results: Sequence[GradedTarget], heading: str) -> ListColumn:
        width = max(len(heading), *(len(reported_cell(e)) for e in results)) + 1
        text = lambda at, _: reported_cell(results[at])  # noqa: E731
        return ListColumn(heading, width, text, lambda at: results[at].amount, True)

    headings = short_headings(name_of(results[0]) for results in runs)
    return Listing(
        _targets(runs[0]),
        [each.target.name for each in runs[0]],
        range(len(runs[0])),
        lambda at: any(_is_in_doubt(results[at]) for results in runs),
        list(map(summaries, runs, headings, strict=True)),
    )


def standards_listing(curve: CalibrationCurve) -> Listing:
    rows = point_rows(curve)

    def column(place: int, width: int, is_words: bool = False) -> ListColumn:
        def text(at: int, room: int) -> str:
            return _end_of(rows[at][place], room)

        def value(at: int) -> str | float:
            return rows[at][place] if is_words else float(rows[at][place].rstrip(" !"))

        return ListColumn(POINT_HEADINGS[place].upper(), width, text, value, is_words)

    return Listing(
        [
            column(0, 0, True),
            *map(column, (1, 2, 3, 4), (6, 10, 8, 10), strict=True),
            column(5, 22, True),
        ],
        [each[0] for each in rows],
        range(len(rows)),
        lambda at: "!" in rows[at][4],
    )
