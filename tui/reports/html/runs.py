"""A run: its chromatogram, its table and its compounds."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

import numpy as np

from engine.errors import counted
from engine.rows import DECIDED_IN_REPORTS, RUN, SHARE_SIGNS, key_to, legend
from engine.runs import Chromatogram, Finding, RunTable
from tui.reports.figures.chromatograms import MOST_NUMBERS, draw_curves
from tui.reports.figures.labels import spread
from tui.reports.figures.scene import Scene
from tui.reports.html import findings
from tui.reports.html.indices import index_tables
from tui.reports.html.parts import MATCH_NOTE, Drawn, Row, Section, Table, tallest_at, tic_picture
from tui.reports.layout import holding
from tui.reports.main_rows import HAS_THEM_ALL, left_out_of, main_rows

_LEAST_SCANS_AROUND = 10
_PLACES_ACROSS, _FEW = 28, 8
_MOST_SHIFT = 0.1
"""Of a number from its peak, as a share of the width."""


def run_section(anchor: str, table: RunTable, run: Chromatogram, every_row: bool) -> Section:
    shown = {at + 1: table[at] for at in main_rows(table, every_row)}
    lowest = findings.lowest_mass(table)
    cards = {
        number: findings.finding_card(
            f"{anchor}-{number}",
            number,
            each,
            {"Area%": RUN.column("area_pct").text_of(each)},
            lowest,
        )
        for number, each in shown.items()
        if findings.has_card(each)
    }
    rows = [
        Row(
            findings.cells_of(n, each),
            cards[n].anchor if n in cards else "",
            findings.style_of(each),
        )
        for n, each in shown.items()
    ]
    left_out = left_out_of(table, [number - 1 for number in shown])
    listed = list(shown.values())
    notes = {
        MATCH_NOTE: any(each.good_hit for each in listed),
        f"Not listed: {left_out}, with {left_out.share:.1%} of the area. "
        f"{HAS_THEM_ALL}": left_out.places,
        findings.plots_note(lowest): cards,
    }
    return Section(
        PureWindowsPath(table.file).name,
        _summary(table),
        _chromatograms(run, shown),
        [Table(rows, findings.WORDS), *index_tables(shown)],
        [*legend(table, listed, DECIDED_IN_REPORTS), *key_to(listed, SHARE_SIGNS), *holding(notes)],
        list(cards.values()),
    )


def _summary(table: RunTable) -> str:
    if ions := sorted({each.mz for each in table.selected_ions}):
        listed = ", ".join(map(str, ions))
        return f"Selected ions (SIM), which are too few for a library search: m/z {listed}."
    if not table:
        return "No peak stands out of the noise."
    named = [each for each in table if each.counts and each.name]
    decided = sum(bool(each.decision) for each in table)
    return (
        f"{counted(len(table), 'component')}, {sum(each.counts for each in table):,} of them from "
        f"the sample. Named: {len(named):,}, with {sum(each.area_share for each in named):.1%} of "
        f"the area. Decided by the operator: {decided or 'none'}."
    )


def _chromatograms(run: Chromatogram, shown: dict[int, Finding]) -> list[Drawn]:
    """The whole run, and enlarged parts if its peaks crowd or a solvent dwarfs them."""
    rows, scene = list(shown.items()), Scene()
    is_clear = (
        len(rows) <= MOST_NUMBERS and _tallest(run, list(shown.values())) > float(run.tic.max()) / 3
    )
    numbers = {number: each.component.minutes for number, each in rows}
    draw_curves(scene, tic_picture(run), 130 if is_clear else 70, numbers if is_clear else {})
    drawn = [
        Drawn(scene, "Total ion current." + (" The numbers are the table's." if is_clear else ""))
    ]
    return drawn if is_clear or not rows else drawn + [_strip(run, dict(p)) for p in _parts(rows)]


def _parts(rows: list[tuple[int, Finding]]) -> list[list[tuple[int, Finding]]]:
    """Cut at the widest gap near the middle, until each number can stand close to its peak."""
    times = np.array([each.component.minutes for _, each in rows])
    places = (times - times[0]) / (np.ptp(times) or 1)
    shifts = abs(spread(places.tolist(), 1 / _PLACES_ACROSS, 0, 1) - places)
    if len(rows) <= _FEW or (len(rows) <= MOST_NUMBERS and shifts.max() <= _MOST_SHIFT):
        return [rows]
    third = len(rows) // 3
    cut = third + int(np.diff(times)[third - 1 : len(rows) - third].argmax())
    return _parts(rows[:cut]) + _parts(rows[cut:])


def _strip(run: Chromatogram, shown: dict[int, Finding]) -> Drawn:
    numbers = {number: each.component.minutes for number, each in shown.items()}
    first, last = min(numbers.values()), max(numbers.values())
    margin = max((last - first) / 30, _LEAST_SCANS_AROUND * run.scan_minutes)
    scene, ceiling = Scene(), 1.05 * _tallest(run, list(shown.values()))
    picture = tic_picture(run).between(first - margin, last + margin)
    draw_curves(scene, picture, 72, numbers, ceiling)
    cut = " Taller peaks are cut off." if (picture.curves[0].y > ceiling).any() else ""
    return Drawn(scene, f"Enlarged, with the table's numbers {min(shown)} to {max(shown)}.{cut}")


def _tallest(run: Chromatogram, shown: Sequence[Finding]) -> float:
    """Of the sample's own peaks, if there are any."""
    own = [each for each in shown if each.counts] or shown
    return tallest_at(run, (each.component.minutes for each in own))
