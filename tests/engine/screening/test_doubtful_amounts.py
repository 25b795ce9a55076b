"""Amounts and ranks that must not pass without a word. The runs are simulated."""

import pytest

from tests.runs import run_of, write_andi

ISOMER, OTHER = {100: 1000, 120: 600, 140: 500}, {200: 1000, 210: 500, 220: 400}
PEAKS, OTHERS = "100:1000 120:600 140:500", "200:1000 210:500 220:400"
HEADING = "name,rt_min,peaks,response_factor\n"


@pytest.fixture
def inject(tmp_path):
    return lambda name, *held: write_andi(tmp_path / name, run_of(*held, minutes=1))


@pytest.fixture
def screen(msls, starter, file_of):
    def call(rows, *more):
        listed = file_of(HEADING + rows, "targets.csv")
        return msls("screen", *more, "--targets", listed, "--library", starter, "--format=json")

    return call


def test_one_peak_in_two_windows_is_neither_targets_for_sure(screen, inject):
    rows = screen(
        f"ortho,0.4,{PEAKS},1e5\npara,0.53,{PEAKS},1e5\n", inject("a.cdf", (ISOMER, 0.48, 1e6))
    ).json
    assert [(row["rank"], row["flags"]) for row in rows] == [("C", ["look-alike"])] * 2


def test_a_peak_of_grade_one_is_not_the_target(screen, inject):
    run = inject("a.cdf", ({100: 1000, 77: 900}, 0.4, 1e6))
    (row,) = screen(f"ortho,0.4,{PEAKS},1e5\n", run).json
    assert (row["grade"], row["rank"], row["flags"]) == ("I", "D", ["poor match"])


def test_a_target_left_out_of_the_standards_is_flagged(screen, inject, file_of):
    run = inject("a.cdf", (ISOMER, 0.4, 1e6), (OTHER, 0.7, 1e6))
    levels = file_of("file,ortho\na.cdf,2\n", "levels.csv")
    rows = screen(f"ortho,0.4,{PEAKS},\nother,0.7,{OTHERS},1e5\n", run, "--calibration", levels)
    assert [row["flags"] for row in rows.json] == [[], ["no curve"]]


def test_no_curve_is_fitted_to_a_neighbours_peak(screen, inject, file_of):
    run = inject("a.cdf", (ISOMER | {140: 350}, 0.4, 1e6), (ISOMER, 0.48, 3e6))
    levels = file_of("file,ortho,para\na.cdf,1,3\n", "levels.csv")
    ran = screen(f"ortho,0.4,{PEAKS},\npara,0.48,{PEAKS},\n", run, "--calibration", levels)
    assert [row["amount"] for row in ran.json] == [None, pytest.approx(3)]
    assert "the peak taken for ortho is that of para" in ran.err


def test_the_console_sets_the_criteria_and_reports_them(talk, inject, file_of, tmp_path):
    listed, page = file_of(f"{HEADING}ortho,0.4,{PEAKS},\n", "t.csv"), tmp_path / "page.html"
    run = inject("a.cdf", (ISOMER, 0.55, 1e6))
    changes = "aligned=-1", "--aligned 0.8", "window=12", ""
    out = talk(10, 2, 1, listed, 3, run, 11, *changes, 3, run, f"!export {page}", 7)
    assert out.count("m/z 100, has no peak in the window") == 1 and "0.550" in out
    assert "aligned must be a number of 0 or more" in out.lower()
    assert "aligned" in (text := page.read_text(encoding="utf-8")) and ">0.8<" in text


def test_the_console_takes_a_standards_amount(talk, inject):
    run = inject("a.cdf", (ISOMER, 0.4, 1e6))
    out = talk(10, 2, 2, run, "amount 0.4=50", "0.4=ortho", "", "", 3, run, 7)
    assert any(line.startswith("ortho") and line.endswith(" 50") for line in out.splitlines())
