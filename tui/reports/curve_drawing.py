"""Chromatograms and other curves, drawn in braille dots."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from tui.reports.canvas import Canvas
from tui.reports.layout import three_figures
from tui.reports.pictures import Band, CurvePicture, Role

_BRAILLE_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_SCALE_COLUMNS = 6
# They differ in shape too, for the sake of terminals without colour.
_BANDS: dict[Role, str] = {"second": "░", "axis": "▀"}
_COLUMNS_A_LABEL = 7


def draw_lanes(canvas: Canvas, lanes: Sequence[CurvePicture]) -> None:
    """One over the other, each on its own scale. The first has the marks and the cursor."""
    first, axis = lanes[0], canvas.height - 1
    canvas.make_room_for_a_scale(_SCALE_COLUMNS)
    canvas.draw_axis(axis, unit=f" {first.unit}")
    lanes = lanes[: max(1, (axis - 1) // 2)]
    each_has = max(2, (axis - 1) // (len(lanes) + bool(first.labels)))
    edges = [1, *(axis - each_has * number for number in reversed(range(len(lanes))))]
    for lane, (top, bottom) in zip(lanes, pairwise(edges), strict=True):
        _draw_lane(canvas, lane, range(top, bottom))
    if first.cursor is not None:
        column = canvas.column(first.cursor)
        canvas.fill(range(1), range(column, column + 1), "▼", "unmatched")
        canvas.fill(range(1, axis), range(column, column + 1), "│", "unmatched")
        canvas.write(axis, column, "▲", "unmatched")
    for column in map(canvas.column, first.marks):
        canvas.fill(range(1), range(column, column + 1), "▿", "label")
    for band in first.bands:
        canvas.fill(range(1), _columns_of(canvas, band), _BANDS[band.role], band.role)
        canvas.fill(range(1, axis), _columns_of(canvas, band), "·", band.role)


def _columns_of(canvas: Canvas, band: Band) -> range:
    return range(canvas.column(band.first), canvas.column(band.last) + 1)


def _draw_lane(canvas: Canvas, lane: CurvePicture, rows: range) -> None:
    floor = min(0, *(float(each.y.min()) for each in lane.curves)) if lane.y_title else 0
    ranges = [_column_ranges(canvas, each.x, each.y) for each in lane.curves]
    highest = max((float(np.nan_to_num(high).max()) for _, high in ranges), default=0)
    height = ((lane.ceiling or highest) - floor) or 1
    most = 4 * len(rows) - 1

    def levels(values: Floats) -> Floats:
        scaled: Floats = np.clip((values - floor) / height, 0, 1) * most
        return scaled.round()

    layers = [(e.role, *its) for e, its in zip(lane.curves, ranges, strict=True) if not e.is_points]
    layers.reverse()
    for each in lane.shadings:
        low, high = (_column_ranges(canvas, each.x, y)[1] for y in (each.low, each.high))
        layers.append((each.role, low, np.where(high >= low, high, np.nan)))
    dots = np.zeros((len(rows), canvas.width - canvas.left), int)
    every = np.arange(most + 1)[::-1, None]
    for role, low, high in layers:
        lit = ((every >= levels(low)) & (every <= levels(high))).reshape(len(rows), 4, -1, 2)
        codes = (lit * _BRAILLE_DOTS[None, :, None, :]).sum(axis=(1, 3))
        dots |= codes
        for row, column in np.argwhere(codes).tolist():
            canvas.write(rows[row], canvas.left + column, chr(0x2800 + dots[row, column]), role)
    for curve in (each for each in lane.curves if each.is_points):
        for x, level in zip(curve.x.tolist(), levels(curve.y).tolist(), strict=True):
            point = "×" if curve.role == "unmatched" else "●"
            canvas.write(rows[-1] - int(level) // 4, canvas.column(x), point, curve.role)
    values = {rows[0]: three_figures(floor + height)}
    if len(rows) >= 5:
        values[rows[-1] - round(most / 2) // 4] = three_figures(floor + height / 2)
    canvas.draw_scale(rows, values if lane.ceiling or highest else {rows[-1]: "0"})
    if ranges:
        _label_peaks(canvas, lane, rows, levels(np.nan_to_num(ranges[0][1])))
    canvas.draw_legend(rows[0], tuple(each for each in lane.curves if each.label))
    for column in map(canvas.column, lane.limits):
        canvas.fill(rows, range(column, column + 1), "┊", "reference")


def _label_peaks(canvas: Canvas, lane: CurvePicture, rows: range, tops: Floats) -> None:
    """Each on its peak's top, with its longest text that has room."""
    most = (canvas.width - canvas.left) // _COLUMNS_A_LABEL
    for x, texts in lane.labels:
        if len(canvas.labels) >= most:
            return
        if not canvas.span[0] <= x <= canvas.span[1]:
            continue
        column = canvas.column(x)
        at = 2 * (column - canvas.left)
        row = rows[-1] - int(tops[at : at + 2].max()) // 4 - 1
        for text in texts:
            start = min(max(column - len(text) // 2, canvas.left), canvas.width - len(text))
            if canvas.label(row, start, text, "label", x, gap=0):
                break


def _column_ranges(canvas: Canvas, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The least and greatest value in each column of dots, so that no narrow peak is missed."""
    columns, (first, last) = 2 * (canvas.width - canvas.left), canvas.span
    if not len(x):
        return np.full(columns, np.nan), np.full(columns, np.nan)
    edges = np.linspace(first - canvas.step / 2, last + canvas.step / 2, columns + 1)
    at_edges = np.interp(edges, x, y, left=np.nan, right=np.nan)
    low, high = np.fmin(at_edges[:-1], at_edges[1:]), np.fmax(at_edges[:-1], at_edges[1:])
    column = edges.searchsorted(x) - 1
    inside = (column >= 0) & (column < columns)
    np.fmin.at(low, column[inside], y[inside])
    np.fmax.at(high, column[inside], y[inside])
    return low, high
