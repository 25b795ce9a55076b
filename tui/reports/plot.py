"""Pictures drawn on a grid of characters."""

import math
from typing import NamedTuple

from engine.spectrum import landmark_peaks
from tui.reports.canvas import Canvas, Span
from tui.reports.curve_drawing import draw_lanes
from tui.reports.layout import clipped
from tui.reports.pictures import (
    CurvePicture,
    Picture,
    Role,
    SpectrumPicture,
    Sticks,
    StructurePicture,
)

# Whole cell, and the half next to the axis above and below it. The shapes differ, and not only
# the colours, for the sake of terminals without colour.
_GLYPHS: dict[Role, str] = {"unmatched": "┊╷╵", "second": "║╓╙"}
_SOLID, _LIT = "┃╻╹", "█▄▀"
_MOST_LABELS = 12
_SCALE_COLUMNS = 5
_MAJOR = 0.3
"""Of the tallest peak. Such a peak's label may stand beside it, where it cannot be mistaken."""


class _Label(NamedTuple):
    mz: int
    rows: range
    """From just beyond the peak's top, back towards the axis, as far as the label may go."""
    text: str
    role: Role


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
    # With room for a label beside the last peak.
    return max(0, min(masses) - margin), max(masses) + 2 * margin


def draw(
    picture: Picture, width: int, height: int, span: Span | None = None, picked: int | None = None
) -> Canvas:
    """The heights of a spectrum's `picked` peak are written on its axis."""
    canvas = Canvas(width, height, span or whole_span(picture))
    if width < 8 or height < 3:
        return canvas
    if isinstance(picture, CurvePicture):
        draw_lanes(canvas, [picture])
    elif isinstance(picture, StructurePicture):
        _draw_structure(canvas, picture)
    else:
        _draw_spectrum(canvas, picture)
        if (read := picked or next(iter(picture.lit), None)) is not None:
            _draw_reading(canvas, picture, read)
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
    start = (
        column + 1 if column + len(text) < canvas.width else max(canvas.left, column - len(text))
    )
    canvas.clear_ticks(axis, min(start, column), max(start + len(text), column + 1))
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
    canvas.make_room_for_a_scale(_SCALE_COLUMNS)
    canvas.draw_axis(axis, least_step=1)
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
        rows = max(1, room - 1 - legend_rows)
        tops = _draw_sticks(canvas, side, axis, step, rows, tallest or 1, picture.lit)
        values = {axis + step * rows: f"{tallest / 10:.3g}%"}
        if rows >= 4:
            values[axis + step * math.ceil(rows / 2)] = f"{tallest / 20:.2g}%"
        canvas.draw_scale(range(axis + step, axis + step * (rows + 1), step), values)
        if legend_rows:
            canvas.draw_legend(edge, side)
        _label_peaks(canvas, tops)
        if not legend_rows:
            canvas.draw_legend(edge, side)


def _draw_sticks(
    canvas: Canvas,
    side: tuple[Sticks, ...],
    axis: int,
    step: int,
    room: int,
    tallest: float,
    lit: tuple[int, ...],
) -> list[_Label]:
    """Returns the labels, those that matter most first. `step` is -1 above the axis, 1 below."""
    totals = {mz: sum(each.peaks.get(mz, 0) for each in side) for s in side for mz in s.peaks}
    seen = {
        mz: 1000 * totals[mz] / tallest
        for mz in sorted(totals, key=totals.__getitem__, reverse=True)
        if canvas.left <= canvas.column(mz) < canvas.width and totals[mz] >= 0.01 * tallest
    }
    unmatched = {mz for each in side for mz in each.unmatched}
    halves = {mz: min(2 * room, max(1, round(it / 500 * room))) for mz, it in seen.items()}
    # A column shows its tallest peak, unless it is that of a lit one, which this side may lack.
    shown = {canvas.column(mz): mz for mz in [*reversed(seen), *lit]}
    for mz in filter(seen.__contains__, shown.values()):
        cells = math.ceil(halves[mz] / 2)
        for cell in range(cells):
            height = (cell + 0.5) / cells * totals[mz]
            role = "unmatched" if mz in unmatched else _role_at(side, mz, height)
            half = 2 * cell + 1 == halves[mz]
            role, glyphs = ("label", _LIT) if mz in lit else (role, _GLYPHS.get(role, _SOLID))
            glyph = glyphs[half * (1 if step < 0 else 2)]
            canvas.write(axis + step * (cell + 1), canvas.column(mz), glyph, role)

    def label(mz: int) -> _Label:
        cells = math.ceil(halves[mz] / 2)
        rows = range(axis + step * (cells + 1), axis, -step)[
            : 2 if seen[mz] >= 1000 * _MAJOR else 1
        ]
        if mz in unmatched:
            return _Label(mz, rows, f"{mz}*", "unmatched")
        return _Label(mz, rows, str(mz), "label")

    others = (mz for mz, height in seen.items() if height >= (20 if mz in unmatched else 40))
    wanted = dict.fromkeys([*filter(seen.__contains__, lit), *landmark_peaks(seen), *others])
    hidden = {canvas.column(mz) for mz in lit}
    return [label(mz) for mz in wanted if mz in lit or canvas.column(mz) not in hidden]


def _role_at(side: tuple[Sticks, ...], mz: int, height: float) -> Role:
    """Whose part a stacked peak is, at that height."""
    for each in side:
        height -= each.peaks.get(mz, 0)
        if height <= 0:
            break
    return each.role


def _label_peaks(canvas: Canvas, labels: list[_Label]) -> None:
    """A major peak beside a taller one, as a molecular ion often is, has its label at its side."""
    labelled = 0
    for mz, rows, text, role in labels:
        column, size = canvas.column(mz), len(text)
        over = min(max(canvas.left, column - len(text.rstrip("*")) // 2), canvas.width - size)
        places = [(rows[0], over, 1)]
        if len(rows) > 1:
            places += [(row, at, 0) for row in rows[::-1] for at in (column + 1, column - size)]
        labelled += any(canvas.label(row, at, text, role, mz, gap) for row, at, gap in places)
        if labelled == _MOST_LABELS:
            return
