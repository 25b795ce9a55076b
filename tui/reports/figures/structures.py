"""A structure, as RDKit draws it."""

import re
from xml.etree import ElementTree

from engine.errors import InputError
from tui.reports.figures.scene import Lines, Point, Scene, Text

_MAGNIFIED = 4
"""RDKit rounds to whole pixels."""
_BOND, _LETTERS = 17, 9
_NUMBER = r"-?\d+(?:\.\d+)?"


def draw_structure(scene: Scene, smiles: str, height: float) -> bool:
    """In the middle of the scene's width. False if it is no structure."""
    from rdkit import rdBase
    from rdkit.Chem.Draw import rdMolDraw2D

    from engine.chemistry import parse_structure

    size = int(scene.width * _MAGNIFIED), int(height * _MAGNIFIED)
    drawer = rdMolDraw2D.MolDraw2DSVG(*size, -1, -1, True)  # letters as text, not as outlines
    wanted = {"clearBackground": False, "fixedBondLength": _BOND * _MAGNIFIED / 1.5}
    wanted |= {"maxFontSize": _LETTERS * _MAGNIFIED, "minFontSize": 5 * _MAGNIFIED}
    for name, value in (wanted | {"baseFontSize": 0.8, "additionalAtomLabelPadding": 0.1}).items():
        setattr(drawer.drawOptions(), name, value)
    drawer.drawOptions().useBWAtomPalette()
    try:
        with rdBase.BlockLogs():
            drawer.DrawMolecule(parse_structure(smiles).mol)
    except InputError, ValueError, RuntimeError:
        return False
    drawer.FinishDrawing()

    def point(x: str, y: str) -> Point:
        return float(x) / _MAGNIFIED, scene.height + float(y) / _MAGNIFIED

    bonds: list[list[Point]] = []
    wedges: list[list[Point]] = []
    for element in ElementTree.fromstring(drawer.GetDrawingText().partition("?>")[2].strip()):
        style = dict(re.findall(r"([\w-]+):([^;]+)", element.get("style", "")))
        if element.tag.endswith("path"):
            path = [
                point(*at) for at in re.findall(f"({_NUMBER}),({_NUMBER})", element.get("d", ""))
            ]
            (bonds if style.get("fill") == "none" else wedges).append(path)
        elif element.tag.endswith("text") and element.text:
            at = point(element.attrib["x"], element.attrib["y"])
            letters = float(style["font-size"].removesuffix("px")) / _MAGNIFIED
            scene.texts.append(Text(*at, element.text, letters))
    scene.lines += [Lines(bonds, width=0.7), Lines(wedges, width=0.3, is_filled=True)]
    scene.height += height
    return True
