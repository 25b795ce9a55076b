"""Which of a table's columns are m/z and intensity."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.hints import Hint
from engine.io.cells import Row
from engine.io.lines import LineError
from engine.io.numbers import read_columns
from engine.record import bare_label
from engine.user_input import plain

_MZ = re.compile(
    r"(obs(erved)?|measured|exp|peak|ion)?(mz|me|mass(es)?|masse|masstocharge(ratio)?|質量)(values?|ratio|da|amu|u|th)?"
    r"|x(thomsons?|mz|masstocharge)"
)
_INTENSITY = re.compile(
    r"(?<!po)int(?!erp)|abund|height|count|signal|response|強度|^(i|y|rel.*|abs.*|ra|ab|area|cps|)$"
)
_NAME = re.compile(
    r"name|title|(compound|sample|spectrum|substance|analyte|metabolite|molecule)(name|id|no|number)?"
)

INTENSITY_WORD = re.compile(
    r"(?<![a-z])(intens[^\W\d]*|int|abund[^\W\d]*|height|counts?|signal|response|area|cps)(?![a-z])|強度",
    re.I,
)
_QUALIFIER = re.compile(
    r"(rel(ative?)?|abs(olute?)?|norm(ali[sz]ed)?|raw|peak|ion|scaled|corr(ected)?|base|max|net"
    r"|of|to|in|percent|pct|au|mv|units?|tic|bp|100|999|1000|i|y|ra|ab|int|intensity|abundance)*"
)
_ABOUT_A_PEAK = re.compile(
    r"(no|nr|index|id|z|charge|res(olution)?|noise|baseline|snr?|signaltonoise|(peak)?width|fwhm"
    r"|flags?|rt|time|scan(number)?|segment(number)?|sd|rdbe?|dbe|species|label|notes?|total|sum)"
    r"|.*(formula|composition|annotation|assignment|comment|error|delta|ppm|theo|calc).*"
)


@dataclass(frozen=True)
class Columns:
    mz: int
    intensity: int
    name: int | None = None
    more: tuple[tuple[int, int], ...] = ()
    """Further columns of m/z and intensity, which may share the column of m/z."""

    @property
    def pairs(self) -> tuple[tuple[int, int], ...]:
        return ((self.mz, self.intensity), *self.more)

    @property
    def share_mz(self) -> bool:
        return bool(self.more) and self.more[0][0] == self.mz


def is_heading(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and any(_MZ.fullmatch(_bare(cell)) for cell in cells)


def heading_in(cells: list[str], joint: str) -> list[str] | None:
    """Its labels, with one such as `Rel. Int. (%)`, which spaces took apart, in one piece."""
    if joint == " ":
        text = " ".join(cells)
        if re.search(r"\bmass spectr|\b(m/z|mass):? \d", text, re.I):  # a title
            return None
        words = r"\b(rel\w*\.?|abs\w*\.?|peak|scan|raw) +(?!m/?z)| +(?=[(\[%])"
        cells = re.sub(words, r"\1", text, flags=re.I).removeprefix("#").split()
    return cells if is_heading(cells) else None


def by_heading(line: int, cells: list[str], stated: tuple[int, int] | None) -> Columns:
    bare = {at: _bare(cell) for at, cell in enumerate(cells) if cell}
    name = _name_column(bare)
    if stated:
        return Columns(stated[0] - 1, stated[1] - 1, name)
    masses = [at for at in bare if _MZ.fullmatch(bare[at])]
    masses = [at for at in masses if bare[at] == "mz"] or masses
    # A spreadsheet numbers the labels that repeat.
    again = [at for at in bare if bare[at].rstrip("0123456789") == bare[masses[0]]]
    if len(again) > 1 and all(after - at > 1 for at, after in pairwise(again)):
        if again[0] - 1 in bare and bare[again[0] - 1] == bare.get(again[1] - 1):
            raise LineError(line, "its first column of intensities has no column headed m/z")
        pairs = [
            (at, _intensity(line, cells, [each for each in range(at + 1, end) if each in bare]))
            for at, end in pairwise([*again, len(cells)])
        ]
        return Columns(*pairs[0], name, tuple(pairs[1:]))
    if len(masses) != 1:
        raise LineError(line, "it is unclear which column holds m/z", Hint.COLUMNS)
    mz, others = masses[0], [at for at in bare if at not in masses and at != name]
    beside = [at for at in others if at > mz] or others
    spectra = _one_a_spectrum(cells, beside) if name is None else []
    if len(spectra) > 1:
        return Columns(mz, spectra[0], None, tuple((mz, at) for at in spectra[1:]))
    return Columns(mz, _intensity(line, cells, others), name)


def _name_column(bare: dict[int, str]) -> int | None:
    """A sample holds several compounds, and a name says more than a number."""
    named = [at for at in bare if _NAME.fullmatch(bare[at])]
    mz = next((at for at in bare if _MZ.fullmatch(bare[at])), 0)
    first = [at for at in named if at < mz] or named[:1]  # a later one may annotate each peak
    return min(
        first,
        key=lambda at: (bare[at].startswith("sample"), bare[at].endswith(("id", "no", "number"))),
        default=None,
    )


def _intensity(line: int, cells: list[str], among: list[int]) -> int:
    heights = [at for at in among if _INTENSITY.search(_bare(cells[at]))] or among
    # Absolute and relative intensity say the same; the absolute has more digits.
    absolute = [at for at in heights if not re.search(r"rel|%|norm", cells[at], re.I)]
    if len(absolute := absolute or heights[:1]) != 1:
        raise LineError(line, "it is unclear which column holds the intensity", Hint.COLUMNS)
    return absolute[0]


def _one_a_spectrum(cells: list[str], among: list[int]) -> list[int]:
    """The columns that are headed by a name, alone or beside a word for intensity."""
    among = [at for at in among if not _ABOUT_A_PEAK.fullmatch(_bare(cells[at]))]
    names = {at: _bare(INTENSITY_WORD.sub("", cells[at][:80])) for at in among}
    named = [at for at in among if not _QUALIFIER.fullmatch(names[at])]
    worded = [at for at in named if INTENSITY_WORD.search(cells[at][:80])]
    if len(worded) > 1:
        return list({names[at]: at for at in reversed(worded)}.values())[::-1]
    return named if len(named) == len(among) and not worded else []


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
