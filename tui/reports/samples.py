"""The table of compounds by samples."""

import math
from collections.abc import Iterator, Sequence

from engine.errors import counted
from engine.runs import SampleRow, SampleTable, sample_headings
from tui.reports.findings import HAS_THEM_ALL, index_cell, legend, name_cell
from tui.reports.layout import PRINTER_WIDTH, holding, in_rows, wrapped
from tui.reports.main_rows import main_rows, what_is_minor

_TIME_WIDTH, _INDEX_WIDTH, _AREA_WIDTH = 9, 6, 8
_NARROWEST_NAME, _WIDEST_NAME = 28, 44


def samples_printout(
    table: SampleTable, width: int = PRINTER_WIDTH, every_row: bool = False
) -> list[str]:
    width = min(width, PRINTER_WIDTH) - 1
    size = f"{counted(len(table), 'ROW')}, {counted(len(table.files), 'SAMPLE')}".upper()
    title = f"** BY SAMPLES **  {size}"
    if not table:
        return [title, "", "There is no peak to list; try a higher sensitivity, or wider limits."]
    shown = main_rows(table, every_row)
    key = [f"S{at}={each}" for at, each in enumerate(sample_headings(table.files), 1)]
    return [
        title,
        "",
        *wrapped("  ".join(key), width, "  "),
        *_blocks(table, [table[at] for at in shown], width),
        "",
        *(line for note in _notes(table, shown) for line in wrapped(note, width, "  ")),
    ]


def _blocks(table: SampleTable, rows: Sequence[SampleRow], width: int) -> Iterator[str]:
    """Samples that do not fit across the page follow in further blocks, of about equal size."""
    has_indices = any(index_cell(row.finding) for row in table)
    room = width - _TIME_WIDTH - _INDEX_WIDTH * has_indices
    most_across = max(1, (room - _NARROWEST_NAME) // _AREA_WIDTH)
    blocks = -(-len(table.files) // most_across)
    across = -(-len(table.files) // blocks)
    name_width = max(8, min(_WIDEST_NAME, room - across * _AREA_WIDTH))

    def line(minutes: str, name: str, index: str, areas: list[str]) -> str:
        start = f"{minutes:>7}  {name:{name_width}}" + index.rjust(_INDEX_WIDTH) * has_indices
        return (start + "".join(each.rjust(_AREA_WIDTH) for each in areas)).rstrip()

    for samples in in_rows(list(enumerate(table.files, 1)), across):
        yield ""
        yield line("MIN", "NAME", "RI", [f"S{number} " for number, _ in samples])
        for row in rows:
            yield line(
                f"{row.finding.component.minutes:.3f}",
                name_cell(row.finding, name_width),
                index_cell(row.finding),
                [_area(row, file) for _, file in samples],
            )


def _area(row: SampleRow, file: str) -> str:
    """To three figures. The last column is kept for the mark of a filled cell."""
    if (cell := row.cells[file]) is None:
        return "REJ. " if file in row.rejected else "NR " if file in row.not_recorded else "- "
    area, mark = float(f"{cell.area:.3g}"), "*" if cell.is_filled else " "
    about = "~" * row.is_overlapped
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "K")):
        if area >= size:
            return f"{about}{area / size:g}{letter}{mark}"
    return f"{about}{area:g}{mark}"


def _notes(table: SampleTable, shown: Sequence[int]) -> list[str]:
    rows, left_out = [table[at] for at in shown], len(table) - len(shown)
    shares = enumerate(table.greatest_shares())
    greatest = max(
        (its for at, its in shares if at not in shown and table[at].finding.origin == "sample"),
        default=0,
    )
    bound = max(0.1, math.ceil(1000 * greatest) / 10)
    notes = {
        f"AND {counted(left_out, 'MINOR ROW').upper()}, NONE ABOVE {bound:.1f}% OF A SAMPLE'S "
        f"AREA. {HAS_THEM_ALL}": left_out,
        what_is_minor(shown): left_out,
        "AREAS: K = THOUSAND, M = MILLION, G = 1000 M. A DASH MEANS NOT FOUND.": True,
        "NR: NOT RECORDED, SINCE THAT RUN DOES NOT COVER THIS TIME.": any(
            row.not_recorded for row in rows
        ),
        "~ BEFORE AN AREA: LESS SURE, SINCE THE PEAK ELUTES WITH ANOTHER.": any(
            row.is_overlapped for row in rows
        ),
        "*: NO PEAK OF ITS OWN IN THAT SAMPLE, BUT MEASURED FROM ITS IONS THERE.": any(
            cell and cell.is_filled for row in rows for cell in row.cells.values()
        ),
        "REJ.: THE OPERATOR REJECTED THE PEAK IN THAT SAMPLE.": any(row.rejected for row in rows),
    }
    return [*holding(notes), *legend(table, [row.finding for row in rows])]
