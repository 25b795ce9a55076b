"""Lines and text on a sheet. All sizes are in points, and y runs downwards."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from engine.io import printable
from tui.reports.layout import one_line
from tui.reports.pictures import Role

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

PAGE_WIDTH = 504.0  # 178 mm, a journal's two columns
SIZE, SMALL, LINE = 8.0, 7.0, 10.5
FONTS = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans")
INK, GREY = "#000000", "#808080"
# After Okabe and Ito, whose colours the colour-blind can tell apart.
COLOURS: dict[Role, str] = {
    "unknown": INK,
    "reference": "#0072b2",
    "second": "#009e73",
    "unmatched": "#d55e00",
    "axis": GREY,
    "label": "#cc79a7",
}
_MOST_LINES = 3


@dataclass(frozen=True)
class Lines:
    paths: Sequence[Sequence[Point]]
    colour: str = INK
    width: float = 0.6
    is_dotted: bool = False
    is_filled: bool = False


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    """Of the baseline."""
    text: str
    size: float = SIZE
    anchor: Anchor = "start"
    colour: str = INK
    is_upright: bool = True
    """Else it reads from the bottom to the top."""
    is_italic: bool = False


@dataclass
class Scene:
    """It grows downwards: each drawing starts at `height`, and adds its own."""

    width: float = PAGE_WIDTH
    height: float = 0
    lines: list[Lines] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def write(self, text: str, x: float, colour: str = INK, size: float = SIZE) -> None:
        """A user's text, on as many lines as it needs."""
        for line in _broken(printable(one_line(text)), self.width - x - 4, size):
            self.height += LINE * size / SIZE
            self.texts.append(Text(x, self.height - 2, line, size, colour=colour))


def pale(colour: str) -> str:
    """A tint, over which lines stay clear. It needs no transparency, which some printers lack."""
    return "#" + "".join(f"{255 - (255 - each) // 3:02x}" for each in bytes.fromhex(colour[1:]))


def text_width(text: str, size: float) -> float:
    """Enough for the widest of `FONTS`, since the reader of an SVG chooses among them."""
    return size * sum(map(_ems, text))


def _ems(letter: str) -> float:
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1
    if letter in " .,:;'()[]-/Iijlft":
        return 0.4
    return 0.76 if letter.isupper() else 0.64


def _broken(text: str, width: float, size: float) -> Iterator[str]:
    """Chemical names have few spaces, so they break after a hyphen or a comma too."""
    for number in range(1, _MOST_LINES + 1):
        fits, used = 0, size
        while fits < len(text) and (used := used + size * _ems(text[fits])) <= width:
            fits += 1
        if fits == len(text) or number == _MOST_LINES:
            yield from filter(None, [f"{text[:fits]}…" if fits < len(text) else text])
            return
        gap = max(text.rfind(each, fits // 2, fits) for each in " -,") + 1 or fits
        yield text[:gap].rstrip()
        text = text[gap:].lstrip()
