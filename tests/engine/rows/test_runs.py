"""A run's rows claim no more than was measured. The runs are simulated."""

import csv
import io
from dataclasses import replace

import openpyxl

import msls as api
from engine.rows import matrix_of
from engine.runs import SampleTable
from engine.runs.injection import Injection
from engine.runs.review.decision import Decision, Fingerprint
from tests.runs import AIR, STRANGE, run_of, write_andi

TWINS = {41: 80, 65: 70, 77: 90, 91: 250, 105: 60, 115: 50, 117: 120, 119: 1000, 120: 99, 134: 270}


def rows_of(ran):
    return list(csv.DictReader(io.StringIO(ran.out)))


def test_a_runs_table_shows_doubt_and_calls_air_air(msls, write_run, library):
    for name in ("ONE", "ITS TWIN"):
        library.add(api.Entry(spectrum=TWINS, names=name, formula="C10H14"))
    file = write_run("a.cdf", (AIR, 0.3), (TWINS, 0.7), (STRANGE, 1.1), ("HEXACHLOROBENZENE", 1.5))
    rows = rows_of(msls("run", file, "--format", "csv", "-o", "t.xlsx", "--report", "r.html"))
    labels = [each["label"] for each in rows]
    assert labels[0] == "air" and labels[1].endswith(" or isomer")
    assert labels[2:] == ["unknown, m/z 97 123 61 159", "HEXACHLOROBENZENE"]
    assert [each["sure"].lower() for each in rows] == ["false"] * 3 + ["true"]
    assert [rows[0][each] for each in ("name", "origin", "nearest_hit")] == ["unknown", "bleed", ""]
    sheet = list(openpyxl.load_workbook("t.xlsx").active.values)
    assert [each[3] for each in sheet] == ["label", *labels]
    assert sheet[-1][2] == "Hexachlorobenzene"
    assert rows[1]["common_label"] in file.with_name("r.html").read_text("utf-8")


def test_a_verdict_that_is_not_the_rows_is_explained(write_run, library):
    (finding,) = api.analyse_run(library, write_run("a.cdf", ("HEXACHLOROBENZENE", 1)))
    assert api.to_rows(finding)[0]["remarks"] == ""
    rejected = replace(
        finding, decision=Decision("rejected", None, finding.component, Fingerprint(1, 1, 1))
    )
    (row,) = api.to_rows(rejected)
    assert row["label"].startswith("rejected") and row["verdict"] == "identified"
    assert row["remarks"].count("before the operator's decision") == 1


def test_a_derivative_under_its_parents_formula_has_no_1986_score(msls, file_of, tmp_path):
    peaks = {45: 60, 73: 600, 99: 150, 130: 80, 147: 1000, 171: 120, 189: 500}  # simulated
    lines = "".join(f"{mz} {height}\n" for mz, height in peaks.items())
    record = file_of(f"Name: UREA TMS\nFormula: CH4N2O\nNum Peaks: 7\n{lines}", "urea.msp")
    msls("import", record, "--library", tmp_path / "own")
    del peaks[45]
    run = write_andi(tmp_path / "run.cdf", run_of((peaks, 0.3), minutes=0.6))
    (row,) = msls("run", run, "--library", tmp_path / "own", "--format=json").json
    assert row["name"].startswith("UREA") and set(row["scores"].values()) == {None}
    assert "A 1986 SCORE IS LEFT OUT" in msls("run", run, "--library", tmp_path / "own").out


def test_a_matrix_keeps_groups_apart_whose_safe_names_are_alike():
    groups = ("対照 a", "処理 a", "対照 a 2")
    injections = tuple(Injection(each, each, group=each) for each in groups)
    _, *rows = matrix_of(SampleTable(groups, (), injections=injections))
    assert rows == [[each, each] for each in ("a", "a_2", "a_2_2")]
