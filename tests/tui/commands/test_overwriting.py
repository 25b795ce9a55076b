"""No command writes over a file that it reads."""

import shutil

import pytest

from tests.runs import run_of, write_andi
from tests.samples import REFERENCES


@pytest.fixture
def folder(tmp_path, monkeypatch, starter):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    (tmp_path / "in").mkdir()
    write_andi(tmp_path / "in/run.cdf", run_of(("ETHANOL", 1.0, 1e5)))
    shutil.copy(tmp_path / "in/run.cdf", "run.xlsx")
    for name in ("in/a.msp", "a.html", "a.svg"):
        shutil.copy(REFERENCES, name)
    (tmp_path / "ladder.csv").write_text("carbons,rt_min\n8,0.5\n9,1.1\n10,1.7\n")
    return tmp_path


def contents(folder):
    return {
        it: it.read_bytes() for it in folder.rglob("*") if it.is_file() and "lock" not in it.name
    }


@pytest.mark.parametrize(
    "line",
    [
        "convert in/a.msp -o in/../in/a.msp",
        "convert in -o in/a.msp",
        "search a.html --report a.html",
        "plot a.svg -o a.svg",
        "run in/run.cdf --ladder ladder.csv -o ladder.csv",
        "run in/run.cdf --ladder ladder.csv --spectra ladder.csv",
        "run in/run.cdf --blank run.xlsx -o run.xlsx",
        "run . -o run.xlsx",
        "calibrate ladder.csv --reference PFK -o ladder.csv",
        "export library/data.mdb --format msp",
        "watch in --once --ledger in/a.msp",
        "--transcript library/data.mdb",
    ],
)
def test_an_input_is_refused_as_the_output(msls, folder, line):
    before = contents(folder)
    ran = msls(*line.split())
    assert ran.status == 1 and "this command reads it" in ran.err
    assert contents(folder) == before


def test_two_outputs_cannot_share_a_file(msls, folder):
    ran = msls("run", "in/run.cdf", "-o", "x.csv", "--spectra", "in/../x.csv")
    assert ran.status == 1 and "two outputs" in ran.err and not (folder / "x.csv").exists()


@pytest.mark.parametrize(
    "line",
    [
        "run in -o in/table.csv --spectra in/out.msp",
        "watch in --once --settle 0.01 --ledger in/done.txt",
    ],
)
def test_an_earlier_output_among_the_inputs_is_replaced(msls, folder, line):
    assert [msls(*line.split()).status for _ in range(2)] == [0, 0]


@pytest.fixture
def targets(file_of):
    return file_of("name,rt_min\nanthracene,1\n", "t.csv")


def test_a_standards_run_and_a_foreign_ledger_are_not_written_to(msls, write_run, targets, file_of):
    standard, levels = (
        write_run("s.csv", ("ANTHRACENE", 1)),
        file_of("file,anthracene\ns.csv,2\n", "l.csv"),
    )
    before = standard.read_bytes(), levels.read_bytes()
    sample = write_run("a.cdf", ("ANTHRACENE", 1))
    ran = msls("screen", sample, "--targets", targets, "--calibration", levels, "-o", standard)
    assert (ran.status, "it is a GC/MS run" in ran.err) == (1, True)
    (folder := levels.with_name("in")).mkdir()
    ran = msls("watch", folder, "--once", "--ledger", levels)
    assert (ran.status, "it holds something else" in ran.err) == (1, True)
    assert (standard.read_bytes(), levels.read_bytes()) == before
