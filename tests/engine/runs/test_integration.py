"""Areas, against the raw signal."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import msls as api
from benchmarks.areas import ruler
from engine.runs.deconvolution.components import find_components
from tests.runs import run_of, write_andi
from tests.samples import FAULTS, flat

NAMES = ("DIMETHYL ADIPATE", "ANTHRACENE", "NONADECANOIC ACID", "ETHYL DICHLOROACETATE")
crowds = st.lists(
    st.tuples(st.sampled_from(NAMES), st.floats(0.4, 0.8), st.floats(3, 6.5).map(lambda x: 10**x)),
    min_size=2,
    max_size=9,
)


@settings(max_examples=30)
@given(crowds, st.floats(1, 6), st.integers(0, 99))
def test_rows_never_claim_more_than_was_recorded(crowd, width, seed):
    run = run_of(*crowd, minutes=1.3, width_seconds=width, seed=seed)
    found = find_components(run)
    assert found and ruler.overclaimed(run, found)[0] == 0
    sound = [each for each in found if not each.is_saturated]
    for times in (each.elution.times for each in sound):  # which may be means of scans
        claimed = sum(each.elution.at(times) for each in sound)
        assert (claimed <= 1.001 * np.interp(times, run.times, run.tic)).all()


@pytest.mark.parametrize("slope", [0, 3e4, -3e4])
def test_a_lone_peak_has_the_area_that_was_put_in_on_any_slope(slope):
    run, empty = (run_of(("DIMETHYL ADIPATE", 1, height)) for height in (1e5, 0))
    put_in = np.trapezoid(run.tic - empty.tic, 60 * run.times)
    under = (7e4 + slope * run.times)[:, None] * np.isin(run.mz, (55, 59, 114))
    (peak,) = find_components(replace(run, intensity=(run.intensity + under).astype(np.float32)))
    assert peak.area == pytest.approx(put_in, rel=0.02)


def test_json_has_the_limits(msls, write_run):
    (row,) = msls("run", write_run("a.cdf", ("ANTHRACENE", 1)), "--format=json").json
    widths = [abs(row[each] - 1) / 0.05 for each in ("start_min", "end_min")]
    assert row["start_min"] < 1 < row["end_min"] and all(1.2 < each < 2.5 for each in widths)


def test_the_vendors_areas_of_lone_peaks_and_no_row_in_a_dip(components_of):
    found = components_of("cells-tms.d")

    def area_near(minutes, within):
        return sum(each.area for each in found if abs(each.minutes - minutes) < within)

    assert area_near(11.00, 0.02) == pytest.approx(21.5e6, rel=0.03)
    assert area_near(6.49, 0.02) == pytest.approx(32.1e6, rel=0.03)
    assert area_near(10.85, 0.05) < 0.5e6


@pytest.mark.parametrize("name", ["pygecko-alkane-ladder.mzml", "hp-demoscan.cdf", "eley-1.jdx"])
def test_real_isolated_peaks_against_a_ruler(data, components_of, name):
    run, found = api.read_run(data / "runs" / name), components_of(name)
    judged = ruler.against_the_ruler(ruler.isolated_peaks(run), found)
    assert judged and all(rows == 1 and 0.9 < ratio < 1.1 for rows, ratio in judged)
    assert ruler.overclaimed(run, found)[0] == 0


def test_a_peak_that_the_run_cuts_off_is_marked_or_warned_of(msls, starter):
    def run(name):
        return msls("run", FAULTS / "samples" / name, "--library", starter, "--format=json")

    marked = [
        ["did not record all" in e for e in row["remarks"]] for row in run("ends-4.02.cdf").json
    ]
    assert list(map(any, marked)) == [False, False, True]
    assert "within a peak" in flat(run("ends-4.01.cdf").err)
    assert "within a peak" not in run("whole.cdf").err + run("ends-4.02.cdf").err


def test_a_filled_gap_does_not_count_a_neighbours_signal(library, tmp_path):
    """The first run's second compound has a tail's time and nearly its spectrum."""
    tail = [("DIMETHYL ADIPATE", 1 + 0.012 * step, 1e6 * 0.8**step) for step in range(20)]
    apart = run_of(
        ("ANTHRACENE", 0.5), ("DIMETHYL ADIPATE", 1, 3e6), ("DIMETHYL ADIPATE", 1.13, 3e5)
    )
    tailing = run_of(("ANTHRACENE", 0.5), *tail)
    files = [write_andi(tmp_path / f"{n}.cdf", e) for n, e in enumerate((apart, tailing))]
    claimed = sum(row.areas[str(files[1])] or 0 for row in api.by_samples(library, files))
    assert claimed <= 1.01 * np.trapezoid(tailing.tic - np.median(tailing.tic), 60 * tailing.times)


@pytest.mark.parametrize("lost", [2, 20])
def test_a_pause_adds_nothing_to_an_area(lost):
    whole = run_of(("ANTHRACENE", 1))
    kept = np.delete(np.arange(len(whole.times)), whole.scan_at(1) + 2 + np.arange(lost))
    run = replace(whole, times=whole.times[kept], intensity=whole.intensity[kept])
    (peak,) = find_components(run)
    assert peak.is_cut_off and peak.area < 0.4 * (run.tic - np.median(run.tic)).sum() * 1.02


def test_a_run_that_starts_within_a_peak_says_so(msls, write_run):
    ran = msls("run", write_run("a.cdf", ("ANTHRACENE", 0.004), ("DFTPP", 1)), "--format=json")
    assert "starts at 0.00 min within a peak" in flat(ran.err) and len(ran.json) == 1


def test_a_small_peak_under_a_large_one_with_its_ions_is_marked(msls, write_run):
    large, small = ({57: 900, 71: 600, 85: 400, **own} for own in ({170: 200, 99: 90}, {}))
    small |= {120: 150, 135: 100, 150: 60}
    rows = msls(
        "run", write_run("a.cdf", (large, 1, 1e6), (small, 1.02, 1e5)), "--format=json"
    ).json
    assert [any("less sure" in it for it in each["remarks"]) for each in rows] == [False, True]
