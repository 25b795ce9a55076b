"""A day's results in brief: the reported values, the checks, and the internal standard's course."""

from collections.abc import Sequence

import numpy as np

from engine.analysis import Analysis
from engine.rows import (
    SUMMARY_SIGNS,
    Part,
    flag_counts,
    groups_part,
    key_to,
    name_of,
    reported_cell,
    verdict_of,
    verdicts_part,
)
from engine.screening import AREA_LIMITS, GradedTarget, internal_standards
from tui.reports.layout import PRINTER_WIDTH, clipped, columns_of, hanging, in_columns, wrapped
from tui.reports.pictures import Curve, CurvePicture, Role

_NAME_WIDTH, _WIDEST_CELL = 30, 36
_ROLES: dict[str, Role] = {
    "sample": "unknown",
    "standard": "reference",
    "qc": "second",
    "blank": "label",
}


def day_printout(analysis: Analysis, width: int) -> list[str]:
    width, runs = min(width, PRINTER_WIDTH) - 1, analysis.sequence
    lines = ["** TARGETS BY SAMPLES **", *_blocks(runs, width), ""]
    key = key_to([each for results in runs for each in results], SUMMARY_SIGNS)
    notes = [*map(str.upper, key), *(f"! {each}" for each in flag_counts(runs))]
    lines += (line for each in notes for line in wrapped(each, width, "  "))
    if (groups := groups_part(analysis)).rows:
        lines += ["", "** GROUPS **", "", *_aligned(groups, width)]
    if analysis.checks:
        lines += ["", f"** CHECKS **  {verdict_of(analysis).upper()}", ""]
        for row in verdicts_part(analysis).texts():
            said = [row.get("What", ""), (doubt := row.get("In doubt")) and f"In doubt: {doubt}"]
            start = f"{row['Check'].upper():19}{row['Result'].upper():8}"
            lines += hanging(start, wrapped(". ".join(filter(None, said)), width - len(start)))
    return lines


def _blocks(runs: Sequence[Sequence[GradedTarget]], width: int) -> list[str]:
    """A row for each target, and as many samples across as there is room for."""
    names = ["TARGET", *(each.target.name for each in runs[0])]
    first = min(_NAME_WIDTH, max(map(columns_of, names)))
    blocks: list[list[str]] = []
    for results in runs:
        cells = [clipped(name_of(results[0]), _WIDEST_CELL), *map(reported_cell, results)]
        room = max(map(columns_of, cells))
        if not blocks or columns_of(blocks[-1][0]) + 2 + room > width:
            blocks.append([in_columns(clipped(each, first), first) for each in names])
        blocks[-1] = [
            f"{x}  {in_columns(cell, room)}" for x, cell in zip(blocks[-1], cells, strict=True)
        ]
    return [line.rstrip() for block in blocks for line in ("", *block)]


def _aligned(part: Part, width: int) -> list[str]:
    rows = [{each: each.upper() for each in part.headings}, *part.texts()]
    rooms = {x: min(width // 4, max(columns_of(row[x]) for row in rows)) for x in part.headings}
    return [
        "  ".join(in_columns(clipped(row[x], room), room) for x, room in rooms.items()).rstrip()
        for row in rows
    ]


def standard_pictures(analysis: Analysis) -> dict[str, CurvePicture]:
    """By internal standard: its area in each run, as a percentage of the usual one."""
    used, pictures = internal_standards(analysis.targets), {}
    ends = np.array([0, len(analysis.sequence) + 1])
    for results in zip(*analysis.sequence, strict=True):
        name = results[0].target.name
        if name.casefold() not in used or not any(each.standard_share for each in results):
            continue
        curves = []
        for kind, role in _ROLES.items():
            points = [
                (number, 100 * (each.standard_share or 0))
                for number, each in enumerate(results, 1)
                if each.judged and each.injection and each.injection.type == kind
            ]
            if points:
                x, y = np.array(points, float).T
                curves.append(Curve(kind, x, y, role, is_points=True))
        curves += (Curve("", ends, np.full(2, 100.0 * each), "unmatched") for each in AREA_LIMITS)
        curves.append(Curve("", ends, np.full(2, 100.0), "axis"))
        pictures[name] = CurvePicture(tuple(curves), unit="Injection", y_title="% of usual area")
    return pictures
