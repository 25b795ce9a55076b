"""Making and saving a list of targets. The runs are simulated."""

import pytest

import msls as api
from tests.runs import run_of, write_andi


def test_only_names_that_were_not_given_need_checking(msls, write_run):
    line = ("screen", write_run("a.cdf", ("ANTHRACENE", 1)), "--write-targets")
    assert "check the names" in msls(*line, "a.csv").err
    assert not msls(*line, "b.csv", "--name", "1=mine").err


@pytest.fixture
def targets(file_of):
    return file_of("name,rt_min\nanthracene,1\n", "t.csv")


def test_a_script_keeps_the_list_that_it_replaces(write_run, library, targets):
    before = targets.read_bytes()
    made = api.targets_from_standards(library, write_run("a.cdf", ("ANTHRACENE", 1)))
    for _ in range(2):
        api.save_targets(made, targets)
    assert [each.read_bytes() for each in targets.parent.glob("t.old-*")] == [before]


@pytest.fixture
def run(tmp_path):
    return write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 0.5), ("DFTPP", 1)))


def test_made_targets_as_json(msls, starter, run, tmp_path):
    ran = msls(
        "screen", run, "--write-targets", tmp_path / "t.csv", "--format=json", "--library", starter
    )
    assert [each["rt_min"] for each in ran.json] == pytest.approx([0.5, 1], abs=0.01)
