"""The table of compounds by samples."""

from collections.abc import Mapping, Sequence

from engine.errors import counted
from engine.rows import (
    DECIDED_IN_REPORTS,
    SIGNS,
    area_text,
    key_to,
    legend,
    manual_notes,
    refinements,
)
from engine.runs import Chromatogram, SampleRow, SampleTable
from tui.reports.figures.chromatograms import MOST_NUMBERS, draw_curves
from tui.reports.figures.scene import Scene
from tui.reports.html import findings
from tui.reports.html.indices import index_tables
from tui.reports.html.parts import Drawn, Row, Section, Table, tallest_at, tic_picture
from tui.reports.layout import holding, in_rows
from tui.reports.main_rows import HAS_THEM_ALL, left_out_of, main_rows

_ACROSS = 5


def samples_section(
    anchor: str, table: SampleTable, signals: Mapping[str, Chromatogram], every_row: bool
) -> Section:
    shown = {at + 1: table[at] for at in main_rows(table, every_row)}
    letters = {file: f"S{number}" for number, file in enumerate(table.files, 1)}
    lowest = findings.lowest_mass(row.finding for row in table)
    cards = {
        number: findings.finding_card(
            f"{anchor}-{number}", number, row.finding, _found_in(row), lowest
        )
        for number, row in shown.items()
        if findings.has_card(row.finding)
    }

    def line(number: int, row: SampleRow, files: Sequence[str]) -> Row:
        cells = findings.cells_of(number, row.finding, ("rt_min", "other_name", "ri", "standing"))
        for file in files:
            cells[letters[file]] = area_text(row, file, "{:,.0f}".format).strip().replace("-", "–")
        cells["Manual"] = ". ".join(manual_notes(row, letters))
        anchor = cards[number].anchor if number in cards else ""
        return Row(cells, anchor, findings.style_of(row.finding))

    tables = [
        Table([line(number, row, files) for number, row in shown.items()], findings.WORDS)
        for files in in_rows(table.files, _ACROSS)
    ]
    labels = [f"S{at}: {each}" for at, each in enumerate(table.headings, 1)]
    left_out = left_out_of(table, [number - 1 for number in shown])
    notes = {
        "; ".join(labels) + ".": True,
        "The cells are areas.": shown and not table.standard,
        **dict.fromkeys(refinements(table), True),
        "Rows in grey are not from the samples, or were rejected.": any(
            not row.finding.counts for row in shown.values()
        ),
        f"Not listed: {left_out}, with up to {left_out.share:.1%} of a sample's area. "
        f"{HAS_THEM_ALL}": left_out.places,
        f"{findings.plots_note(lowest)} The measured spectrum is what the samples agree on, "
        "and the peak is that of one of them.": cards,
    }
    return Section(
        "Relative areas by samples" if table.standard else "Compounds by samples",
        f"{counted(len(table), 'compound')} in {counted(len(table.files), 'sample')}.",
        [
            _chromatogram(signals[file], label, shown)
            for file, label in zip(table.files, labels, strict=True)
            if file in signals
        ],
        [*tables, *index_tables({number: row.finding for number, row in shown.items()})],
        [
            *holding(notes),
            *key_to(list(shown.values()), SIGNS),
            *legend(table, [row.finding for row in shown.values()], DECIDED_IN_REPORTS),
        ],
        list(cards.values()),
    )


def _found_in(row: SampleRow) -> dict[str, str]:
    return {"Samples": f"{sum(map(bool, row.cells.values()))} of {len(row.cells)}"}


def _chromatogram(run: Chromatogram, label: str, shown: dict[int, SampleRow]) -> Drawn:
    cells = [(number, cell) for number, row in shown.items() if (cell := row.cells[run.name])]
    largest = sorted(cells, key=lambda each: -each[1].area)[:MOST_NUMBERS]
    scene, numbers = Scene(), {number: cell.minutes for number, cell in largest}
    # A solvent would flatten the sample's own peaks.
    tallest = tallest_at(run, (cell.minutes for n, cell in cells if shown[n].finding.counts))
    is_dwarfed = 0 < 3 * tallest < float(run.tic.max())
    draw_curves(scene, tic_picture(run), 80, numbers, 1.5 * tallest if is_dwarfed else None)
    cut = " Taller peaks are cut off." if is_dwarfed else ""
    return Drawn(scene, f"{label}. Total ion current, with the numbers of its largest rows.{cut}")
