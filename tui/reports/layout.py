"""Small pieces of layout that the printouts share."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from unicodedata import combining, east_asian_width

SCREEN_WIDTH = 80
PRINTER_WIDTH = 132


def in_rows[T](items: Sequence[T], per_row: int) -> Iterator[Sequence[T]]:
    return (items[at : at + per_row] for at in range(0, len(items), per_row))


def one_line(text: str) -> str:
    return " ".join(text.split())


def clipped(text: str | None, width: int) -> str:
    text = one_line(text or "")
    return text if len(text) <= width else text[: width - 1] + "…"


def three_figures(number: float) -> str:
    """
    >>> three_figures(21_540_000), three_figures(999.7), three_figures(0.25)
    ('21.5M', '1K', '0.25')
    """
    number = float(f"{number:.3g}")
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "K")):
        if abs(number) >= size:
            return f"{number / size:g}{letter}"
    return f"{number:g}"


def wrapped(text: str, width: int = SCREEN_WIDTH - 2, indent: str = "") -> list[str]:
    return textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False) or [""]


def packed(pieces: Iterable[str], width: int) -> list[str]:
    """Lines that break between pieces where they can."""
    lines: list[str] = []
    for piece in map(one_line, pieces):
        if lines and len(lines[-1]) + 1 + len(piece) <= width:
            lines[-1] += f" {piece}"
        else:
            lines += wrapped(piece, width)
    return lines


def in_bands(labels: Sequence[str], items: Sequence[Sequence[object]], per_band: int) -> list[str]:
    """Each item is a column under the labels, and so many stand side by side.

    >>> in_bands(("M/Z", "INT"), [(45, 531), (31, 1000)], 2)
    ['M/Z   45   31', 'INT  531 1000']
    """
    return [
        f"{label}" + "".join(f"{cell:>5}" for cell in cells)
        for band in in_rows(items, per_band)
        for label, *cells in zip(labels, *band, strict=True)
    ]


def and_more(count: int, most: int | None) -> list[str]:
    """The line that follows a list which was cut to its `most` first items, if it was."""
    return [f"AND {count - most:,} MORE"] if most and count > most else []


def holding(notes: Mapping[str, object]) -> list[str]:
    """Of notes, each with its condition, those whose condition holds."""
    return [note for note, holds in notes.items() if holds]


def hanging(label: str, lines: Iterable[str]) -> list[str]:
    """The label before the first line, and as much space before the others."""
    return [
        f"{' ' * len(label) if number else label}{line}".rstrip()
        for number, line in enumerate(list(lines) or [""])
    ]


def columns_of(text: str) -> int:
    """How many it takes on a terminal, where a Japanese letter takes two."""
    return sum(0 if combining(each) else 1 + (east_asian_width(each) in "WF") for each in text)


def in_columns(text: str, columns: int) -> str:
    """Cut or padded to just so many columns.

    >>> in_columns("試料 1", 3), in_columns("A", 3)
    ('試 ', 'A  ')
    """
    kept = text[: sum(end <= columns for end in accumulate(map(columns_of, text)))]
    return kept + " " * (columns - columns_of(kept))
