"""Correcting targets in plain lines. The runs are simulated, with heights as their amounts."""

import csv
from pathlib import Path

import numpy as np
import pytest

from tests.samples import flat

TARGET, STANDARD = "ANTHRACENE", "DIMETHYL ADIPATE"
HEIGHTS = {"low.cdf": 1, "middle.cdf": 2, "high.cdf": 3}
CURVES = "--calibration", "levels.csv"


@pytest.fixture(autouse=True)
def day(write_run):
    """The highest standard was made up at 3 in place of 4."""
    for name, height in HEIGHTS.items():
        write_run(name, (STANDARD, 0.5), (TARGET, 1, height * 1e5))
    write_run("sample.cdf", (STANDARD, 0.5), (TARGET, 1, 1.5e5), (TARGET, 1.5, 3e5))
    Path("list.csv").write_text(
        f"name,rt_min,internal_standard\n{STANDARD},0.5,\n{TARGET},1,{STANDARD}\n"
    )
    Path("levels.csv").write_text(f"file,{TARGET}\nlow.cdf,1\nmiddle.cdf,2\nhigh.cdf,4\n")


@pytest.fixture
def correct(talk):
    def call(*lines, file="sample.cdf", then=()):
        return talk(10, 2, 1, "list.csv", 8, "levels.csv", "", "n", 3, file, 15, *lines, "q", *then)

    return call


@pytest.fixture
def screened(msls):
    def call(*options):
        ran = msls("screen", "sample.cdf", "--targets=list.csv", *CURVES, *options, "--format=json")
        assert ran.status == 0, ran.err
        return ran.json

    return call


def read_from(amounts, heights, height):
    slope, intercept = np.polyfit(amounts, heights, 1)
    return (height - intercept) / slope


AUTOMATIC = read_from([1, 2, 4], [1, 2, 3], 1.5)


@pytest.mark.parametrize(
    ("lines", "change", "height"),
    [
        (["g 2", "l 1.0-1.1"], "limits moved", 0.75),
        (["g 2", "l 0.9-0.99", "l 0.9-1.0"], "limits moved", 0.75),
        (["g 2", "t 1.51"], "other peak", 3),
        (["g 2", "l 1.4-1.6"], "limits moved", 3),
        (["g 2", "n", "l 0.9-1.1 : 0.7-0.8"], "not detected", 1.5),
        (["l 0.5-0.6"], "internal standard corrected", 3),
    ],
)
def test_the_amount_follows_a_correction(correct, screened, lines, change, height):
    correct(*lines)
    _, target = screened()
    assert target["amount"] == pytest.approx(read_from([1, 2, 4], [1, 2, 3], height), abs=0.04)
    assert target["manual"][0] == change and target["grade"] == "V"
    assert target["automatic_amount"] == pytest.approx(AUTOMATIC, abs=0.02)
    unreviewed = screened("--no-review")[1]
    assert (unreviewed["amount"], unreviewed["manual"]) == (target["automatic_amount"], [])


def test_not_detected_is_marked_everywhere_and_can_be_undone(correct, screened, msls):
    before = screened()
    correct("g 2", "n")
    _, target = screened()
    assert (target["result"], target["amount"], target["manual"]) == (
        "not detected",
        None,
        ["not detected"],
    )
    assert target["automatic_area"] == before[1]["area"]
    job = "screen", "sample.cdf", "low.cdf", "--targets=list.csv", *CURVES
    printed = flat(msls(*job, "--report", "r.html").out)
    words = f"manual (not detected); automatically {before[1]['amount']:.4g}"
    assert words in printed and words in Path("r.html").read_text("utf-8")
    assert f") M[{before[1]['amount']:.4g}]" in printed.partition("ANTHRACENE ND (<")[2][:20]
    msls(*job, "--by-samples", "-o", "t.csv")
    with Path("t.csv").open(encoding="utf-8-sig") as file:
        assert "M[" in list(csv.DictReader(file))[1]["sample.cdf"]
    correct("g 2", "u")
    assert screened() == before


def test_a_standard_is_left_out_and_taken_in_again(correct, screened, msls):
    said = correct("g 2", "o 3", then=(14, "day.msls"))
    assert "LEFT OUT" in said and "AUTOMATIC  response =" in said
    _, target = msls("open", "day.msls", "--format=json").json
    assert target["amount"] == pytest.approx(1.5, abs=0.02)
    assert target["automatic_amount"] == pytest.approx(AUTOMATIC, abs=0.02)
    assert target["manual"] == ["curve changed"] and len(target["curve"]["points"]) == 2
    assert screened(f"--leave-out={TARGET}=4")[1] == target
    msls("open", "day.msls", "--report", "r.html")
    assert "left out" in Path("r.html").read_text("utf-8")
    msls("open", "day.msls", typed="15\ng 2\nu\no 1\no 1\nq\n")
    assert msls("open", "day.msls", "--format=json").json == screened()


def test_a_saved_list_remembers_that_its_curve_was_changed(correct, msls):
    correct("g 2", "o 3", then=(6, "saved.csv"))
    _, target = msls("screen", "sample.cdf", "--targets=saved.csv", "--format=json").json
    assert target["manual"] == ["curve changed"]
    assert (target["amount"], target["automatic_amount"]) == pytest.approx(
        (1.5, AUTOMATIC), abs=0.02
    )


def test_a_corrected_standard_changes_the_curve_at_once(correct, screened):
    said = correct("g 2", "l 1.0-1.1", "c", file="low.cdf")
    assert "AUTOMATICALLY" in said.rsplit("** CALIBRATION **")[-1]
    _, target = screened()
    assert target["amount"] == pytest.approx(read_from([1, 2, 4], [0.5, 2, 3], 1.5), abs=0.03)
    assert target["manual"] == ["curve changed"]
    assert screened("--no-review")[1]["amount"] == target["automatic_amount"]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["g 2", "t 0.2"], "has no peak at 0.200 min"),
        (["g 2", "n", "n"], "not detected already"),
        (["u"], "no correction to take back"),
        (["c"], "has no calibration curve"),
        (["g 2", "o 1", "o 2", "o 3"], "no standard left"),
    ],
)
def test_refusals(correct, lines, said):
    assert said in flat(correct(*lines))


def test_a_standard_that_the_curve_lacks_is_said(msls):
    job = "screen", "sample.cdf", "--targets=list.csv", *CURVES
    assert "has no standard 'none.cdf'" in msls(*job, f"--leave-out={TARGET}=none.cdf").err
    assert msls(*job, "--leave-out=high.cdf").status == 2
