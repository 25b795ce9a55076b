"""Figures, from the command line and from pictures."""

import re
import struct
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.problems import MslsWarning
from tests.runs import run_of, write_andi
from tests.samples import ANTHRACENE, ETHANOL, LABORATORIES, peak_lists
from tui.reports.figures import write_figure
from tui.reports.figures.labels import spread
from tui.reports.figures.writing import scene_of
from tui.reports.pictures import Curve, CurvePicture, SpectrumPicture, Sticks, StructurePicture

NASTY = r"<script>alert(1)</script> & $x$ $\frac{$ [b]"


def texts(path):
    """Each text with its y, from the top."""
    found = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [each.text for each in sorted(found, key=lambda each: float(each.get("y")))]


@pytest.fixture
def plot(msls, starter, tmp_path):
    def call(*arguments):
        ran = msls("plot", *arguments, "-o", tmp_path / "x.svg", "--library", starter)
        assert ran.status == 0, ran.err
        return texts(tmp_path / "x.svg")

    return call


@pytest.mark.parametrize(
    "naming",
    [
        ("ethanol", "anthracene"),
        (ETHANOL, "120-12-7"),
        ("--key", ETHANOL, "--key", ANTHRACENE),
        ("--name", "ethanol", "--name", "anthracene"),
        ("ethanol", "--cas", "120-12-7"),
    ],
)
def test_two_records_are_head_to_tail_however_they_are_named(plot, naming):
    found = plot(*naming)
    order = [found.index(each) for each in ("ETHANOL", "31", "178", "ANTHRACENE", "m/z")]
    assert order == sorted(order)
    assert found.count("m/z") == 1


def test_apart_and_with_structures(plot):
    found = plot("ethanol", "anthracene", "--apart", "--structures")
    assert found.count("m/z") == 2
    assert {"O", "H"} <= set(found)


def test_files_need_no_library_and_names_stay_text(msls, file_of, tmp_path):
    file = file_of(f"Name: {NASTY}\nNum Peaks: 2\n43 999\n58 300\n", "a.msp")
    for ending, start in (("svg", b"<?xml"), ("PDF", b"%PDF"), ("png", b"\x89PNG")):
        path = tmp_path / f"x.{ending}"
        ran = msls("plot", file, "-o", path, "--title", "$a_$", "--library", tmp_path / "none")
        assert (ran.status, ran.err) == (0, "")
        assert path.read_bytes().startswith(start)
    assert texts(tmp_path / "x.svg")[:2] == ["$a_$", NASTY]
    assert struct.unpack(">I", (tmp_path / "x.png").read_bytes()[16:20]) == (7 * 300,)
    assert b"/Type3" not in (tmp_path / "x.PDF").read_bytes()


def test_a_run_has_the_times_of_its_peaks(plot, tmp_path):
    run = write_andi(tmp_path / "a.cdf", run_of(("ETHANOL", 0.5), ("ANTHRACENE", 1.5)))
    assert {"0.50", "1.50"} <= set(plot(run))
    for narrowed in (plot(run, "--ion", 178), plot(run, "--time", "1-")):
        assert "1.50" in narrowed
        assert "0.50" not in narrowed


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (("ethanol", "-o", "x.jpg"), 1, ".svg, .pdf or .png"),
        (("-o", "x.svg"), 2, "name a file"),
        (("missing.msp", "-o", "x.svg"), 1, "there is no file 'missing.msp'"),
        (("antracene", "-o", "x.svg"), 1, "ANTHRACENE"),
        (("--mw", "9000", "-o", "x.svg"), 1, "no record matches"),
        ((LABORATORIES, "-o", "x.svg"), 1, "more than the 12 spectra"),
        (("ethanol", "--ion", "31", "-o", "x.svg"), 2, "are for runs"),
        (("empty.txt", "ethanol", "-o", "x.svg"), 1, "was not written"),
    ],
)
def test_refusals_leave_no_file(msls, file_of, tmp_path, monkeypatch, arguments, status, said):
    monkeypatch.chdir(file_of("", "empty.txt").parent)
    ran = msls("plot", *arguments)
    assert ran.status == status
    assert said in ran.err
    assert not list(tmp_path.glob("x.*"))


def test_odd_pictures_are_written_from_another_thread(tmp_path):
    nothing, one = np.array([]), np.array([1.0])
    pictures = [
        SpectrumPicture((Sticks("\x1b[2J\uffff" * 200, {}),)),
        CurvePicture((Curve("empty", nothing, nothing), Curve("one", one, -one)), [1], 1),
        StructurePicture("C[C@H](N)C(=O)[O-]"),
        StructurePicture("no structure"),
    ]
    with ThreadPoolExecutor() as pool:
        pool.submit(write_figure, pictures, tmp_path / "x.svg").result()
        pool.submit(write_figure, pictures[1:], tmp_path / "x.pdf").result()
    assert "'no structure' cannot be drawn." in texts(tmp_path / "x.svg")
    assert (tmp_path / "x.pdf").read_bytes().startswith(b"%PDF")
    assert "matplotlib.pyplot" not in sys.modules


def test_a_letter_that_no_font_has_is_reported(tmp_path):
    with pytest.warns(MslsWarning, match="no font"):
        write_figure([StructurePicture("CC", "\U0010fabc")], tmp_path / "x.pdf")


@given(peak_lists, peak_lists)
def test_labels_touch_neither_each_other_nor_a_peak(above, below):
    above, below = ({mz: 1000 * i / max(p.values()) for mz, i in p.items()} for p in (above, below))
    scene = scene_of([SpectrumPicture((Sticks("", above),), (Sticks("", below, "reference"),))])
    axis = max(y for lines in scene.lines for path in lines.paths for _, y in path)
    labels = [
        t
        for t in scene.texts
        if re.fullmatch(r"\d+", t.text) and t.anchor == "middle" and t.y < axis
    ]
    # A digit of DejaVu Sans, the widest font used, is 0.636 em wide and 0.73 em tall.
    boxes = [
        (t.x, 0.318 * t.size * len(t.text), t.y - 0.365 * t.size, 0.365 * t.size) for t in labels
    ]
    sticks = [
        (x, 0, (foot + tip) / 2, abs(foot - tip) / 2)
        for lines in scene.lines[:2]
        for (x, foot), (_, tip) in lines.paths
    ]
    assert {above.get(int(t.text)) for t in labels} & {1000}
    for a, b in [*combinations(boxes, 2), *((box, stick) for box in boxes for stick in sticks)]:
        assert abs(a[0] - b[0]) >= a[1] + b[1] or abs(a[2] - b[2]) >= a[3] + b[3]


@given(st.lists(st.floats(0, 400), max_size=20))
def test_numbers_are_spread_in_order_and_within_the_frame(wanted):
    places = spread(sorted(wanted), 20, 0, 400)
    assert len(places) == len(wanted)
    assert all(0 <= each <= 400 + 1e-9 for each in places)
    assert (np.diff(places) >= 20 - 1e-9).all()
