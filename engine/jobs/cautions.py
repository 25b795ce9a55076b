"""Warnings about settings that do not suit the runs they are used on."""

from collections.abc import Iterator, Sequence

from engine.errors import counted, quoted
from engine.problems import Kind, Problem
from engine.retention import phase_of
from engine.runs.alignment.blanks import Blank
from engine.runs.alignment.table import SampleTable
from engine.runs.naming.finding import Finding
from engine.runs.run import Span


def unknown_column(column: str) -> Iterator[Problem]:
    if column and not phase_of(column):
        cause = (
            f"the column {quoted(column)} is not known, and is taken to be non-polar; to state "
            "its kind, put non-polar, mid-polar or polar before its name"
        )
        yield Problem("", cause, Kind.REMARK)


def time_outside(file: str, span: Span, minutes: tuple[float, float] | None) -> Iterator[Problem]:
    if minutes and (minutes[0] > span.last or minutes[1] < span.first):
        cause = f"it covers {span}, and the time range that you gave lies outside that"
        yield Problem(file, cause, Kind.REMARK)


def short_blanks(blanks: Sequence[Blank], whose: str, rows: Sequence[Finding]) -> Iterator[Problem]:
    for blank in blanks:
        span = blank.run.span
        if missed := sum(not span.covers(each.component.minutes) for each in rows):
            cause = (
                f"this blank covers only {span}, so {counted(missed, 'peak')} of {whose} could not "
                "be looked for in it; check that it was run by the same method"
            )
            yield Problem(blank.run.name, cause, Kind.REMARK)


def short_runs(table: SampleTable, spans: dict[str, Span]) -> Iterator[Problem]:
    for file, span in spans.items():
        if missed := sum(file in row.not_recorded for row in table):
            cause = (
                f"it covers only {span}, so it did not record the time of {counted(missed, 'row')}"
                "; check that all the runs are of one method"
            )
            yield Problem(file, cause, Kind.REMARK)
