"""Which of a table's columns are m/z and intensity."""

import re
from dataclasses import dataclass

import numpy as np

from engine.hints import Hint
from engine.io.cells import Row
from engine.io.lines import LineError
from engine.io.numbers import read_columns
from engine.record import bare_label
from engine.user_input import plain

_MZ = re.compile(
    r"(obs(erved)?|measured|exp|peak|ion)?(mz|me|mass(es)?|masse|masstocharge(ratio)?|質量)(values?|ratio|da|amu|u|th)?"
)
_INTENSITY = re.compile(
    r"int(?!erp)|abund|height|count|signal|response|強度|^(i|y|rel.*|abs.*|ra|ab|area|cps|)$"
)
_NAME = re.compile(r"(compound|sample|spectrum|substance)?name|compound|sample|spectrum|title")


@dataclass(frozen=True)
class Columns:
    mz: int
    intensity: int
    name: int | None = None


def is_heading(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and any(_MZ.fullmatch(_bare(cell)) for cell in cells)


def by_heading(line: int, cells: list[str], stated: tuple[int, int] | None) -> Columns:
    bare = {at: _bare(cell) for at, cell in enumerate(cells) if cell}
    name = next((at for at in bare if _NAME.fullmatch(bare[at])), None)
    if stated:
        return Columns(stated[0] - 1, stated[1] - 1, name)
    masses = [at for at in bare if _MZ.fullmatch(bare[at])]
    masses = [at for at in masses if bare[at] == "mz"] or masses
    others = [at for at in bare if at not in masses and at != name]
    heights = [at for at in others if _INTENSITY.search(bare[at])] or others
    # Absolute and relative intensity say the same; the absolute has more digits.
    absolute = [at for at in heights if not re.search(r"rel|%|norm", cells[at], re.I)] or heights[
        :1
    ]
    if len(masses) != 1 or len(absolute) != 1:
        unclear = "m/z" if len(masses) != 1 else "the intensity"
        raise LineError(line, f"it is unclear which column holds {unclear}", Hint.COLUMNS)
    return Columns(masses[0], absolute[0], name)


def by_content(rows: list[Row], decimal: str | None) -> Columns | None:
    """For rows of three or more numbers with no heading. None if they are pairs side by side."""
    width = len(rows[0][1])
    cells = [[(line, row[at]) for line, row in rows] for at in range(width)]
    columns = [np.array(read_columns([], each, decimal or _mark(rows))[1]) for each in cells]
    if width % 2 == 0:
        masses = np.array(columns[0::2])
        steps = (np.diff(masses.ravel()), np.diff(masses.T.ravel()))
        if len(rows) == 1 or any((each > 0).all() or (each < 0).all() for each in steps):
            return None
    counts_rows = len(rows) > 2 and (columns[0] == np.arange(len(rows)) + columns[0][0]).all()
    first = int(counts_rows and columns[0][0] <= 1)
    if all(_proportional(columns[first + 1], each) for each in columns[first + 2 :]):
        return Columns(first, first + 1)
    raise LineError(rows[0][0], f"it has {width} columns of numbers and no heading", Hint.COLUMNS)


def _mark(rows: list[Row]) -> str | None:
    return "point" if any("." in cell for _, row in rows for cell in row) else None


def _proportional(a: np.ndarray, b: np.ndarray) -> bool:
    return bool(a.max() > 0 and b.max() > 0 and np.abs(a / a.max() - b / b.max()).max() < 0.011)


def _bare(cell: str) -> str:
    return bare_label(plain(cell[:80]))
