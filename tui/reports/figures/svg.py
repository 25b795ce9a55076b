"""A scene as light SVG: one path for all lines of a kind, and text that can be edited."""

from collections.abc import Sequence
from html import escape
from itertools import pairwise

from tui.reports.figures.scene import FONTS, INK, SMALL, Lines, Point, Scene, Text

_NOT_IN_XML = {0xFFFE: "\ufffd", 0xFFFF: "\ufffd"}


def svg_of(scene: Scene) -> str:
    width, height = f"{scene.width:g}", f"{scene.height:.0f}"
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" ',
            f'viewBox="0 0 {width} {height}" font-family="{", ".join(FONTS)}, sans-serif" ',
            f'font-size="{SMALL:g}" stroke-linejoin="round">',
            *(_lines(each) for each in scene.lines if each.paths),
            *map(_text, scene.texts),
            "</svg>",
        ]
    )


def _lines(lines: Lines) -> str:
    return (
        f'<path d="{"".join(map(_path, lines.paths))}" stroke="{lines.colour}" '
        f'stroke-width="{lines.width:.2g}" fill="{lines.colour if lines.is_filled else "none"}"'
        + (' stroke-dasharray="1 1.5"' if lines.is_dotted else "")
        + "/>"
    )


def _path(points: Sequence[Point]) -> str:
    """In steps, which are short to write. They are rounded first, so that no error adds up."""
    tenths = [(round(x * 10), round(y * 10)) for x, y in points]
    steps = ((x - x0, y - y0) for (x0, y0), (x, y) in pairwise(tenths))
    return "".join(f"M{x / 10:g} {y / 10:g}" for x, y in tenths[:1]) + "".join(
        f"l{x / 10:g} {y / 10:g}" if x else f"v{y / 10:g}" for x, y in steps
    )


def _text(text: Text) -> str:
    x, y = f"{text.x:.1f}", f"{text.y:.1f}"
    return (
        f'<text x="{x}" y="{y}"'
        + (f' font-size="{text.size:.3g}"' if text.size != SMALL else "")
        + (f' text-anchor="{text.anchor}"' if text.anchor != "start" else "")
        + (f' fill="{text.colour}"' if text.colour != INK else "")
        + (' font-style="italic"' if text.is_italic else "")
        + (f' transform="rotate(-90 {x} {y})"' if not text.is_upright else "")
        + f">{escape(text.text.translate(_NOT_IN_XML))}</text>"
    )
