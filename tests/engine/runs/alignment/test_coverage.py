"""What a table by samples says where a run could not see, and of a peak that has moved."""

from dataclasses import replace

import numpy as np
import pytest

import msls as api
from tests.runs import write_andi
from tests.samples import FAULTS


@pytest.fixture
def table(msls, starter):
    def by_samples(*names, form="json"):
        files = [FAULTS / "samples" / f"{each}.cdf" for each in names]
        ran = msls("run", *files, "--by-samples", "--library", starter, "--format", form)
        return (ran.json, list(map(str, files))) if form == "json" else ran.out

    return by_samples


def test_a_peak_at_a_runs_end_is_not_recorded_or_is_marked_as_cut_off(table):
    rows, (_, *short) = table("whole", "ends-4.01", "ends-4.02")
    assert [round(each["rt_min"], 1) for each in rows] == [2, 3, 4]
    assert sorted(rows[2]["not_recorded"] + rows[2]["cut_off"]) == short
    assert not any(each["not_recorded"] or each["cut_off"] for each in rows[:2])
    printed = table("whole", "ends-4.01", "ends-4.02", form="report")
    assert "NOT FOUND" not in printed and "DID NOT RECORD ALL OF THE PEAK" in printed


def test_nothing_is_recorded_while_the_filament_is_off(table):
    rows, (_, off) = table("whole", "filament-off")
    assert [each["not_recorded"] for each in rows] == [[], [off], []]


def test_a_lone_peak_that_has_moved_is_one_row(table):
    (row,), _ = table("one-a", "one-b")
    assert all(row["areas"].values()) and not row["filled"]


@pytest.mark.parametrize(("other", "rows"), [(0.3, 2), (2.2, 3)])
def test_a_peak_may_move_unless_one_beside_it_has_not(msls, write_run, other, rows):
    files = [
        write_run(f"{at}.cdf", ("DIMETHYL ADIPATE", other), ("ANTHRACENE", at), minutes=3)
        for at in (2.5, 2.65)
    ]
    assert len(msls("run", *files, "--by-samples", "--format=json").json) == rows


@pytest.mark.parametrize(("stretch", "wander"), [(1.025, 0), (1, 0.06)])
def test_a_real_run_is_aligned_with_itself_under_uneven_drift(
    library, data, tmp_path, stretch, wander
):
    run = api.read_run(data / "runs/chem153-gasoline-1.cdf")
    later = replace(run, times=stretch * run.times + wander * np.sin(run.times))
    files = [write_andi(tmp_path / f"{n}.cdf", each) for n, each in enumerate((run, later))]
    for row in api.by_samples(library, files):
        first, second = row.areas.values()
        assert second == pytest.approx(first, rel=0.06)
