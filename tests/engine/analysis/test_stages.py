"""A change redoes only what it bears on, and no run depends on another."""

from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

import msls as api
from engine.analysis import Analysis, Sample, Work, naming, reading, sample, worked_out
from engine.declaring import Stage
from engine.runs import read_run
from tests.samples import flat


@pytest.fixture
def done(monkeypatch):
    """The costly steps that have been taken."""
    steps = []

    def watch(module, name, word):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, **k: (steps.append(word), real(*a, **k))[1])

    watch(reading, "read_run", "read")
    watch(sample, "read_run", "read")
    watch(naming, "find_components", "resolve")
    watch(naming, "identify_components", "name")
    return steps


@pytest.mark.parametrize(
    ("change", "steps"),
    [
        ({"minutes": (0.4, 0.7)}, []),
        ({"least_area": 5}, []),
        ({"blanks": ["blank.cdf"]}, ["read", "resolve"]),
        ({"ladder": "ladder.csv"}, ["name"]),
        ({"sensitivity": 2}, ["resolve", "name"]),
        ({"scan_type": "full"}, ["read", "resolve", "name"]),
    ],
)
def test_only_the_later_stages_are_redone(library, day, done, change, steps):
    first = api.analyse(library, "a.cdf")
    done.clear()
    api.analyse(library, first, **change)
    assert done == steps


def test_a_time_range_in_the_console_does_not_deconvolve_again(talk, day, done):
    assert "1 COMPONENT\n" in talk(10, 1, "a.cdf", 11, "0.4-0.7", "")
    assert done == ["resolve", "name"]


def test_a_report_by_samples_reads_each_run_once(rows, day, done):
    rows("run", "a.cdf", "b.cdf", "--by-samples", "--report", "r.html", "--jobs", 1)
    assert done.count("read") == 2 and "<svg" in Path("r.html").read_text("utf-8")


def test_a_change_of_the_library_names_the_rows_anew(library, day):
    first = api.analyse(library, "a.cdf")
    for each in library.find(name="dimethyl adipate"):
        library.delete(each.key)
    again = api.analyse(library, first, sensitivity=1, column="DB-5")
    assert "DIMETHYL ADIPATE" in [each.name for each in first.tables[0]]
    assert "DIMETHYL ADIPATE" not in [each.name for each in again.tables[0]]


def test_leaving_choose_scans_changes_nothing(talk, day, done):
    assert "APEX METHOD" not in talk(10, 1, "a.cdf", 15, "", 1)
    assert done.count("resolve") == 1
    assert "BY THE APEX METHOD" in talk(10, 1, "a.cdf", 15, "76")


def test_the_order_of_files_does_not_change_the_table_by_samples(rows, day):
    orders = permutations(["a.cdf", "b.cdf", "low.cdf"])
    first, *others = (rows("run", *order, "--by-samples", "--jobs", 1) for order in orders)
    assert all(each == first for each in others)


def test_a_run_given_by_two_paths_has_one_column(msls, starter, day):
    given = "a.cdf", "b.cdf", day / "a.cdf", "../day/b.cdf"
    ran = msls("run", *given, "--by-samples", "--format=json", "--library", starter)
    assert list(ran.json[0]["areas"]) == ["a.cdf", "b.cdf"]
    assert flat(ran.err).count("given twice") == 2


def test_a_real_runs_names_do_not_depend_on_the_run_before_it(massbank, data, components_of):
    files = [data / "runs" / each for each in ("eley-1.jdx", "pyms-gc01-tms.d")]
    samples = [
        replace(Sample.of(each.name, read_run(each), ""), components=components_of(each.name))
        for each in files
    ]

    def chances(*samples):
        with api.Library(massbank, read_only=True) as library:
            analysis = Analysis(job="run", samples=samples, has_classic_hits=False)
            *_, last = worked_out(analysis, Work(library), redo=Stage.NAME).tables
        return [(row.name, row.hits and row.hits[0].probability) for row in last]

    assert chances(*samples) == chances(samples[1]) != []


def test_runs_that_are_read_again_are_let_go_again(library, day):
    first = api.analyse(library, ["a.cdf", "b.cdf"])
    again = api.analyse(library, first, sensitivity=2)
    assert not any(each.run for each in (*first.samples, *again.samples))
