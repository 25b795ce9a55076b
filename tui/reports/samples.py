"""The table of compounds by samples."""

import math
from collections.abc import Iterator, Sequence

from engine.errors import counted
from engine.rows import OTHER_NAME, RUN, SIGNS, area_text, key_to, legend, manual_notes, refinements
from engine.runs import SampleRow, SampleTable
from tui.reports.layout import PRINTER_WIDTH, hanging, holding, in_rows, three_figures, wrapped
from tui.reports.main_rows import HAS_THEM_ALL, left_out_of, main_rows, rule_of
from tui.reports.names import name_cell, other_name_below

_TIME_WIDTH, _INDEX_WIDTH, _AREA_WIDTH = 9, 6, 8
_NARROWEST_NAME, _WIDEST_NAME = 28, 44


def samples_printout(
    table: SampleTable, width: int = PRINTER_WIDTH, every_row: bool = False
) -> list[str]:
    width = min(width, PRINTER_WIDTH) - 1
    size = f"{counted(len(table), 'ROW')}, {counted(len(table.files), 'SAMPLE')}".upper()
    title = f"** BY SAMPLES **  {size}{', RELATIVE AREAS' if table.standard else ''}"
    if not table:
        return [title, "", "There is no peak to list; try a higher sensitivity, or wider limits."]
    shown = main_rows(table, every_row)
    key = [f"S{at}={each}" for at, each in enumerate(table.headings, 1)]
    return [
        title,
        "",
        *wrapped("  ".join(key), width, "  "),
        *_blocks(table, [table[at] for at in shown], width),
        "",
        *(line for note in _notes(table, shown) for line in wrapped(note.upper(), width, "  ")),
    ]


def _blocks(table: SampleTable, rows: Sequence[SampleRow], width: int) -> Iterator[str]:
    """Samples that do not fit across the page follow in further blocks, of about equal size."""
    index_cell = RUN.column("ri").text_of
    index_width = _INDEX_WIDTH if any(index_cell(row.finding) for row in table) else 0
    room = width - _TIME_WIDTH - index_width
    most_across = max(1, (room - _NARROWEST_NAME) // _AREA_WIDTH)
    blocks = -(-len(table.files) // most_across)
    across = -(-len(table.files) // blocks)
    name_width = max(8, min(_WIDEST_NAME, room - across * _AREA_WIDTH))

    def line(minutes: str, name: str, index: str, areas: list[str]) -> str:
        start = f"{minutes:>7}  {name:{name_width}}" + index[:index_width].rjust(index_width)
        return (start + "".join(each.rjust(_AREA_WIDTH) for each in areas)).rstrip()

    letters = {file: f"S{number}" for number, file in enumerate(table.files, 1)}
    for samples in in_rows(list(enumerate(table.files, 1)), across):
        yield ""
        yield line("MIN", "NAME", "RI", [f"S{number} " for number, _ in samples])
        for row in rows:
            name = name_cell(row.finding, name_width)
            yield line(
                f"{row.finding.component.minutes:.3f}",
                name,
                index_cell(row.finding),
                [area_text(row, file, three_figures) for _, file in samples],
            )
            if samples[0][0] > 1:
                continue
            for other in other_name_below(row.finding, name, room - 2):
                yield " " * (_TIME_WIDTH + 2) + other
            for note in manual_notes(row, letters):
                yield from hanging(" " * _TIME_WIDTH, wrapped(note.upper(), room))


def _notes(table: SampleTable, shown: Sequence[int]) -> list[str]:
    rows, left_out = [table[at] for at in shown], left_out_of(table, shown)
    shares = enumerate(table.greatest_shares())
    greatest = max(
        (its for at, its in shares if at not in shown and table[at].finding.origin == "sample"),
        default=0,
    )
    bound = max(0.1, math.ceil(1000 * greatest) / 10)
    notes = {
        f"AND {left_out}, NONE ABOVE {bound:.1f}% OF A SAMPLE'S AREA, AND TOGETHER UP TO "
        f"{left_out.share:.1%}. {HAS_THEM_ALL}": left_out.places,
        rule_of(table, shown): left_out.places,
        "AREAS: K = THOUSAND, M = MILLION, G = 1000 M.": not table.standard,
    }
    findings = [row.finding for row in rows]
    signs = [*key_to(rows, SIGNS), *legend(table, findings), *key_to(findings, [OTHER_NAME])]
    return [*refinements(table), *holding(notes), *signs]
