"""The runs of faults/amounts, whose names give naphthalene's true amount.

The tables of standards in that folder are tested with the workbooks.
"""

import csv
import shutil

import pytest

from tests.samples import FAULTS, flat

AMOUNTS = FAULTS / "amounts"


@pytest.fixture
def screen(msls, starter):
    def call(run, *more, form="json"):
        listed = "--targets", AMOUNTS / "targets.csv"
        return msls("screen", AMOUNTS / run, *listed, "--library", starter, "--format", form, *more)

    return call


def test_the_large_peak_at_the_listed_time_is_taken(screen):
    found = screen("wrong-peak-true-100.cdf").json[1]
    assert (found["amount"], found["flags"]) == (pytest.approx(100, rel=0.02), ["second peak"])
    assert "another peak at 4.08" in found["steps"][0]


@pytest.mark.parametrize(
    ("run", "of_standard", "of_target"),
    [
        ("true-5.cdf", [], []),
        ("cut-true-10.cdf", [], ["cut off"]),
        ("saturated-true-1000.cdf", [], ["saturated"]),
        ("saturated-is-true-1.cdf", ["saturated"], ["internal standard saturated"]),
    ],
)
def test_a_part_of_a_peak_is_flagged(screen, run, of_standard, of_target):
    assert [each["flags"] for each in screen(run).json] == [of_standard, of_target]


def test_a_late_peak_is_remarked_on_or_followed(screen):
    out = flat(screen("late-true-10.cdf", form="report").out)
    assert "NOT DETECTED" in out and "6.6 s late" in out and "toluene-d8 is 5.4 s late too" in out
    found = screen("late-true-10.cdf", "--follow-drift").json[1]
    assert (found["amount"], found["flags"]) == (pytest.approx(10, rel=0.02), [])


def test_no_name_is_given_where_there_is_no_peak(msls, starter, tmp_path):
    write = "screen", AMOUNTS / "no-d8.cdf", "--write-targets", tmp_path / "n.csv"
    ran = msls(*write, "--name", "2.89=toluene-d8", "--library", starter)
    assert (ran.status, (tmp_path / "n.csv").exists()) == (1, False)
    assert "no target's peak is there" in flat(ran.err)


def test_a_table_has_the_limits(screen):
    heading, _, row = csv.reader(screen("true-5.cdf", form="csv").out.splitlines())
    limits = [float(row[heading.index(each)]) for each in ("start_min", "end_min")]
    assert limits == pytest.approx([3.92, 4.08], abs=0.02)


@pytest.mark.parametrize(
    ("run", "amount", "said", "is_used"),
    [
        ("saturated-true-1000.cdf", 1000, "naphthalene is flagged saturated", False),
        ("saturated-is-true-1.cdf", 1, "toluene-d8 is flagged saturated", False),
        ("cut-true-10.cdf", 10, "naphthalene is flagged cut off", False),
        ("wrong-peak-true-100.cdf", 100, "naphthalene is flagged second peak", True),
    ],
)
def test_no_doubtful_standard_goes_into_a_curve_in_silence(
    screen, file_of, tmp_path, run, amount, said, is_used
):
    for each in ("s0.cdf", "s3.cdf", run):
        shutil.copy(AMOUNTS / each, tmp_path)
    levels = file_of(f"file,naphthalene\ns0.cdf,1\ns3.cdf,8\n{run},{amount}\n", "levels.csv")
    ran = screen("true-5.cdf", "--calibration", levels)
    assert said in flat(ran.err) and len(ran.json[1]["curve"]["points"]) == 2 + is_used
    assert ran.json[1]["amount"] == pytest.approx(5, rel=0.02)


def test_a_saturated_standard_gives_no_response_factor(msls, starter, tmp_path):
    listed = tmp_path / "n.csv"
    run = AMOUNTS / "saturated-true-1000.cdf"
    ran = msls("screen", run, "--write-targets", listed, "--library", starter)
    rows = csv.DictReader(listed.read_text("utf-8-sig").splitlines())
    assert [row["response_factor"] for row in rows if row["quantifier"] == "128"] == [""]
    assert "it gets no response factor" in flat(ran.err)


@pytest.mark.parametrize(
    ("blank", "is_flagged"),
    [("cut-true-10.cdf", True), ("saturated-is-true-1.cdf", True), ("s0.cdf", False)],
)
def test_a_doubtful_blank_is_flagged_in_the_samples(screen, blank, is_flagged):
    found = screen("true-5.cdf", "--blank", AMOUNTS / blank).json[1]
    assert ("blank uncertain" in found["flags"]) == is_flagged


@pytest.mark.parametrize(
    ("eluting", "flag"),
    [([0.03], "internal standard cut off"), ([0.03, 0.12], "internal standard uncertain")],
)
def test_an_amount_shares_the_doubts_of_its_internal_standard(
    msls, write_run, file_of, eluting, flag
):
    run = write_run("a.cdf", *(("DIMETHYL ADIPATE", at) for at in eluting), ("ANTHRACENE", 1))
    rows = "dimethyl adipate,0.06,,\nanthracene,1,dimethyl adipate,1\n"
    listed = file_of(f"name,rt_min,internal_standard,response_factor\n{rows}", "t.csv")
    assert flag in msls("screen", run, "--targets", listed, "--format=json").json[1]["flags"]
