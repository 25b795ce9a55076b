"""A simulated run's peaks as the laboratory's own references."""

from pathlib import Path

import pytest

from tests.runs import HEAVIER, STRANGE
from tests.samples import flat


@pytest.fixture
def run(write_run):
    Path("ladder.csv").write_text("carbons,rt\n10,0.2\n14,1.0\n18,1.8\n")
    return write_run("a.cdf", (STRANGE, 0.5), ("ANTHRACENE", 1), (HEAVIER, 1.5)).name


def test_one_key_stores_what_was_decided_with_its_time_index_column_and_run(talk, msls, run):
    said = talk(10, 1, run, 6, "ladder.csv", "DB-5", 12, "i", "n citronellal", "i", "q")
    assert "only a peak whose name" in flat(said) and "STORED AS" in said
    (record,) = msls("show", "--name", "citronellal", "--format", "json").json
    assert (record["formula"], record["cas"]) == ("C10H18O", "106-23-0")
    assert record["smiles"] and record["ri"] == pytest.approx(1150, abs=2)
    printed = msls("export", "--name", "citronellal", "--format", "msp").out
    assert all(each in printed for each in ("RT: 0.5", "DB-5", "Run: a.cdf"))


def test_all_confirmed_rows_are_stored_once_and_undone_together(talk, msls, run, write_run):
    said = talk(10, 1, run, 20, 12, "n mine", "a", "a", 20, 20)
    assert "no row is confirmed yet" in said
    assert "2 REFERENCES STORED" in said and "THE LIBRARY HAD 2 ALREADY" in said
    other = write_run("b.cdf", (STRANGE, 0.7), seed=1)
    assert msls("run", other, "--format", "json").json[0]["best"][0]["name"] == "mine"
    assert "2 RECORDS" in msls("undo", "--yes").out.upper()
    assert msls("run", other, "--format", "json").json[0]["name"] == "unknown"


def test_a_read_only_session_stores_nothing(talk, run):
    assert "read-only" in talk(10, 1, run, 12, "n mine", "i", "q", options=["--read-only"])


def test_a_record_named_after_its_run_and_time_is_never_a_name(msls, run, write_run):
    msls("run", run, "--spectra", "all.msp")
    assert msls("import", "all.msp").status == 0
    again = write_run("b.cdf", ("ANTHRACENE", 1), ("CHOLESTEROL", 1.5), seed=1)
    msls("run", again, "--spectra", "b.msp")
    msls("import", "b.msp")
    for options in ([], [run, "--by-samples"]):
        assert "cdf at" not in msls("run", again, *options, "--format", "json").out
    assert msls("run", again, "--format", "json").json[0]["name"] == "ANTHRACENE"
    printed = msls("search", "b.msp").out
    assert "IDENTIFIED: b.cdf" not in printed and "MOST LIKE AN UNNAMED SPECTRUM" in printed
