"""Pictures drawn on a grid of characters."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from tui.reports.layout import clipped
from tui.reports.pictures import (
    Curve,
    CurvePicture,
    Picture,
    Role,
    SpectrumPicture,
    Sticks,
    StructurePicture,
)

Span = tuple[float, float]

# Whole cell, and the half next to the axis above and below it. The shapes differ, and not only
# the colours, for the sake of terminals without colour.
_GLYPHS: dict[Role, str] = {"unmatched": "┊╷╵", "second": "║╓╙"}
_SOLID = "┃╻╹"
_BRAILLE_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_MOST_LABELS = 12


class _Label(NamedTuple):
    row: int
    column: int
    text: str
    role: Role


class Canvas:
    def __init__(self, width: int, height: int, span: Span) -> None:
        self.width, self.height, self.span = width, height, span
        self._cells: list[list[tuple[str, Role]]] = [[(" ", "axis")] * width for _ in range(height)]

    def column(self, x: float) -> int:
        low, high = self.span
        return round((x - low) / (high - low) * (self.width - 1))

    def write(self, row: int, column: int, text: str, role: Role) -> None:
        for at, character in enumerate(text, column):
            if 0 <= row < self.height and 0 <= at < self.width:
                self._cells[row][at] = (character, role)

    def is_free(self, row: int, start: int, length: int) -> bool:
        cells = self._cells[row][max(start, 0) : start + length]
        return all(character == " " for character, _ in cells)

    def rows(self) -> Iterator[list[tuple[str, Role]]]:
        """Each row as runs of one role."""
        for cells in self._cells:
            runs = groupby(cells, lambda cell: cell[1])
            yield [("".join(character for character, _ in run), role) for role, run in runs]


def whole_span(picture: Picture) -> Span:
    if isinstance(picture, StructurePicture):
        return 0, 1
    if isinstance(picture, CurvePicture):
        xs = [x for curve in picture.curves if len(curve.x) for x in (curve.x[0], curve.x[-1])]
        low, high = float(min(xs, default=0)), float(max(xs, default=0))
        return low, high if high > low else low + 1
    sides = (*picture.above, *picture.below)
    masses = [mz for each in sides for mz, i in each.peaks.items() if i >= 3] or [0]
    margin = max(2, (max(masses) - min(masses)) // 25)
    return max(0, min(masses) - margin), max(masses) + margin


def draw(
    picture: Picture, width: int, height: int, span: Span | None = None, picked: int | None = None
) -> Canvas:
    """The heights of a spectrum's `picked` peak are written on its axis."""
    canvas = Canvas(width, height, span or whole_span(picture))
    if width < 8 or height < 3:
        return canvas
    if isinstance(picture, CurvePicture):
        _draw_curves(canvas, picture)
    elif isinstance(picture, StructurePicture):
        _draw_structure(canvas, picture)
    else:
        _draw_spectrum(canvas, picture)
        if picked is not None:
            _draw_reading(canvas, picture, picked)
    return canvas


def peak_near(picture: SpectrumPicture, mz: float, column_width: float) -> int | None:
    """The tallest peak in that column, or else in the next ones."""
    peaks = [peak for side in (*picture.above, *picture.below) for peak in side.peaks.items()]
    for reach in (column_width / 2, column_width * 1.5):
        if near := [(height, at) for at, height in peaks if abs(at - mz) <= reach and height >= 1]:
            return max(near)[1]
    return None


def _draw_reading(canvas: Canvas, picture: SpectrumPicture, mz: int) -> None:
    heights = (f"{each.peaks.get(mz, 0) / 10:.1f}%" for each in (*picture.above, *picture.below))
    text, column = f" m/z {mz}: {' / '.join(heights)} ", canvas.column(mz)
    axis = canvas.height // 2 if picture.below else canvas.height - 1
    start = column + 1 if column + len(text) < canvas.width else max(0, column - len(text))
    canvas.write(axis, column, "◆", "label")
    canvas.write(axis, start, text, "label")


def _draw_structure(canvas: Canvas, picture: StructurePicture) -> None:
    from tui.reports.structure_drawing import draw_structure

    room = canvas.height - bool(picture.label)
    lines = draw_structure(picture.smiles, canvas.width, room)
    top, left = (room - len(lines)) // 2, (canvas.width - max(map(len, lines), default=0)) // 2
    for row, line in enumerate(lines, top):
        canvas.write(row, left, line, "reference")
    label = clipped(picture.label, canvas.width)
    canvas.write(top + len(lines), (canvas.width - len(label)) // 2, label, "axis")


def _draw_spectrum(canvas: Canvas, picture: SpectrumPicture) -> None:
    axis = canvas.height // 2 if picture.below else canvas.height - 1
    _draw_axis(canvas, axis, least_step=1)
    low, high = canvas.span
    sides = (*picture.above, *picture.below)
    # Zooming in on weak peaks raises them; both sides keep one scale.
    tallest = max((i for s in sides for mz, i in s.peaks.items() if low <= mz <= high), default=0)
    for side, step, room in (
        (picture.above, -1, axis),
        (picture.below, 1, canvas.height - 1 - axis),
    ):
        if not side:
            continue
        # With room, the legend has a row of its own; without, it takes what the labels leave.
        edge, legend_rows = axis + step * room, int(room >= 6)
        tops = _draw_sticks(canvas, side, axis, step, max(1, room - 1 - legend_rows), tallest or 1)
        if legend_rows:
            _draw_legend(canvas, edge, side)
        _label_peaks(canvas, tops)
        if not legend_rows:
            _draw_legend(canvas, edge, side)


def _draw_sticks(
    canvas: Canvas, side: tuple[Sticks, ...], axis: int, step: int, room: int, tallest: float
) -> list[_Label]:
    """Returns the peaks' labels, strongest first. `step` is -1 above the axis and 1 below it."""
    totals = {mz: sum(each.peaks.get(mz, 0) for each in side) for s in side for mz in s.peaks}
    taken: set[int] = set()
    tops: list[_Label] = []
    for mz in sorted(totals, key=totals.__getitem__, reverse=True):
        column = canvas.column(mz)
        halves = min(2 * room, max(1, round(totals[mz] / tallest * 2 * room)))
        if column in taken or not 0 <= column < canvas.width or totals[mz] < 0.01 * tallest:
            continue
        taken.add(column)
        cells, is_unmatched = math.ceil(halves / 2), any(mz in each.unmatched for each in side)
        for cell in range(cells):
            height = (cell + 0.5) / cells * totals[mz]
            role = "unmatched" if is_unmatched else _role_at(side, mz, height)
            half = 2 * cell + 1 == halves
            glyph = _GLYPHS.get(role, _SOLID)[half * (1 if step < 0 else 2)]
            canvas.write(axis + step * (cell + 1), column, glyph, role)
        row = axis + step * (cells + 1)
        if is_unmatched and totals[mz] >= 0.02 * tallest:
            tops.append(_Label(row, column, f"{mz}*", "unmatched"))
        elif totals[mz] >= 0.04 * tallest:
            tops.append(_Label(row, column, str(mz), "label"))
    return tops


def _role_at(side: tuple[Sticks, ...], mz: int, height: float) -> Role:
    """Whose part a stacked peak is, at that height."""
    for each in side:
        height -= each.peaks.get(mz, 0)
        if height <= 0:
            break
    return each.role


def _label_peaks(canvas: Canvas, tops: list[_Label]) -> None:
    labelled = 0
    for row, column, text, role in tops:
        start = min(max(0, column - len(text.rstrip("*")) // 2), canvas.width - len(text))
        if 0 <= row < canvas.height and canvas.is_free(row, start - 1, len(text) + 2):
            canvas.write(row, start, text, role)
            labelled += 1
            if labelled == _MOST_LABELS:
                return


def _draw_legend(canvas: Canvas, row: int, side: tuple[Sticks, ...] | tuple[Curve, ...]) -> None:
    """In the widest gap of the row."""
    gaps = [
        list(run)
        for free, run in groupby(range(canvas.width), lambda at: canvas.is_free(row, at - 1, 3))
        if free
    ]
    if not gaps:
        return
    gap = max(gaps, key=len)
    pieces: list[tuple[str, Role]] = [(each.label, each.role) for each in side]
    for last in reversed(range(len(pieces))):  # "m/z" gives way before a number is cut
        if sum(len(text) + 2 for text, _ in pieces) - 2 > len(gap):
            pieces[last] = pieces[last][0].replace("m/z ", ""), pieces[last][1]
    note = "* unmatched"
    has_unmatched = any(isinstance(each, Sticks) and each.unmatched for each in side)
    if has_unmatched and len(gap) >= 25 * len(side) + len(note):
        pieces.append((note, "unmatched"))
    at = gap[0]
    for number, (text, role) in enumerate(pieces):
        # An equal share of what is left, or more if the later pieces do not need theirs.
        room = max(
            (gap[-1] + 1 - at) // (len(pieces) - number),
            gap[-1] + 1 - at - sum(len(t) + 2 for t, _ in pieces[number + 1 :]),
        )
        text = text if len(text) <= room else text[: max(0, room - 1)] + "…"
        canvas.write(row, at, text, role)
        at += len(text) + 2


def _draw_axis(canvas: Canvas, row: int, least_step: float = 0, unit: str = "") -> None:
    low, high = canvas.span
    rough = max(least_step, (high - low) * 9 / canvas.width)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    room = canvas.width - len(unit)
    canvas.write(row, 0, "─" * room + unit, "axis")
    for tick in range(math.ceil(low / step), math.floor(high / step) + 1):
        text = f"{tick * step:g}"
        start = canvas.column(tick * step) - len(text) // 2
        if 0 <= start <= room - len(text):
            canvas.write(row, start, text, "axis")


def _draw_curves(canvas: Canvas, picture: CurvePicture) -> None:
    axis, rows = canvas.height - 1, canvas.height - 2
    _draw_axis(canvas, axis, unit=f" {picture.unit}")
    floor = min(0, *(each.y.min() for each in picture.curves)) if picture.y_title else 0
    ranges = [
        (low - floor, high - floor)
        for curve in picture.curves
        for low, high in [_column_ranges(curve, canvas.span, 2 * canvas.width)]
    ]
    tallest = max((np.nan_to_num(high).max() for _, high in ranges), default=0) or 1
    levels = np.arange(4 * rows)[::-1, None]
    for curve, (low, high) in reversed(list(zip(picture.curves, ranges, strict=True))):
        if curve.is_points:
            for x, y in zip(curve.x, curve.y, strict=True):
                level = min(round((y - floor) / tallest * (4 * rows - 1)), 4 * rows - 1)
                canvas.write(rows - level // 4, canvas.column(x), "●", curve.role)
            continue
        low, high = (np.round(np.maximum(end, 0) / tallest * (4 * rows - 1)) for end in (low, high))
        dots = ((levels >= low) & (levels <= high)).reshape(rows, 4, canvas.width, 2)
        codes = (dots * _BRAILLE_DOTS[None, :, None, :]).sum(axis=(1, 3))
        for row, column in zip(*codes.nonzero(), strict=True):
            canvas.write(row + 1, column, chr(0x2800 + codes[row, column]), curve.role)
    marks: Mapping[float, tuple[str, Role]] = dict.fromkeys(picture.marks, ("▿", "label"))
    if picture.cursor is not None:
        marks = {x: mark for x, mark in marks.items() if x != picture.cursor}
        marks[picture.cursor] = ("▼", "unmatched")
    for x, (glyph, role) in marks.items():
        canvas.write(0, canvas.column(x), glyph, role)
    labelled = tuple(each for each in picture.curves if each.label or not picture.y_title)
    _draw_legend(canvas, 1 if marks and rows > 1 else 0, labelled)


def _column_ranges(curve: Curve, span: Span, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest value in each column of dots, so that no narrow peak is missed."""
    edges = np.linspace(*span, columns + 1)
    if not len(curve.x):
        return np.full(columns, np.nan), np.full(columns, np.nan)
    at_edges = np.interp(edges, curve.x, curve.y, left=np.nan, right=np.nan)
    low, high = np.fmin(at_edges[:-1], at_edges[1:]), np.fmax(at_edges[:-1], at_edges[1:])
    column = edges.searchsorted(curve.x) - 1
    inside = (column >= 0) & (column < columns)
    np.fmin.at(low, column[inside], curve.y[inside])
    np.fmax.at(high, column[inside], curve.y[inside])
    return low, high
