"""Structures in characters. What is drawn is read back from the dots."""

import random
import re

import numpy as np
import pytest
from scipy import ndimage

from engine.chemistry.depiction import depict
from tui.reports.structure_drawing import draw_structure

SIZES = [(24, 8), (36, 12), (60, 20)]
CHOLESTEROL = "CC(C)CCCC(C)C1CCC2C1(CCC3C2CC=C4C3(CCC(C4)O)C)C"
# The dots of a braille cell, by the bits that Unicode gives them.
DOTS = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (3, 0), (3, 1)]


def dots(lines):
    return np.array(
        [
            (4 * row + y, 2 * column + x)
            for row, line in enumerate(lines)
            for column, cell in enumerate(line)
            for bit, (y, x) in enumerate(DOTS)
            if "⠀" <= cell <= "⣿" and ord(cell) >> bit & 1
        ]
    )


def picture(lines):
    image = np.zeros((4 * len(lines) + 2, 2 * max(map(len, lines)) + 2), bool)
    image[tuple(dots(lines).T + 1)] = True
    return image


def labels(smiles, size=(36, 12)):
    return sorted(re.findall(r"[!-~]+", " ".join(draw_structure(smiles, *size))))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(
    ("smiles", "degrees"), [("Cc1ccccc1C", 60), ("Cc1cccc(C)c1", 120), ("Cc1ccc(C)cc1", 180)]
)
def test_the_methyls_of_a_xylene_stand_at_their_angle(size, smiles, degrees):
    image = picture(draw_structure(smiles, *size))
    centre = ndimage.center_of_mass(ndimage.binary_opening(ndimage.binary_fill_holes(image)))
    around = (np.argwhere(image) - centre) @ [1j, 1]
    outer = around[abs(around) > 0.85 * abs(around).max()]
    assert np.abs(np.angle(outer / outer[0], deg=True)).max() == pytest.approx(degrees, abs=10)


@pytest.mark.parametrize("size", SIZES)
def test_methylnaphthalenes_have_two_closed_rings_and_differ_in_reach(size):
    def reach(smiles):
        image = picture(draw_structure(smiles, *size))
        areas = np.sort(np.bincount(ndimage.label(~image)[0].ravel())[2:])
        assert (areas > 20).sum() == 2
        points = np.argwhere(image) @ [1j, 1]
        return abs(points[:, None] - points).max() / np.sqrt(areas[-1])

    assert reach("Cc1ccc2ccccc2c1") > 1.05 * reach("Cc1cccc2ccccc12")


def test_labels_and_multiple_bonds():
    assert labels("Nc1ccc(Cl)cc1") in (["Cl", "NH2"], ["Cl", "H2N"])
    assert labels("[2H]C(Cl)(Cl)Cl") == ["Cl", "Cl", "Cl", "D"]
    assert labels("O") == ["H2O"]
    assert labels("C" * 20) == ["CH3(CH2)18CH3"]
    assert {"C15H31", "H31C15"} & set(labels("CCCCCCCCCCCCCCCC(=O)OC", (24, 8)))
    strokes = [
        ndimage.label(picture(draw_structure(each, 24, 8)), np.ones((3, 3)))[1]
        for each in ("CC", "C=C", "C#C")
    ]
    assert strokes == [1, 2, 3]


@pytest.mark.parametrize("condensed", [False, True])
@pytest.mark.parametrize(("mark", "span"), [("\\", 2), ("/", 7**0.5)])
def test_cis_and_trans_are_kept(condensed, mark, span):
    drawn = depict(f"CCCCCCCC/C=C{mark}CCCCCCCC", condensed)
    (double,) = (set(bond.ends) for bond in drawn.bonds if bond.order == 2)
    a, b = {end for bond in drawn.bonds if double & set(bond.ends) for end in bond.ends} - double
    assert abs(drawn.atoms[a].at - drawn.atoms[b].at) == pytest.approx(span, abs=0.05)


def test_what_cannot_be_drawn_is_said():
    assert draw_structure(CHOLESTEROL, 24, 4) == ["Too large to draw here."]
    assert draw_structure("not a structure", 40, 8) == ["The structure cannot be read."]
    assert draw_structure("", 40, 8) == ["No structure is known."]


def test_anything_stays_within_its_box():
    chance = random.Random(14)
    pieces = ["C", "C", "O", "N", "C(=O)", "c1ccccc1", "[Si](C)(C)", "C#C", "C(Cl)", "[Na+].", "("]
    for _ in range(100):
        smiles = "".join(chance.choices(pieces, k=chance.randint(1, 8)))
        width, height = chance.randint(0, 60), chance.randint(0, 20)
        lines = draw_structure(smiles, width, height)
        assert len(lines) <= height and all(len(line) <= width for line in lines), smiles
