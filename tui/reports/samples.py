"""The table of compounds by samples."""

from engine.errors import counted
from engine.runs import Cell, SampleRow, SampleTable, sample_headings
from tui.reports.layout import PRINTER_WIDTH, clipped, wrapped
from tui.reports.runs import DOUBT_NOTE, OPERATOR_NOTE, finding_name

_MOST_ROWS = 60
_MINOR_SHARE = 0.002
_NAMED_COUNTS_AS = 10
_CELL = 8
_NAME_WIDTHS = (28, 44)


def samples_printout(
    table: SampleTable, width: int = PRINTER_WIDTH, every_row: bool = False
) -> list[str]:
    """Samples that do not fit across the page follow in further blocks."""
    width = min(width, PRINTER_WIDTH) - 1
    size = f"{counted(len(table), 'ROW')}, {counted(len(table.files), 'SAMPLE')}".upper()
    lines = [f"** BY SAMPLES **  {size}", ""]
    if not table:
        return [*lines, "There is no peak to list; try a higher sensitivity, or wider limits."]
    shares = table.greatest_shares()
    shown = list(range(len(table))) if every_row else main_sample_rows(table, shares)
    key = [f"S{at}={each}" for at, each in enumerate(sample_headings(table.files), 1)]
    lines += wrapped("  ".join(key), width, "  ")
    has_indices = any(row.finding.entry.ri for row in table)
    room = width - 9 - 6 * has_indices
    blocks = -(-len(table.files) // max(1, (room - _NAME_WIDTHS[0]) // _CELL))
    across = -(-len(table.files) // blocks)
    name_width = max(8, min(_NAME_WIDTHS[1], room - across * _CELL))
    for first in range(0, len(table.files), across):
        files = table.files[first : first + across]
        heading = f"    MIN  {'NAME':{name_width}}" + "    RI" * has_indices
        heading += "".join(f"S{first + at + 1} ".rjust(_CELL) for at in range(len(files)))
        lines += ["", heading.rstrip()]
        for row in (table[at] for at in shown):
            line = f"{row.finding.component.minutes:7.3f}  {_name(row, name_width):{name_width}}"
            line += (f"{ri:6.0f}" if (ri := row.finding.entry.ri) else " " * 6) * has_indices
            line += "".join(
                ("REJ. " if file in row.rejected else _area(row.cells[file])).rjust(_CELL)
                for file in files
            )
            lines.append(line.rstrip())
    left_out = len(table) - len(shown)
    greatest = max(
        (its for at, its in enumerate(shares) if at not in shown and _own(table[at])), default=0
    )
    use = "HELPED THE NAMING, FROM" if table.retention_used else "IS NOT USED:"
    notes = {
        f"AND {counted(left_out, 'MINOR ROW').upper()}, NONE ABOVE {greatest:.1%} OF A SAMPLE'S "
        "AREA. A TABLE SAVED AS CSV OR XLSX HAS THEM ALL.": left_out,
        "AREAS: K = THOUSAND, M = MILLION, G = 1000 M. * FILLED FROM THE RAW DATA. - ABSENT.": True,
        DOUBT_NOTE: any(
            table[at].finding.good_hit and not table[at].finding.is_sure for at in shown
        ),
        OPERATOR_NOTE: any(table[at].finding.decision for at in shown),
        "REJ.: THE OPERATOR REJECTED THE PEAK IN THAT SAMPLE.": any(
            table[at].rejected for at in shown
        ),
        f"RETENTION {use} {table.retention_note.upper()}.": table.retention_note,
    }
    said = [line for note, holds in notes.items() if holds for line in wrapped(note, width, "  ")]
    return [*lines, "", *said]


def _own(row: SampleRow) -> bool:
    return row.finding.origin == "sample"


def main_sample_rows(table: SampleTable, shares: list[float]) -> list[int]:
    worth = [
        share * (_NAMED_COUNTS_AS if row.finding.name else 1)
        if _own(row)
        else share / _NAMED_COUNTS_AS
        for row, share in zip(table, shares, strict=True)
    ]
    ranked = sorted(range(len(table)), key=lambda at: -worth[at])[:_MOST_ROWS]
    main = {at for at in ranked if worth[at] >= _MINOR_SHARE or len(table) <= 10}
    return sorted(main | {at for at, row in enumerate(table) if row.finding.decision})


def _name(row: SampleRow, width: int) -> str:
    name = finding_name(row.finding, width)
    if not row.finding.name and _own(row):
        name += f", M/Z {' '.join(map(str, row.finding.main_ions[:3]))}"
    if len(name) > width and name.endswith((" ?", " OR ISOMER")):
        return clipped(name, width - 2) + " ?"
    return clipped(name, width)


def _area(cell: Cell | None) -> str:
    if cell is None:
        return "- "
    area, mark = float(f"{cell.area:.3g}"), "*" if cell.is_filled else " "
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "K")):
        if area >= size:
            return f"{area / size:g}{letter}{mark}"
    return f"{area:g}{mark}"
