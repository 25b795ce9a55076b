"""Pictures, one under another, as a file."""

from collections.abc import Sequence
from pathlib import Path

from engine.errors import InputError, quoted
from engine.io import whole_file
from tui.reports.figures.axes import LEFT
from tui.reports.figures.chromatograms import draw_curves
from tui.reports.figures.scene import COLOURS, SMALL, Scene
from tui.reports.figures.spectra import draw_spectrum, mass_range
from tui.reports.figures.structures import draw_structure
from tui.reports.figures.svg import svg_of
from tui.reports.pictures import CurvePicture, Picture, SpectrumPicture

FIGURE_ENDINGS = (".svg", ".pdf", ".png")
MOST_PICTURES = 24


def check_figure_ending(path: Path) -> None:
    """For refusing before the work is done."""
    if path.suffix.lower() not in FIGURE_ENDINGS:
        raise InputError(f"cannot write {path}: a figure's name ends in .svg, .pdf or .png")


def write_figure(pictures: Sequence[Picture], path: str | Path, title: str = "") -> None:
    """In the format that the ending names."""
    path = Path(path)
    check_figure_ending(path)
    scene, ending = scene_of(pictures, title), path.suffix.lower()[1:]
    if ending == "svg":
        content = f'<?xml version="1.0" encoding="UTF-8"?>\n{svg_of(scene)}\n'.encode()
    else:
        from tui.reports.figures.painting import painted

        content = painted(scene, ending)
    with whole_file(path) as file:
        file.write(content)


def scene_of(pictures: Sequence[Picture], title: str = "") -> Scene:
    """Spectra share their axis of m/z, so that they can be compared."""
    if not 0 < len(pictures) <= MOST_PICTURES:
        raise InputError(f"a figure holds 1 to {MOST_PICTURES} plots, not {len(pictures):,}")
    scene = Scene(height=4)
    scene.write(title, LEFT + 4, size=10)
    masses = mass_range([each for each in pictures if isinstance(each, SpectrumPicture)])
    for picture in pictures:
        scene.height += 4
        if isinstance(picture, SpectrumPicture):
            draw_spectrum(scene, picture, 90 if picture.below else 120, masses)
            if any(each.unmatched for each in (*picture.above, *picture.below)):
                scene.write(
                    "Peaks that the other side lacks, or has far weaker",
                    LEFT + 4,
                    COLOURS["unmatched"],
                    SMALL,
                )
        elif isinstance(picture, CurvePicture):
            draw_curves(scene, picture, 140)
        else:
            scene.write(picture.label, LEFT + 4)
            if not draw_structure(scene, picture.smiles, 110):
                scene.write(f"{quoted(picture.smiles)} cannot be drawn.", LEFT + 4)
    return scene
