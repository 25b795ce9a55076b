"""A structure in characters: bonds as braille dots, and atoms other than carbon as text.

A cell is twice as tall as it is wide and holds 2 by 4 dots, so the dots lie on a square grid.
Points are complex numbers, counted in dots, with y downwards.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from tui.reports.layout import clipped, wrapped

if TYPE_CHECKING:
    from engine.chemistry import Bond, Depiction

_DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_BOND_LENGTHS = (14, 12, 10, 9, 8, 7, 6, 5)
_CLEAR_BOND = 7
"""With shorter bonds than this, end groups are written as text if that lengthens them."""
_TURNS = 12

Cell = tuple[int, int]


@dataclass(frozen=True)
class _Drawing:
    lines: list[str]
    bond_length: int


def draw_structure(smiles: str, width: int, height: int) -> list[str]:
    """At most `height` lines of at most `width` cells; words, if it cannot be drawn in them."""
    return list(_draw(smiles, width, height)) if width > 0 and height > 0 else []


@lru_cache(maxsize=256)
def _draw(smiles: str, width: int, height: int) -> list[str]:
    from engine.chemistry import depict

    if not smiles or not (whole := depict(smiles)):
        words = "The structure cannot be read." if smiles else "No structure is known."
        return _in_words(words, width, height)
    drawing = _largest(whole, width, height)
    if not drawing or drawing.bond_length < _CLEAR_BOND:
        condensed = depict(smiles, condensed=True)
        other = _largest(condensed, width, height) if condensed and condensed != whole else None
        if other and (not drawing or other.bond_length > drawing.bond_length):
            drawing = other
    return drawing.lines if drawing else _in_words("Too large to draw here.", width, height)


def _in_words(words: str, width: int, height: int) -> list[str]:
    lines = wrapped(words, width)
    return lines if len(lines) <= height else [clipped(words, width)]


def _largest(depiction: Depiction, width: int, height: int) -> _Drawing | None:
    if not depiction.atoms:
        return None
    turns = _turns(depiction)
    for length in _BOND_LENGTHS:
        for turn in turns:
            if lines := _fitted(depiction, turn * length, width, height):
                return _Drawing(lines, length)
    return None


def _turns(depiction: Depiction) -> list[complex]:
    """Those that keep most bonds at multiples of 30°, the flattest first."""
    points = [atom.at for atom in depiction.atoms]
    along = [points[bond.ends[0]] - points[bond.ends[1]] for bond in depiction.bonds]
    askew = cmath.phase(sum((each / abs(each)) ** _TURNS for each in along if each)) / _TURNS
    turns = [cmath.rect(1, step * math.tau / _TURNS - askew) for step in range(_TURNS)]

    def tallness(turn: complex) -> tuple[float, int]:
        ys = [(point * turn).imag for point in points]
        # Upright bonds, as in the usual hexagon, are drawn more cleanly than level ones.
        level = sum(abs((each * turn).imag) < 0.1 for each in along)
        return round(max(ys) - min(ys) + 0.3 * level, 1), level

    return sorted(turns, key=tallness)


def _fitted(depiction: Depiction, scale: complex, width: int, height: int) -> list[str] | None:
    points = [atom.at * scale for atom in depiction.atoms]
    corner = complex(min(p.real for p in points), min(p.imag for p in points))
    if any((p - corner).real > 2 * width or (p - corner).imag > 4 * height for p in points):
        return None
    # Labels sit on whole cells. The shift that moves them least bends their bonds least.
    labelled = [p for p, atom in zip(points, depiction.atoms, strict=True) if atom.label]
    shifts = [complex(x, y) - corner for y in range(4) for x in range(2)]
    shifts.sort(key=lambda shift: sum(abs(_centre(p + shift) - p - shift) ** 2 for p in labelled))
    for shift in shifts[:4]:
        lines = _lines(depiction, scale, shift)
        if lines and len(lines) <= height and max(map(len, lines)) <= width:
            return lines
    return None


def _whole(point: complex) -> Cell:
    return math.floor(point.real + 0.501), math.floor(point.imag + 0.501)


def _cell(point: complex) -> Cell:
    x, y = _whole(point)
    return x // 2, y // 4


def _centre(point: complex) -> complex:
    column, row = _cell(point)
    return complex(2 * column + 0.5, 4 * row + 1.5)


def _lines(depiction: Depiction, scale: complex, shift: complex) -> list[str] | None:
    """None where labels would run together, or hide a part of the skeleton."""
    labelled = [bool(atom.label) for atom in depiction.atoms]
    points = [atom.at * scale + shift for atom in depiction.atoms]
    points = [
        _centre(p) if is_text else complex(*_whole(p))
        for p, is_text in zip(points, labelled, strict=True)
    ]
    text: dict[Cell, str] = {}
    owners: dict[Cell, int] = {}
    for number in filter(labelled.__getitem__, range(len(points))):
        label = _placed_label(depiction, points, number)
        if any((column + step, row) in text for column, row in label for step in (-1, 0, 1)):
            return None
        text |= label
        owners |= dict.fromkeys(label, number)

    bits: dict[Cell, int] = {}
    for bond in depiction.bonds:
        centre = None if bond.ring_centre is None else bond.ring_centre * scale + shift
        strokes = [_dots(*ends) for ends in _strokes(depiction, bond, points, centre)]
        dots = {dot for stroke in strokes for dot in stroke}
        shown = [(x, y) for x, y in dots if (x // 2, y // 4) not in text]
        under = [owners[x // 2, y // 4] for x, y in dots.difference(shown)]
        is_whole = len(shown) > 1 and not any(set(each).isdisjoint(shown) for each in strokes)
        if not is_whole or sum(owner not in bond.ends for owner in under) > 1:
            return None
        for x, y in shown:
            bits[x // 2, y // 4] = bits.get((x // 2, y // 4), 0) | _DOT_BITS[y % 4][x % 2]
    cells = {cell: chr(0x2800 + each) for cell, each in bits.items()} | text
    columns, rows = (range(min(axis), max(axis) + 1) for axis in zip(*cells, strict=True))
    return ["".join(cells.get((column, row), " ") for column in columns).rstrip() for row in rows]


def _neighbours(depiction: Depiction, atom: int) -> list[int]:
    return [sum(bond.ends) - atom for bond in depiction.bonds if atom in bond.ends]


def _placed_label(depiction: Depiction, points: list[complex], number: int) -> dict[Cell, str]:
    """With the bonded atom's own letters on its point, and the rest away from its bonds."""
    atom, (column, row) = depiction.atoms[number], _cell(points[number])
    pull = sum((points[other] - points[number]).real for other in _neighbours(depiction, number))
    label = atom.leftwards if pull > 1.5 else atom.label
    start = column - len(label) + 1 if pull > 1.5 else column
    return {(start + at, row): letter for at, letter in enumerate(label)}


def _strokes(
    depiction: Depiction, bond: Bond, points: list[complex], centre: complex | None
) -> Iterator[tuple[complex, complex]]:
    a, b = (points[end] for end in bond.ends)
    a, b = _straightened(a, b), _straightened(b, a)
    if abs(b - a) < 1:
        return
    along = (b - a) / abs(b - a)
    across = along * 1j
    # Parallel lines look alike only when they are a whole number of dots apart.
    gap = 3 if abs(b - a) > 11 else 2
    step = 1j * math.copysign(1, across.imag) if abs(across.imag) > 0.7 else _sign(across.real)
    beside = [[n for n in _neighbours(depiction, end) if n not in bond.ends] for end in bond.ends]
    if bond.order > 1:  # or a line beside the letter's cell would run on past it
        clear = along * min(2, abs(b - a) / 5)
        first, second = (bool(depiction.atoms[end].label) for end in bond.ends)
        a, b = a + clear * first, b - clear * second
    if bond.order == 1:
        yield a, b
    elif bond.order == 3:
        yield from ((a + side * step, b + side * step) for side in (-2, 0, 2))
    elif centre is None and not all(beside):
        yield from ((a + side * step, b + side * step) for side in (-1, 1))
    else:
        inside = points[beside[0][0]] if centre is None else centre
        side = _sign(((inside - a) / across).real)
        offset, trim = side * gap * across, along * gap * 0.65
        yield a, b
        yield a + offset + trim, b + offset - trim


def _straightened(end: complex, other: complex) -> complex:
    """An end at a label gives way, so that a bond that is all but level or upright has no kink."""
    if end.real.is_integer():  # a corner: the centres of cells lie between dots
        return end
    return complex(
        other.real if abs(end.real - other.real) < 1 else end.real,
        other.imag if abs(end.imag - other.imag) < 2 else end.imag,
    )


def _sign(value: float) -> complex:
    return math.copysign(1, value)


def _dots(a: complex, b: complex) -> list[Cell]:
    a, b = (complex(*_whole(end)) for end in (a, b))
    steps = int(max(abs((b - a).real), abs((b - a).imag), 1))
    return [_whole(a + (b - a) * step / steps) for step in range(steps + 1)]
