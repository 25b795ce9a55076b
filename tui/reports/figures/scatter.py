"""Measured points, with the lines that they are judged by."""

import math

from tui.reports.figures.axes import LEFT, Frame, ticks
from tui.reports.figures.scene import COLOURS, Lines, Scene
from tui.reports.pictures import CurvePicture

_DOT = [(2 * math.cos(n * math.pi / 6), 2 * math.sin(n * math.pi / 6)) for n in range(13)]


def draw_scatter(scene: Scene, picture: CurvePicture, height: float) -> None:
    xs = [float(x) for each in picture.curves for x in each.x]
    ys = [0, *(float(y) for each in picture.curves for y in each.y)]
    margin = 0.06 * (max(ys) - min(ys))
    low, high = min(ys) - margin, max(ys) + margin
    frame = Frame(scene, min(xs), max(xs), scene.height + 6, scene.height + 6 + height)

    def y_of(value: float) -> float:
        return frame.bottom - (value - low) / (high - low) * height

    for curve in reversed(picture.curves):
        places = [(frame.x(x), y_of(y)) for x, y in zip(curve.x, curve.y, strict=True)]
        dots = [[(max(x, LEFT) + dx, y + dy) for dx, dy in _DOT] for x, y in places]
        paths = dots if curve.is_points else [places]
        scene.lines.append(Lines(paths, COLOURS[curve.role], is_filled=curve.is_points))
    power = 3 * math.floor(math.log10(high) / 3) if not 0.01 < high < 1e4 else 0
    levels = [(y_of(each), each / 10**power) for each in ticks(low, high, 5)]
    frame.draw_y_axis(f"{picture.y_title} / 1e{power}" if power else picture.y_title, levels)
    frame.draw_x_axis(picture.unit)
