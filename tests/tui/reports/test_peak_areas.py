"""Reports show how each peak was integrated."""

import re
from pathlib import Path

import numpy as np
import pytest

from engine.runs import Elution
from tests.runs import STRANGE
from tui.reports.figures.chromatograms import draw_curves
from tui.reports.figures.scene import COLOURS, Scene, pale
from tui.reports.peak_areas import area_picture, ceiling_for, with_area
from tui.reports.pictures import Curve, CurvePicture

SHADE = pale(COLOURS["reference"])
TIMES = np.array([1, 1.1, 1.2])
HALF = Elution(TIMES, np.array([20.0, 100, 20]), np.full(3, 20.0), np.array([0.0, 40, 0]))


def test_the_share_is_shaded_from_the_baseline_between_the_limits():
    scene = Scene()
    draw_curves(scene, area_picture(HALF), 100, {})
    (shaded,) = (each.paths[0] for each in scene.lines if each.colour == SHADE)
    (limits,) = (each.paths for each in scene.lines if each.is_dotted)
    xs, ys = np.array(shaded).T
    bottom = limits[0][1][1]
    assert [each[0][0] for each in limits] == pytest.approx([xs.min(), xs.max()])
    assert (bottom - ys).tolist() == pytest.approx([20, 60, 20, 20, 20, 20])
    (baseline,) = (
        e.paths[0]
        for e in scene.lines
        if e.colour == COLOURS["axis"] and e.paths and not e.is_dotted
    )
    assert [bottom - y for _, y in baseline] == pytest.approx([20] * 3)


def test_a_tall_neighbour_does_not_flatten_the_peak():
    trace = Curve("", np.append(TIMES, 1.3), np.append(HALF.signal, 9000))
    assert ceiling_for(with_area(CurvePicture((trace,)), HALF)) == 200


@pytest.mark.parametrize(
    ("job", "cards"),
    [(("run",), 2), (("run", "--by-samples"), 2), (("screen", "--targets", "t.csv"), 1)],
)
def test_every_card_has_its_area_when_the_run_has_gone(msls, write_run, job, cards):
    run = write_run("a.cdf", ("ANTHRACENE", 0.5), (STRANGE, 1))
    Path("t.csv").write_text("name,rt_min\nanthracene,0.5\n")
    assert msls(*job, run, "--save", "a.msls").status == 0
    Path(run).unlink()
    assert msls("open", "a.msls", "--report", "a.html").status == 0
    articles = re.findall("<article.*?</article>", Path("a.html").read_text("utf-8"), re.DOTALL)
    assert [each.count(f'fill="{SHADE}"') for each in articles] == [1] * cards
