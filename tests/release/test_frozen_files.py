"""Files that release 0.2.0 wrote still open whole. freeze.py made them; never make them anew."""

import json
import shutil
from contextlib import chdir

import pytest

from tests.release.inputs import FROZEN, add_frozen_files, make_inputs
from tests.samples import BATCH


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The simulated runs that the files are about."""
    with chdir(folder := tmp_path_factory.mktemp("runs")):
        make_inputs()
        add_frozen_files()
    return folder


def only_as_in(then, now):
    """Without the names that have been added since."""
    if isinstance(then, dict):
        return {name: only_as_in(then[name], now[name]) for name in then}
    if isinstance(then, list):
        return [only_as_in(*pair) for pair in zip(then, now, strict=True)]
    return then if isinstance(then, float) and now == pytest.approx(then) else now


def test_the_library_has_its_records_its_history_and_its_last_import(msls, tmp_path):
    old = ("--library", shutil.copytree(FROZEN / "library", tmp_path / "old"))
    records = json.loads((FROZEN / "records.json").read_text())
    assert only_as_in(records, msls("show", *old, "--format=json").json) == records
    assert "18 RECORDS CHECKED: ALL SOUND" in msls("check", *old).out
    assert "IDENTIFIED: NONADECANOIC ACID" in msls("search", BATCH, *old).out
    assert "RESTORED. USER KEY : 15DC7FBFB000" in msls(*old, typed="8\n2\n1\nY\n").out
    assert msls("undo", "--yes", *old, "--format=json").json[0]["removed"] == 2


def test_every_kind_of_decision_is_applied(msls, starter, runs):
    options = ("--blank", runs / "blank.cdf", "--library", starter, "--format=json")
    ran = msls("run", runs / "reviewed.cdf", *options)
    assert (ran.status, "not applied" in ran.err) == (0, False)
    compounds = [each["decided_record"] or {} for each in ran.json]
    assert [
        (row["decision"], row["name"], compound.get("cas"), row["origin"])
        for row, compound in zip(ran.json, compounds, strict=True)
    ] == [
        ("accepted", "ANTHRACENE", "120-12-7", "sample"),
        ("accepted", "unknown", None, "sample"),
        ("accepted", "DIMETHYL ADIPATE", "627-93-0", "sample"),
        ("chosen", "ETHANOL", "64-17-5", "sample"),
        ("named", "toluene", "108-88-3", "sample"),
        ("named", "my compound", None, "sample"),
        ("accepted", "HEXACHLOROBENZENE", "118-74-1", "sample"),  # though the blank has it
        ("rejected", "unknown", None, "sample"),
    ]
    unreviewed = msls("run", runs / "reviewed.cdf", "--no-review", *options).json
    assert unreviewed[6]["origin"] == "blank"


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_target_list_keeps_its_curve_and_gives_amounts(msls, starter, runs, ending):
    options = ("--targets", FROZEN / f"targets.{ending}", "--library", starter, "--format=json")
    targets = json.loads((FROZEN / "targets.json").read_text())
    ran = msls("screen", "--curves", *options)
    assert (only_as_in(targets, ran.json), ran.err) == (targets, "")
    found, standard = msls("screen", runs / "level-2.cdf", *options).json
    assert (found["grade"], found["unit"], found["flags"]) == ("V", "mg/L", [])
    assert found["amount"] == pytest.approx(2, rel=0.1)
    assert standard["internal_standard_pct"] == pytest.approx(100, rel=0.1)
