"""A scene as PDF or PNG, by matplotlib. There is no pyplot here, so any thread may call it."""

import io
import warnings

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from engine.problems import MslsWarning
from tui.reports.figures.scene import FONTS, Scene

_POINTS_AN_INCH = 72
_DOTS_AN_INCH = 300
_ALIGNED = {"start": "left", "middle": "center", "end": "right"}


def painted(scene: Scene, ending: str) -> bytes:
    families, missing = _fonts_for({letter for each in scene.texts for letter in each.text})
    if missing:
        warnings.warn(
            f"no font on this computer has {' '.join(sorted(missing)[:10])}, so the figure has ? "
            "instead; SVG keeps every letter",
            MslsWarning,
            stacklevel=2,
        )
    replaced = dict.fromkeys(map(ord, missing), "?")
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a user's own settings could crop the figure, or turn on TeX
        matplotlib.rcParams["pdf.fonttype"] = 42  # journals refuse Type 3 fonts
        figure = Figure((scene.width / _POINTS_AN_INCH, scene.height / _POINTS_AN_INCH))
        sheet = Affine2D().scale(1 / scene.width, -1 / scene.height).translate(0, 1)
        to_figure = sheet + figure.transFigure
        for lines in scene.lines:
            if paths := [Path(each) for each in lines.paths if each]:
                patch = PathPatch(
                    Path.make_compound_path(*paths),
                    transform=to_figure,
                    color=lines.colour,
                    fill=lines.is_filled,
                    linewidth=lines.width,
                    linestyle=":" if lines.is_dotted else "-",
                    joinstyle="round",
                    snap=False,
                )
                figure.add_artist(patch)
        for text in scene.texts:
            figure.text(
                text.x,
                text.y,
                text.text.translate(replaced),
                transform=to_figure,
                parse_math=False,
                family=families,
                size=text.size,
                style="italic" if text.is_italic else "normal",
                color=text.colour,
                horizontalalignment=_ALIGNED[text.anchor],
                rotation=0 if text.is_upright else 90,
                rotation_mode="anchor",
            )
        file = io.BytesIO()
        figure.savefig(file, format=ending, dpi=_DOTS_AN_INCH)
    return file.getvalue()


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """The usual font, then any that have the letters which it lacks; and the letters left over."""
    installed = {
        each.name
        for each in fontManager.ttflist
        if (each.style, each.weight) == ("normal", 400) and "Last Resort" not in each.name
    }
    families = []
    for family in [*(each for each in FONTS if each in installed), *sorted(installed)]:
        font = get_font(findfont(FontProperties(family=[family])))
        if found := {each for each in letters if font.get_char_index(ord(each))}:
            families.append(family)
            letters = letters - found
        if not letters:
            break
    return families, letters
