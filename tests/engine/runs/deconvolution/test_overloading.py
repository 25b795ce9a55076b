"""One compound is one row, however much of it there is."""

from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.runs.deconvolution.components import find_components
from tests.runs import run_of, write_andi
from tests.samples import FAULTS

DICHLOROMETHANE = {35: 30, 47: 130, 49: 1000, 51: 310, 83: 10, 84: 640, 85: 8, 86: 410, 88: 60}


def flooded(top, seed=0):
    """Simulated: ions of the solvent react with it, so that 84 and 86 give way to 83 and 85."""
    run = run_of(
        (DICHLOROMETHANE, 0, 0), ("DIMETHYL ADIPATE", 2, 2e6), ("ANTHRACENE", 3, 2e6), minutes=4
    )
    amount = np.interp(run.times, (0.5, 0.52, 0.6, 0.95, 0.97, 1.2), (0, 0.5, 1, 1, 0.01, 0))
    reacted, dice = 0.7 * amount**3, np.random.default_rng(seed)
    table = run.intensity.astype(float)
    for mz, height in DICHLOROMETHANE.items():
        change = {84: 1 - reacted, 86: 1 - reacted, 83: 1 + 40 * reacted, 85: 1 + 40 * reacted}
        trace = top * height / 1000 * amount * change.get(mz, 1)
        table[:, run.mz == mz] += (trace * dice.normal(1, 0.03, len(trace)))[:, None]
    return replace(run, intensity=np.minimum(table, 8388096).astype(np.float32))


@pytest.mark.parametrize("top", [5e6, 3e7])
def test_a_solvents_plateau_is_one_row_and_no_part_of_the_sample(library, top):
    solvent, *others = api.analyse_run(library, flooded(top))
    assert (solvent.origin, solvent.component.is_saturated) == ("solvent", True)
    assert [each.name for each in others] == ["DIMETHYL ADIPATE", "ANTHRACENE"]
    assert sum(each.area_share for each in others) == pytest.approx(1)


def self_ionised(seed):
    """Simulated, as in an ion trap: towards the top, ions gain a proton."""
    front = [("DIMETHYL ADIPATE", 1 - 0.012 * step, 1e6 * 0.75**step) for step in range(12)]
    run = run_of(*front, ({115: 1, 144: 1, 175: 1}, 0, 0), seed=seed)
    level, table = run.tic / run.tic.max(), run.intensity.astype(float)
    for gone, made in ((59, 175), (114, 115), (111, 144), (101, 175), (55, 175)):
        moved = 0.9 * level * table[:, run.mz == gone].ravel()
        table[:, run.mz == gone] -= moved[:, None]
        table[:, run.mz == made] += moved[:, None]
    return replace(run, intensity=table.astype(np.float32))


@pytest.mark.parametrize("seed", range(3))
def test_a_peak_whose_spectrum_changes_at_its_top_is_named_from_its_flanks(
    msls, starter, tmp_path, seed
):
    run = self_ionised(seed)
    file = write_andi(tmp_path / "a.cdf", run)
    (row,) = msls("run", file, "--library", starter, "--format=json").json
    whole = np.trapezoid(run.tic - np.median(run.tic), 60 * run.times)
    assert (row["name"], row["area"]) == ("DIMETHYL ADIPATE", pytest.approx(whole, rel=0.05))
    assert any("overloaded" in each for each in row["remarks"])
    bases = [max(row[each], key=lambda peak: peak[1])[0] for each in ("flank_peaks", "peaks")]
    assert bases == [59, 175]


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        ("cells-tms.d", 17.02, 17.13),
        ("varian-terpenes.sms", 13.9, 14.04),
        ("varian-terpenes.sms", 14.93, 15.06),
        ("eley-1.jdx", 5.1, 5.4),
    ],
)
def test_real_overloaded_and_noisy_peaks_are_one_row(components_of, name, start, end):
    found = components_of(name)
    areas = [each.area for each in found if start < each.minutes < end]
    assert max(areas) > 0.95 * sum(areas)


def test_plain_peaks_of_equal_height_are_not_saturated(library, talk):
    table = api.analyse_run(library, FAULTS / "samples/equal-heights.cdf")
    assert [(each.origin, each.component.is_saturated) for each in table] == [("sample", False)] * 6
    library.close()
    assert "SATURATED" not in talk(10, 1, "example")


@pytest.mark.parametrize("width", [1, 3, 30])
def test_a_round_top_without_noise_is_not_saturated(width):
    run = run_of(({100: 1000, 102: 1000, 50: 300, 70: 200}, 0, 0), minutes=4)
    shape = 1e6 * 0.5 ** ((120 * (run.times - 2 - 0.2 / 60) / width) ** 2)
    heights = np.array([{100: 1, 102: 1, 50: 0.3, 70: 0.2}.get(mz, 0) for mz in run.mz])
    found = find_components(replace(run, intensity=np.outer(shape, heights).astype(np.float32)))
    assert [each.is_saturated for each in found] == [False]


def test_one_reading_at_a_converters_limit_is_saturation():
    run = run_of(("ANTHRACENE", 1, 1.2e7), width_seconds=0.9)
    (peak,) = find_components(replace(run, intensity=np.minimum(run.intensity, 8388096)))
    whole = np.trapezoid(run.tic - np.median(run.tic), 60 * run.times)
    assert peak.is_saturated and peak.area == pytest.approx(whole, rel=0.03)


def test_a_top_that_is_cut_in_two_scans_is_saturated():
    run = run_of(("ANTHRACENE", 1 + 0.2 / 60, 1e6), width_seconds=1.2)
    (peak,) = find_components(replace(run, intensity=np.minimum(run.intensity, 6e5)))
    assert peak.is_saturated
