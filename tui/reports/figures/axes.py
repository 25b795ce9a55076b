"""The frame that spectra and chromatograms are drawn in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tui.reports.figures.scene import PAGE_WIDTH, SIZE, SMALL, Lines, Scene, Text, text_width

LEFT, RIGHT = 40.0, 10.0
_TICK = 3
_BETWEEN_TICKS = 36


def ticks(low: float, high: float, most: float, least_step: float = 0) -> list[float]:
    """Round numbers: steps of 1, 2 or 5 times a power of ten."""
    rough = max((high - low) / most, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough * 0.999)
    steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [each * step for each in steps]


@dataclass(frozen=True)
class Frame:
    scene: Scene
    low: float
    high: float
    top: float
    bottom: float

    @property
    def right(self) -> float:
        return self.scene.width - RIGHT

    def x(self, value: float) -> float:
        return LEFT + (value - self.low) / (self.high - self.low) * (self.right - LEFT)

    def draw_x_axis(self, title: str, least_step: float = 0, is_italic: bool = False) -> None:
        """This ends the drawing, so the scene grows to below it."""
        scene, y = self.scene, self.bottom
        values = ticks(
            self.low, self.high, max(3, (self.right - LEFT) / _BETWEEN_TICKS), least_step
        )
        marks = [[(self.x(each), y), (self.x(each), y + _TICK)] for each in values]
        scene.lines.append(Lines([[(LEFT, self.top), (LEFT, y), (self.right, y)], *marks]))
        scene.texts += [Text(self.x(v), y + 11, f"{v:g}", SMALL, "middle") for v in values]
        if scene.width < PAGE_WIDTH and text_width(title, SIZE) < LEFT - 12:  # spares a line
            scene.texts.append(Text(LEFT - 12, y + 11, title, SIZE, "end", is_italic=is_italic))
            scene.height = y + 14
        else:
            middle = (LEFT + self.right) / 2
            scene.texts.append(Text(middle, y + 21, title, SIZE, "middle", is_italic=is_italic))
            scene.height = y + 25

    def draw_y_axis(self, title: str, levels: Iterable[tuple[float, float]]) -> None:
        """Each level is a y and its value."""
        scene, marks = self.scene, []
        for y, value in levels:
            marks.append([(LEFT - _TICK, y), (LEFT, y)])
            scene.texts.append(Text(LEFT - 5, y + 2.5, f"{value:g}", SMALL, "end"))
        scene.lines.append(Lines(marks))
        middle = (self.top + self.bottom) / 2
        scene.texts.append(Text(12, middle, title, SIZE, "middle", is_upright=False))
