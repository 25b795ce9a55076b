"""A grid of characters to draw on, with its axes and its legend."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from tui.reports.pictures import Curve, Role, Sticks

Span = tuple[float, float]

_LEAST_WIDTH_FOR_A_SCALE = 24
_CHARACTER, _ROLE = itemgetter(0), itemgetter(1)


class Canvas:
    def __init__(self, width: int, height: int, span: Span) -> None:
        self.width, self.height, self.span = width, height, span
        self.left = 0
        """The columns that the scale of intensity takes."""
        self.labels: list[tuple[int, range, float]] = []
        """The row and the columns of each peak's label, and where that peak is."""
        self._cells: list[list[tuple[str, Role]]] = [[(" ", "axis")] * width for _ in range(height)]

    @property
    def step(self) -> float:
        """From one column to the next."""
        return (self.span[1] - self.span[0]) / max(1, self.width - self.left - 1)

    def column(self, x: float) -> int:
        return self.left + round((x - self.span[0]) / self.step)

    def x_at(self, column: int) -> float:
        return self.span[0] + (min(max(column, self.left), self.width - 1) - self.left) * self.step

    def labelled_at(self, row: int, column: int) -> float | None:
        return next((x for at, columns, x in self.labels if at == row and column in columns), None)

    def write(self, row: int, column: int, text: str, role: Role) -> None:
        """Nothing is written over the scale."""
        for at, character in enumerate(text, column):
            if 0 <= row < self.height and self.left <= at < self.width:
                self._cells[row][at] = (character, role)

    def fill(self, rows: range, columns: range, character: str, role: Role) -> None:
        """Behind what is there."""
        for cells in self._cells[rows.start : rows.stop]:
            for at in range(max(columns.start, self.left), min(columns.stop, self.width)):
                if cells[at][0] == " ":
                    cells[at] = (character, role)

    def is_free(self, row: int, start: int, length: int) -> bool:
        cells = self._cells[row][max(start, self.left) : max(start + length, 0)]
        return all(character == " " for character, _ in cells)

    def label(self, row: int, start: int, text: str, role: Role, x: float, gap: int = 1) -> bool:
        """Whether there was room for it, `gap` columns from everything else."""
        fits = 0 <= row < self.height and self.left <= start <= self.width - len(text)
        if not (fits and self.is_free(row, start - gap, len(text) + 2 * gap)):
            return False
        if any(
            at == row and start <= e.stop and e.start <= start + len(text)
            for at, e, _ in self.labels
        ):
            return False
        self.write(row, start, text, role)
        self.labels.append((row, range(start, start + len(text)), x))
        return True

    def make_room_for_a_scale(self, columns: int) -> None:
        self.left = columns if self.width >= _LEAST_WIDTH_FOR_A_SCALE else 0

    def draw_scale(self, rows: range, values: dict[int, str]) -> None:
        """`values` are by row."""
        for row in rows if self.left else ():
            text = f"{values[row]}┤" if row in values else "│"
            self._cells[row][: self.left] = [
                (e, "axis") for e in text.rjust(self.left)[-self.left :]
            ]

    def draw_axis(self, row: int, least_step: float = 0, unit: str = "") -> None:
        low, high = self.span
        rough = max(least_step, 9 * self.step)
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        end = self.width - len(unit)
        self.write(row, self.left, "─" * (end - self.left) + unit, "axis")
        for tick in range(math.ceil(low / step), math.floor(high / step) + 1):
            text = f"{tick * step:g}"
            start = self.column(tick * step) - len(text) // 2
            if self.left <= start <= end - len(text):
                self.write(row, start, text, "axis")

    def clear_ticks(self, row: int, start: int, stop: int) -> None:
        """The axis loses each number that these columns touch, lest a part of one be left."""
        line = "".join(map(_CHARACTER, self._cells[row]))
        for tick in re.finditer(r"\d+", line):
            if tick.start() <= stop and start <= tick.end():
                self.write(row, tick.start(), "─" * len(tick[0]), "axis")

    def draw_legend(self, row: int, side: tuple[Sticks, ...] | tuple[Curve, ...]) -> None:
        """In the first gap of the row that it fits, or else in the widest."""
        line = "".join(map(_CHARACTER, self._cells[row][self.left :]))
        blanks = re.finditer(r"(?<= ) +(?= )", f" {line} ")
        gaps = [range(self.left + each.start() - 1, self.left + each.end() - 1) for each in blanks]
        if not (side and gaps):
            return
        pieces: list[tuple[str, Role]] = [(each.label, each.role) for each in side]
        whole = sum(len(text) + 2 for text, _ in pieces) - 2
        gap = next((each for each in gaps if len(each) >= whole), max(gaps, key=len))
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
            self.write(row, at, text, role)
            at += len(text) + 2

    def rows(self) -> Iterator[list[tuple[str, Role]]]:
        """Each row as runs of one role."""
        for cells in self._cells:
            runs = groupby(cells, _ROLE)
            yield [("".join(map(_CHARACTER, run)), role) for role, run in runs]
