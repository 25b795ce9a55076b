"""A wrong file or an odd input gets a plain word, and spoils nothing. The runs are simulated."""

from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.retention import RetentionIndex
from tests.runs import alkane, run_of, write_andi
from tests.samples import flat, named

FIRST = {61: 300, 97: 1000, 123: 500, 159: 200}
SECOND = {mz + 100: height for mz, height in FIRST.items()}


@pytest.fixture
def run(tmp_path, monkeypatch, starter):
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    monkeypatch.chdir(tmp_path)
    return lambda name, *peaks: write_andi(tmp_path / name, run_of(*peaks))


@pytest.fixture
def targets(file_of):
    return file_of("name,rt_min\nanthracene,1\n", "t.csv")


def test_rows_of_one_time_and_area_keep_their_own_samples(msls, run, tmp_path):
    times = np.arange(150) / 150
    shape = np.round(1e5 * np.exp(-(((times - 0.5) / 0.02) ** 2)))
    table = np.outer(shape, list(FIRST.values())).astype(np.float32)
    for name, peaks in (("a.cdf", FIRST), ("b.cdf", SECOND)):
        made = replace(run_of(), times=times, mz=np.array(list(peaks)), intensity=table)
        write_andi(tmp_path / name, made)
    line = ("run", "a.cdf", "b.cdf", "--by-samples", "--scan-type", "full", "--format", "json")
    holders = {
        row["main_ions"][0]: [file for file, area in row["areas"].items() if area]
        for row in msls(*line).json
    }
    assert holders == {97: ["a.cdf"], 197: ["b.cdf"]}


@pytest.mark.parametrize("minutes", [0, 1.99])
def test_a_peak_that_the_run_cuts_is_not_called_absent(msls, run, file_of, minutes):
    listed = file_of(f"name,rt_min\nanthracene,{abs(minutes - 0.02)}\n", "t.csv")
    cut, clean = (
        run("a.cdf", ("ANTHRACENE", minutes + (minutes - 1) / 50)),
        run("b.cdf", (SECOND, 1)),
    )
    rows = msls("screen", cut, clean, "--targets", listed, "--format", "json", "-j", "1").json
    assert [each["result"] for each in rows] == ["not recorded", "not detected"]


def test_screen_warns_of_an_unknown_column(msls, run, targets):
    file = run("a.cdf", ("ANTHRACENE", 1))
    for option in (("--targets", targets), ("--write-targets", "new.csv")):
        assert "'foo' is not known" in msls("screen", file, *option, "--column", "foo").err
    assert not msls("screen", file, "--targets", targets, "--column", "DB-5").err


def test_a_non_polar_index_rules_no_look_alike_out_on_a_polar_column(msls, run, library, file_of):
    targets = file_of("name,rt_min,ri\nanthracene,1,1800\n", "t.csv")
    spectrum = named("ANTHRACENE").spectrum
    index = RetentionIndex(900, "DB-5")
    library.add(api.Entry(spectrum=spectrum, names="TWIN", formula="C14H10", retention=[index]))
    line = ("screen", run("a.cdf", ("ANTHRACENE", 1)), "--targets", targets, "--format", "json")
    assert [msls(*line, "--column", it).json[0]["rank"] for it in ("DB-5", "DB-WAX")] == ["A", "C"]


def test_only_names_that_were_not_given_need_checking(msls, run):
    line = ("screen", run("a.cdf", ("ANTHRACENE", 1)), "--write-targets")
    assert "check the names" in msls(*line, "a.csv").err
    assert not msls(*line, "b.csv", "--name", "1=mine").err


def test_a_script_keeps_the_list_that_it_replaces(run, library, targets):
    before = targets.read_bytes()
    made = api.targets_from_standards(library, run("a.cdf", ("ANTHRACENE", 1)))
    for _ in range(2):
        api.save_targets(made, targets)
    assert [each.read_bytes() for each in targets.parent.glob("t.old-*")] == [before]


def test_a_standards_run_and_a_foreign_ledger_are_not_written_to(msls, run, targets, file_of):
    standard, levels = (
        run("s.csv", ("ANTHRACENE", 1)),
        file_of("file,anthracene\ns.csv,2\n", "l.csv"),
    )
    before = standard.read_bytes(), levels.read_bytes()
    sample = run("a.cdf", ("ANTHRACENE", 1))
    ran = msls("screen", sample, "--targets", targets, "--calibration", levels, "-o", standard)
    assert (ran.status, "it is a GC/MS run" in ran.err) == (1, True)
    (folder := levels.with_name("in")).mkdir()
    ran = msls("watch", folder, "--once", "--ledger", levels)
    assert (ran.status, "it holds something else" in ran.err) == (1, True)
    assert (standard.read_bytes(), levels.read_bytes()) == before


def test_a_sample_or_a_table_of_standards_is_no_ladder(msls, run, file_of):
    peaks = [(alkane(8 + at, at < 2), time) for at, time in enumerate((0.3, 0.45, 1.4, 1.7))]
    file = run("a.cdf", *peaks)
    assert "it seems to be a sample" in msls("run", file, "--ladder", file).err
    alkanes = [(alkane(8 + at), 0.3 + 0.4 * at) for at in range(4)]
    for others, is_doubted in (([], False), ([(FIRST, 1.8, 5e6)], True)):
        ladder = run("b.cdf", *alkanes, *others)
        assert ("not a sample" in msls("run", file, "--ladder", ladder).err) == is_doubted
    levels = file_of("file,toluene,benzene\na.cdf,8,2\nb.cdf,4,0.8\nc.cdf,2,0.4\n", "l.csv")
    assert "no heading names a time" in msls("run", file, "--ladder", levels).err


def test_a_solvent_or_a_blank_does_not_flatten_the_reports_samples(msls, run, tmp_path):
    large = ("ETHANOL", 0.5, 5e6)
    line = (
        "run",
        run("a.cdf", large, (FIRST, 1)),
        "--by-samples",
        "--blank",
        run("b.cdf", (FIRST, 1.5), large),
    )
    assert msls(*line, "--report", "r.html").status == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "Taller peaks are cut off" in page and "Rows in grey" in page


def test_formula_says_when_its_best_is_poor(msls, file_of):
    cluster = file_of("282 528\n283 38\n284 1000\n285 68\n286 808\n287 55\n288 348\n", "c.txt")
    assert "No formula fits well" in msls("formula", cluster, "--mz", "282").out
    line = ("formula", cluster, "--elements", "C,H,Cl", "--mz")
    assert "m/z 282 is strong too" in flat(msls(*line, "284").out)
    assert not any(word in msls(*line, "282").out for word in ("fits well", "strong too"))


def test_a_name_given_to_export_as_its_file_is_pointed_out(msls, run):
    assert "wrote 17 records to the file ethanol" in msls("export", "ethanol").err
    assert not msls("export", "all.msp").err


def test_nothing_is_named_from_nothing(msls, run, file_of):
    unknown = file_of("Name: HEAVY\nNum Peaks: 1\n9999 100\n", "u.msp")
    assert msls("search", unknown, "--summary").out.split()[-2:] == ["NO", "HIT"]
    assert msls("delete", "--mw", "1-2000", "--yes").status == 0
    assert "the library is empty" in msls("search", unknown).err
