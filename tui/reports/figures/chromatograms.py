"""Signals over time, with the times or the numbers of their peaks."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from tui.reports.figures.axes import LEFT, Frame, ticks
from tui.reports.figures.labels import LABEL_HEIGHT, Skyline, spread
from tui.reports.figures.scatter import draw_scatter
from tui.reports.figures.scene import (
    COLOURS,
    GREY,
    SMALL,
    Lines,
    Point,
    Scene,
    Text,
    pale,
    text_width,
)
from tui.reports.pictures import Curve, CurvePicture

MOST_NUMBERS = 20
"""So many numbers of four digits fit across a page."""
_COLUMNS_A_POINT = 3
_MOST_TIMES = 20
_LEAST_PROMINENCE = 0.03
_BEYOND_LIMITS = 0.06
"""Of the time between them, so that a limit does not fall on the axis."""
_POWERS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def draw_curves(
    scene: Scene,
    picture: CurvePicture,
    height: float,
    numbers: Mapping[int, float] | None = None,
    ceiling: float | None = None,
) -> None:
    """Peaks are labelled with their times, or with `numbers`: each a number and its time.

    What passes `ceiling` is cut off there.
    """
    curves = [each for each in picture.curves if len(each.x)]
    _draw_legend(scene, picture.curves)
    if picture.y_title:
        draw_scatter(scene, picture, height)
        return
    low = min((float(each.x.min()) for each in curves), default=0)
    high = max((float(each.x.max()) for each in curves), default=1)
    if limits := picture.limits:
        room = _BEYOND_LIMITS * (max(limits) - min(limits))
        low, high = min(low, min(limits) - room), max(high, max(limits) + room)
    full = max(0, ceiling or max((float(each.y.max()) for each in curves), default=1)) or 1
    top = scene.height + (14 if numbers else 2)
    frame = Frame(scene, low, high if high > low else low + 1, top, top + height + LABEL_HEIGHT)
    skyline, scale = Skyline(scene.width), height / full
    _draw_areas(frame, picture, full, scale)
    for curve in curves:
        xs, ys = _thinned(curve, frame)
        points = [(frame.x(x), y) for x, y in zip(xs, np.clip(ys, 0, full) * scale, strict=True)]
        path = [(x, frame.bottom - y) for x, y in points]
        scene.lines.append(Lines([path], COLOURS[curve.role]))
        for (left, one), (right, other) in pairwise(points):
            skyline.take(left, right, max(one, other))

    def tip(minutes: float) -> float:
        """The height there, or a scan away."""
        near = ((each, int(abs(each.x - minutes).argmin())) for each in curves)
        tallest = max((each.y[max(0, at - 1) : at + 2].max() for each, at in near), default=0)
        return float(np.clip(tallest, 0, full)) * scale

    if numbers:
        _draw_numbers(frame, [(n, frame.x(at), tip(at)) for n, at in numbers.items()])
    elif numbers is None:
        for minutes in _tallest_peaks(curves, full):
            if place := skyline.place(f"{minutes:.2f}", frame.x(minutes), tip(minutes)):
                y = frame.bottom - place[1] - 2
                scene.texts.append(Text(place[0], y, f"{minutes:.2f}", SMALL, "middle"))
    _draw_marks(frame, picture)
    power = 3 * math.floor(math.log10(full) / 3)
    levels = [(frame.bottom - each * scale, each / 10**power) for each in ticks(0, full, 5)]
    frame.draw_y_axis(
        f"Intensity / 10{str(power).translate(_POWERS)}" if power else "Intensity", levels
    )
    frame.draw_x_axis("Retention time (min)" if picture.unit == "min" else picture.unit)


def _draw_areas(frame: Frame, picture: CurvePicture, full: float, scale: float) -> None:
    for each in picture.shadings:
        xs, ys = np.append(each.x, each.x[::-1]), np.append(each.high, each.low[::-1])
        heights = frame.bottom - np.clip(ys, 0, full) * scale
        outline = [(frame.x(x), y) for x, y in zip(xs.tolist(), heights, strict=True)]
        frame.scene.lines.append(Lines([outline], pale(COLOURS[each.role]), 0.1, is_filled=True))
    limits = [[(frame.x(x), frame.top), (frame.x(x), frame.bottom)] for x in picture.limits]
    frame.scene.lines.append(Lines(limits, GREY, is_dotted=True))


def _draw_legend(scene: Scene, curves: tuple[Curve, ...]) -> None:
    """On one line, if it fits."""
    widths = [text_width(each.label, 8) + 14 for each in curves]
    x, top, is_short = LEFT + 4, scene.height, sum(widths) < scene.width - LEFT - 8
    for curve, width in zip(curves, widths, strict=True):
        if is_short and curve.label:
            scene.height = top
        scene.write(curve.label, x, COLOURS[curve.role])
        x += width if is_short else 0


def _thinned(curve: Curve, frame: Frame) -> tuple[Floats, Floats]:
    """The lowest and the highest point of each column, which look the same as all of them."""
    columns = int((frame.right - LEFT) * _COLUMNS_A_POINT)
    if len(curve.x) <= 2 * columns:
        return curve.x, curve.y
    parts = np.array_split(np.arange(len(curve.x)), columns)
    kept = np.unique([(its[curve.y[its].argmin()], its[curve.y[its].argmax()]) for its in parts])
    return curve.x[kept], curve.y[kept]


def _tallest_peaks(curves: list[Curve], full: float) -> list[float]:
    from scipy.signal import find_peaks

    peaks = [
        (float(curve.y[at]), float(curve.x[at]))
        for curve in curves
        for at in find_peaks(curve.y, prominence=_LEAST_PROMINENCE * full)[0]
    ]
    return [minutes for _, minutes in sorted(peaks, reverse=True)[:_MOST_TIMES]]


def _draw_numbers(frame: Frame, peaks: list[tuple[int, float, float]]) -> None:
    """In a row above the frame, each with a leader down to its peak."""
    peaks.sort(key=lambda each: each[1])
    gap = max(text_width(str(number), SMALL) for number, _, _ in peaks) + 3
    places = spread([x for _, x, _ in peaks], gap, LEFT + gap / 2, frame.right)
    leaders: list[list[Point]] = []
    for (number, x, tip), place in zip(peaks, places, strict=True):
        frame.scene.texts.append(Text(place, frame.top - 6, str(number), SMALL, "middle"))
        leaders.append([(place, frame.top - 4), (x, frame.top + 6), (x, frame.bottom - tip - 2)])
    frame.scene.lines.append(Lines(leaders, COLOURS["reference"], 0.4, is_dotted=True))


def _draw_marks(frame: Frame, picture: CurvePicture) -> None:
    xs = [frame.x(each) for each in picture.marks if frame.low <= each <= frame.high]
    y = frame.bottom
    triangles = [[(x, y + 0.5), (x + 1.8, y + 4), (x - 1.8, y + 4), (x, y + 0.5)] for x in xs]
    frame.scene.lines.append(Lines(triangles, GREY, 0.1, is_filled=True))
    if picture.cursor is not None and frame.low <= picture.cursor <= frame.high:
        x = frame.x(picture.cursor)
        frame.scene.lines.append(Lines([[(x, frame.top), (x, y)]], GREY, is_dotted=True))
