"""Correcting a simulated run's integration in plain lines. Areas are checked against a ruler."""

import csv
import json
import math
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import msls as api
from engine.analysis import Analysis, Settings, Work, tried, with_decisions, worked_out
from engine.errors import InputError
from engine.runs import Correction, Marks, Span
from tests.runs import STRANGE, run_of, write_andi
from tests.samples import flat, named

ADIPATE, ANTHRACENE = "DIMETHYL ADIPATE", "ANTHRACENE"
GAUSSIAN_SECONDS = 3 * math.sqrt(math.pi / math.log(16))
"""The area of a peak of height 1 that is 3 s wide at half height."""


def true_area(name, height=1e5):
    return height * named(name).spectrum.unit.intensity.sum() / 1000 * GAUSSIAN_SECONDS


def by_ruler(file, first, last):
    run = api.read_run(file)
    inside = slice(run.scan_at(first), run.scan_at(last) + 1)
    seconds, total = 60 * run.times[inside], run.tic[inside]
    return np.trapezoid(total - np.interp(seconds, seconds[[0, -1]], total[[0, -1]]), seconds)


@pytest.fixture
def run(write_run):
    return write_run("a.cdf", (ADIPATE, 0.5), (ANTHRACENE, 1.5)).name


@pytest.fixture
def correct(talk, run):
    return lambda *lines, file=run: talk(10, 1, file, 19, *lines, "q")


@pytest.fixture
def rows(msls, run):
    def call(*options, file=run):
        ran = msls("run", file, *options, "--format", "json")
        assert ran.status == 0, ran.err
        return ran.json

    return call


def test_a_limit_at_the_top_leaves_half_and_the_automatic_area_stands_beside_it(correct, rows):
    before = rows()
    said = flat(correct("l 0.5-0.6"))
    first, second = rows()
    assert first["area"] == pytest.approx(true_area(ADIPATE) / 2, rel=0.02)
    assert (first["start_min"], first["end_min"]) == (0.5, 0.6)
    assert (first["name"], first["manual"]) == (ADIPATE, ["limits moved"])
    automatic = [first[f"automatic_{each}"] for each in ("area", "start_min", "end_min")]
    assert automatic == [before[0][each] for each in ("area", "start_min", "end_min")]
    assert (second["manual"], second["automatic_area"]) == ([], None)
    assert first["area_pct"] + second["area_pct"] == pytest.approx(100)
    assert f"MANUAL (LIMITS MOVED); AUTOMATICALLY {before[0]['area']:,.0f}" in said
    assert rows("--no-review") == before


def test_wider_limits_take_in_a_tail_as_a_ruler_does(correct, rows, tmp_path):
    run = run_of((ADIPATE, 0.5))
    spectrum = np.bincount(*named(ADIPATE).spectrum.unit, run.mz[-1] + 1)[run.mz] / 1000
    tail = np.where(run.times > 0.5, 5000 * np.clip(1 - (run.times - 0.5), 0, 1), 0)
    run.intensity[:] += np.outer(tail, spectrum).astype(np.float32)
    file = write_andi(tmp_path / "tail.cdf", run).name
    correct("l 0.4-1.6", file=file)
    (row,) = rows(file=file)
    assert row["area"] == pytest.approx(by_ruler(file, 0.4, 1.6), rel=0.02)
    assert row["area"] > 1.2 * row["automatic_area"]


def test_wider_limits_leave_a_neighbour_its_share(correct, rows):
    correct("l 0.3-1.8")
    first, second = rows()
    assert first["area"] == pytest.approx(true_area(ADIPATE), rel=0.05)
    assert second["area"] == pytest.approx(true_area(ANTHRACENE), rel=0.03)


def test_a_limit_on_a_rising_background_does_not_lift_the_baseline(correct, rows, tmp_path):
    run = run_of((ADIPATE, 0.5))
    spectrum = np.bincount(*named(ADIPATE).spectrum.unit, run.mz[-1] + 1)[run.mz] / 1000
    run.intensity[:] += np.outer(4e4 * np.clip(run.times - 0.7, 0, 1), spectrum).astype(np.float32)
    file = write_andi(tmp_path / "rising.cdf", run).name
    correct("l 0.4-0.8", file=file)
    row = rows(file=file)[0]
    assert row["area"] > row["automatic_area"] == pytest.approx(true_area(ADIPATE), rel=0.03)


def test_a_split_parts_the_area_and_a_join_puts_it_together(correct, rows):
    whole = rows()[0]["area"]
    correct("s 0.5")
    front, back, _ = rows()
    assert front["area"] + back["area"] == pytest.approx(whole, abs=0.2)
    assert front["area"] == pytest.approx(whole / 2, rel=0.02)
    assert front["end_min"] == back["start_min"] == 0.5
    correct("g 1", "j 2")
    joined, _ = rows()
    assert (joined["area"], joined["automatic_area"]) == pytest.approx((whole, whole), abs=0.2)
    assert joined["manual"] == ["split", "joined"]


def test_the_same_limits_give_the_same_area_however_they_were_reached(correct, rows):
    correct("l 0.47-0.6")
    direct = rows()[0]
    correct("l 0.4-0.49", "l 0.4-0.497", "l 0.47-0.6")
    assert [rows()[0][each] for each in ("area", "rt_min")] == [direct["area"], direct["rt_min"]]


def test_a_split_is_moved_and_no_scan_counts_twice(correct, rows):
    whole = rows()[0]
    first, last = whole["start_min"], whole["end_min"]
    assert "move its limit first" in flat(correct("s 0.5", "g 1", f"l {first}-0.52"))
    correct("g 2", f"l 0.52-{last}", "g 1", f"l {first}-0.52")
    front, back, _ = rows()
    assert front["end_min"] == back["start_min"] == 0.52
    assert front["area"] + back["area"] == pytest.approx(whole["area"], rel=1e-4)


def test_a_row_that_is_added_over_a_confirmed_one_keeps_its_name(talk, correct, rows, run):
    talk(10, 1, run, 12, "n mine", "q")
    correct("a 0.4-0.6")
    assert (rows()[0]["name"], rows()[0]["manual"]) == ("mine", ["added"])


def test_each_part_of_a_split_is_searched_by_its_own_scans(correct, rows, write_run):
    file = write_run("pair.cdf", (ADIPATE, 0.5), (ANTHRACENE, 0.7)).name
    correct("a 0.4-0.8", file=file)
    assert len(rows(file=file)) == 1
    correct("s 0.6", file=file)
    assert [each["name"] for each in rows(file=file)] == [ADIPATE, ANTHRACENE]


def test_a_missed_peak_is_added_with_its_background_taken_off(talk, rows, write_run):
    file = write_run("weak.cdf", (ADIPATE, 0.5, 1e6), (ANTHRACENE, 1.5, 2e4)).name
    insensitive = 17, "sensitivity=0.01", ""
    marks = "1.4-1.6 : 1.2-1.35, 1.65-1.8"
    said = talk(10, 1, file, *insensitive, 19, "v 1.5", f"v {marks}", f"a {marks}", "q")
    raw, net = re.findall(r"^SCANS? \d.*?^\*\*", said, re.M | re.S)
    assert " 28(" in raw and " 28(" not in net.split("MATCH")[0] and "Anthracene" in net
    _, added = rows("--sensitivity=0.01", file=file)
    assert (added["name"], added["manual"], added["automatic_area"]) == (
        ANTHRACENE,
        ["added"],
        None,
    )
    assert added["area"] == pytest.approx(true_area(ANTHRACENE, 2e4), rel=0.03)
    # At the usual sensitivity the peak has a row, which must not be counted as well.
    _, same = rows(file=file)
    assert same["area"] == added["area"] == pytest.approx(same["automatic_area"], rel=0.05)


def test_undo_takes_corrections_back_one_by_one(correct, rows, tmp_path):
    before = rows()
    correct("s 0.5", "g 2", "l 0.5-0.53", "g 3", "l 1.5-1.6")
    assert "TAKEN BACK: 0.5" in correct("g 1", "u"), "the other half's goes before the split"
    assert [each["manual"] for each in rows()] == [["split"], ["split"], ["limits moved"]]
    assert "no correction to take back" in correct("u", "u", "u")
    assert rows() == before
    assert not list(tmp_path.glob(".*.json"))


def test_a_decision_outlasts_corrections_and_their_undoing(talk, correct, msls, run):
    talk(10, 1, run, 12, "n mine", "r")
    correct("l 0.56-0.6")
    ran = msls("run", run, "--format", "json")
    assert ([each["name"] for each in ran.json], ran.err) == (["mine", "unknown"], "")
    correct("u", "j 2")
    ran = msls("run", run, "--format", "json")
    assert ([each["name"] for each in ran.json], ran.err) == (["mine"], "")
    correct("u")
    assert [each["decision"] for each in msls("run", run, "--format", "json").json] == [
        "named",
        "rejected",
    ]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("l 0.5", "at least three scans"),
        ("l 5-6", "5 is not a time of this run"),
        ("l 0.9-1.1", "lie beside the row's peak"),
        ("l soon", "is not a time or a range"),
        ("s 1.0", "is not inside the peak"),
        ("s 0.4-0.5", "is not one time"),
        ("j 1", "two rows or more"),
        ("j 9", "the row"),
        ("a 0.8-1.0 : 0.5", "baseline"),
        ("v 0.5 : 0.5", "nothing is left"),
        ("z", "not one of the choices"),
    ],
)
def test_what_cannot_be_measured_is_refused_and_not_saved(correct, tmp_path, line, said):
    assert said in flat(correct(line))
    assert not list(tmp_path.glob(".*.json"))


def test_every_table_and_report_has_the_mark_and_the_automatic_value(correct, rows, msls, run):
    before = rows()[0]["area"]
    correct("l 0.5-0.6")
    shutil.copy(run, "b.cdf")
    for job in ([run], [run, "b.cdf", "--by-samples"]):
        printed = msls("run", *job, "-o", "t.csv", "--report", "r.html", "--spectra", "s.msp").out
        assert "INTEGRATED BY THE OPERATOR" in printed and f"{before:,.0f}" in flat(printed)
        assert f"automatically {before:,.0f}" in Path("r.html").read_text("utf-8")
        with Path("t.csv").open(encoding="utf-8-sig") as file:
            first = next(csv.DictReader(file))
        assert "limits moved" in first["manual"]
        assert f"{before:,.0f}" in first["manual"] or float(first["automatic_area"]) == before
    row, _ = rows("b.cdf", "--by-samples")
    assert row["areas"][run] == pytest.approx(row["areas"]["b.cdf"] / 2, rel=0.02)
    assert (row["manual"], row["automatic_areas"]) == ([run], {run: before})


def test_a_run_is_corrected_from_the_table_by_samples(talk, run):
    shutil.copy(run, "b.cdf")
    talk(10, 6, run, "b.cdf", "", 10, 2, 19, "g 2", "l 1.5-1.6", "q", 9, 5, "t.csv")
    with Path("t.csv").open(encoding="utf-8-sig") as file:
        _, second = csv.DictReader(file)
    assert float(second["b"]) == pytest.approx(float(second["a"]) / 2, rel=0.02)


def test_an_analysis_keeps_its_corrections_when_the_run_has_gone(msls, rows, run, tmp_path):
    msls("run", run, "--save", "day.msls")
    msls("open", "day.msls", typed="19\na 1.4-1.6\nq\n")
    expected = rows()
    for each in (run, f".{run}.review.json"):
        (tmp_path / each).unlink()
    assert msls("open", "day.msls", "--format", "json").json == expected
    assert expected[1]["manual"] == ["added"]


def test_corrections_made_since_an_analysis_was_saved_are_followed_or_said(msls, correct, run):
    msls("run", run, "--save", "day.msls")
    correct("l 0.5-0.6")
    assert msls("open", "day.msls", "--format", "json").json[0]["manual"] == ["limits moved"]
    msls("delete", "ethanol", "--yes")
    ran = msls("open", "day.msls", "--format", "json")
    assert ran.json[0]["manual"] == [] and "corrections have changed" in ran.err


def test_a_correction_of_other_data_is_said_until_it_is_forgotten(correct, talk, msls, write_run):
    correct("l 0.5-0.6")
    write_run("a.cdf", (ADIPATE, 0.5, 2e5), (ANTHRACENE, 1.5))
    ran = msls("run", "a.cdf", "--format", "json")
    assert ran.json[0]["manual"] == [] and "is kept but not applied" in ran.err
    talk(10, 1, "a.cdf", 14, "y")
    assert msls("run", "a.cdf").err == ""


def test_only_a_file_with_corrections_has_the_second_version(talk, correct, msls, run):
    path = Path(f".{run}.review.json")
    talk(10, 1, run, 12, "a", "q")
    assert json.loads(path.read_text())["version"] == 1
    correct("s 0.5")
    assert json.loads(path.read_text())["version"] == 2
    path.write_text(path.read_text().replace('"split"', '"halved"'))
    assert "decision 2: 'halved' is not one of" in msls("run", run).err


_TIMES = st.integers(30, 190).map(lambda each: each / 100)
_CORRECTIONS = st.tuples(
    st.sampled_from(["limits moved", "split", "joined", "added"]), st.integers(0, 9), _TIMES, _TIMES
)


@pytest.fixture(scope="module")
def crowded(_starter):
    peaks = (ADIPATE, 0.8), (ANTHRACENE, 0.86), (STRANGE, 1.0, 3e4), (ADIPATE, 1.12, 2e4)
    run = run_of(*peaks)
    with api.Library(_starter, read_only=True) as library:
        work = Work(library)
        yield run, work, worked_out(Analysis(job="run"), work, Settings(), [run])


@settings(max_examples=25)
@given(st.lists(_CORRECTIONS, min_size=1, max_size=4))
def test_no_corrections_make_the_rows_claim_more_than_was_recorded(crowded, corrections):
    run, work, analysis = crowded
    for kind, at, *times in corrections:
        (sample,), (table,) = analysis.samples, analysis.tables
        count = {"added": 0, "joined": 2}.get(kind, 1)
        peaks = [table[(at + each) % len(table)].component for each in range(count)]
        made = Correction.now(kind, sample.fingerprint, peaks, Marks(Span(*sorted(times))))
        try:
            sample = tried(analysis, work, sample, made)
        except InputError:
            continue
        sample = replace(sample, decisions=(*sample.decisions, made))
        analysis = with_decisions(replace(analysis, samples=(sample,)), work)
    above_air = np.trapezoid(run.tic - np.median(run.tic[:40]), 60 * run.times)
    assert sum(each.component.area for each in analysis.tables[0]) < 1.03 * above_air


def test_a_workbook_by_samples_says_what_was_not_applied(talk, correct, msls, run, write_run):
    def applied():
        msls("run", run, "--by-samples", "-o", "t.xlsx")
        return [row[-1] for row in openpyxl.load_workbook("t.xlsx")["Corrections"].values][1:]

    talk(10, 1, run, 12, "n mine", "q")
    correct("l 0.5-0.6")
    assert applied() == ["yes", "yes"]
    write_run(run, (ADIPATE, 0.5, 2e5), (ANTHRACENE, 1.5))
    assert applied() == ["no", "no"]
