"""Areas, against the simulated peaks' own and against plain sums of real signals."""

from dataclasses import replace

import numpy as np
import pytest

from engine.runs import read_run
from engine.screening.criteria import Criteria
from engine.screening.selected_ions import screen_run
from tests.engine.screening.test_screen import RICH, target
from tests.runs import HEAVIER, run_of

ISOMER = {100: 1000, 170: 700, 90: 400}


def gaussian_area(height, width_seconds=3):
    return height * width_seconds * 1.0645


def screened(run, *targets, **criteria):
    return screen_run(run, targets or [target(RICH, minutes=1)], Criteria(**criteria))


def flags(graded):
    return [each.name for each in graded.flags]


def with_signal(run, mz, added):
    return replace(run, intensity=run.intensity + np.outer(added, run.mz == mz))


def as_sim(run, first=0, last=9):
    """It follows the target's ions between those minutes, and air throughout."""
    ions = np.isin(run.mz, [28, *RICH])
    recorded = (run.mz[ions] == 28) | ((run.times >= first) & (run.times <= last))[:, None]
    return replace(
        run, mz=run.mz[ions], intensity=run.intensity[:, ions] * recorded, recorded=recorded
    )


def paused(run, first, last):
    kept = (run.times < first) | (run.times > last)
    return replace(run, times=run.times[kept], intensity=run.intensity[kept])


def filament_off(run, first, last):
    is_on = (run.times < first) | (run.times > last)
    return replace(run, intensity=run.intensity * is_on[:, None])


def saturated(run, ceiling=1e6):
    return replace(run, intensity=np.minimum(run.intensity, ceiling))


@pytest.mark.parametrize("slope", [0, 4e4, -4e4])
@pytest.mark.parametrize("kind", [replace, as_sim])
def test_the_area_is_that_above_the_baseline(kind, slope):
    run = run_of((RICH, 1, 1e5))
    (found,) = screened(kind(with_signal(run, 100, 5e4 + slope * (run.times - 1))))
    assert (found.peak.area, flags(found)) == (pytest.approx(gaussian_area(1e5), rel=0.02), [])
    assert 0.75 < found.peak.start < 0.94 and 1.06 < found.peak.end < 1.25


@pytest.mark.parametrize("seconds", [3.6, 4, 5])
def test_fused_peaks_share_their_signal(seconds):
    later = 1 + seconds / 60
    run = run_of((RICH, 1, 1e6), (ISOMER, later, 1e6), (HEAVIER, 0.3, 1e6))
    pair = screened(run, target(RICH, minutes=1), target(ISOMER, "P", later))
    assert [each.peak.area for each in pair] == pytest.approx([gaussian_area(1e6)] * 2, rel=0.1)
    assert [each.peak.minutes for each in pair] == pytest.approx([1, later], abs=0.01)
    recorded = np.trapezoid(run.ion_chromatogram(100), 60 * run.times)
    assert 0.99 * recorded < sum(each.peak.area for each in pair) <= recorded


def test_the_middle_of_three_peaks_has_their_common_baseline():
    run = run_of((ISOMER, 0.93), (RICH, 1), (ISOMER, 1.07))
    assert screened(run)[0].peak.area == pytest.approx(gaussian_area(1e5), rel=0.05)


def test_a_small_peak_is_skimmed_off_a_tail():
    run = run_of((RICH, 1, 4e4), (ISOMER, 0.8, 1e6))
    after = np.maximum(run.times - 0.8, 0)
    (found,) = screened(
        with_signal(run, 100, 2e5 * np.exp(-after / 0.1) * (1 - np.exp(-after / 0.01)))
    )
    # A straight line over a hollow tail takes a little of the peak.
    assert 0.75 < found.peak.area / gaussian_area(4e4) < 1


@pytest.mark.parametrize(
    ("file", "peaks", "minutes"),
    [
        *((f"chem153-standard-{n}.cdf", {78: 1000, 77: 220}, 1.69) for n in (1, 2, 3)),
        ("chem153-gasoline-1.cdf", {91: 1000, 92: 600}, 2.96),
        ("hp-sim.cdf", {284: 1000, 286: 780}, 6.12),
    ],
)
def test_tailing_peaks_agree_with_plain_sums(data, file, peaks, minutes):
    run = read_run(data / "runs" / file)
    (found,) = screened(run, target(peaks, minutes=minutes))
    near = (run.times > minutes - 0.08) & (run.times < minutes + 0.2)
    plain = np.trapezoid(run.ion_chromatogram(next(iter(peaks)))[near], 60 * run.times[near])
    assert (found.peak.area, flags(found)) == (pytest.approx(plain, rel=0.025), [])


BREAKS = {
    "end": lambda run, at: paused(run, 1 + at, 9),
    "start": lambda run, at: paused(run, -1, 1 - at),
    "pause": lambda run, at: paused(run, 1 + at, 1.5),
    "two lost scans": lambda run, at: paused(run, 1 + at, 1.0134 + at),
    "filament off": lambda run, at: filament_off(run, 1 + at, 1.5),
    "filament on": lambda run, at: filament_off(run, 0.5, 1 - at),
    "SIM window ends": lambda run, at: as_sim(run, last=1 + at),
    "SIM window starts": lambda run, at: as_sim(run, first=1 - at),
    "narrow SIM window": lambda run, at: as_sim(run, 1 - at, 1 + at),
}


@pytest.mark.parametrize("kind", BREAKS)
def test_a_peak_is_flagged_wherever_its_recording_breaks(kind):
    run = run_of((RICH, 1))
    (cut,), (whole,) = (screened(BREAKS[kind](run, at)) for at in (0.025, 0.075))
    assert (flags(cut), flags(whole)) == (["cut off"], [])
    assert whole.peak.area == pytest.approx(gaussian_area(1e5), rel=0.02)
    if kind not in ("two lost scans", "narrow SIM window"):
        # Of a Gaussian, 86 to 89 % lies before the last scan.
        assert cut.peak.area == pytest.approx(0.85 * gaussian_area(1e5), rel=0.06)


@pytest.mark.parametrize("kind", ["pause", "filament off", "SIM window ends", "SIM window starts"])
def test_a_peak_without_its_top_is_flagged(kind):
    (found,) = screened(BREAKS[kind](run_of((RICH, 1)), -0.015))
    assert "cut off" in flags(found) and found.result != "not detected"


def test_two_scans_make_no_peak():
    (found,) = screened(filament_off(filament_off(run_of((RICH, 1.003)), 0.8, 0.999), 1.008, 1.2))
    assert not found.peak


def test_a_small_match_does_not_hide_a_large_peak_that_is_cut_off():
    run = paused(run_of((RICH, 0.92, 1e4), (RICH, 1.05, 1e6)), 1.04, 9)
    (found,) = screened(run)
    assert (round(found.peak.minutes, 2), flags(found)) == (0.92, ["cut off"])


@pytest.mark.parametrize("kind", [replace, as_sim])
def test_only_a_saturated_quantifier_is_flagged(kind):
    run = kind(saturated(run_of((RICH, 1, 2.5e6))))
    weak = replace(target(RICH, "weak", 1), quantifier=60)
    (strong,), (sound,) = screened(run), screened(run, weak)
    assert (flags(strong), flags(sound)) == (["saturated"], [])
    assert strong.peak.area <= np.trapezoid(run.ion_chromatogram(100), 60 * run.times)
    assert strong.similarity > 99.5


def test_two_targets_of_one_signal_are_both_flagged():
    bare = replace(target({100: 1000, 120: 1}, minutes=1), qualifier=None)
    pair = screened(run_of((RICH, 1)), bare, replace(bare, name="other", minutes=1.05))
    assert [flags(each) for each in pair] == [["not confirmed", "shared peak"]] * 2
    good, poor = screened(run_of((RICH, 1)), target(RICH, minutes=1), target(ISOMER, "P", 1))
    assert (flags(good), flags(poor)) == ([], ["shared peak"])
