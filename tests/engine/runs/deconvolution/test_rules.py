"""What each rule of the deconvolution is for. The runs are simulated."""

from dataclasses import replace

import numpy as np
import pytest

from engine.runs.deconvolution.components import find_components
from engine.runs.integration import likeness
from tests.engine.runs.deconvolution.test_overloading import DICHLOROMETHANE, self_ionised
from tests.engine.runs.mixtures import (
    ACID,
    ADIPATE,
    ANTHRACENE,
    ESTER,
    HCB,
    SECONDS,
    STEROL,
    Peak,
    area_of,
    assert_found,
    background,
    heights_of,
    recorded,
)
from tests.engine.runs.scenarios import Scenarios
from tests.runs import SILOXANE, alkane, run_of

scenarios = Scenarios()


@scenarios.of("skew")
def a_slow_scan_does_not_part_the_light_ions_from_the_heavy(seed):
    names = {20: ACID, 40: ANTHRACENE, 60: ADIPATE, 80: STEROL}
    assert_found(seed, *(Peak(name, at, 1e6, width=1.2) for at, name in names.items()), skew=0.001)


@scenarios.of("averaging")
def a_peak_of_sixty_scans_is_worked_out_on_far_fewer(seed):
    run = run_of((ADIPATE, 4), minutes=8, width_seconds=24, seed=seed)
    (row,) = find_components(run)
    assert row.area == pytest.approx(8 * area_of(Peak(ADIPATE, width=3)), rel=0.03)
    assert (row.elution.share > row.elution.share.max() / 2).sum() < 24


@scenarios.of("restless ions")
def a_solvents_tail_that_is_noisier_than_counting_explains_gives_no_rows(seed):
    assert_found(seed, under=background(ESTER, 1e6 * np.exp(-SECONDS / 40)), jitter=0.2)


@scenarios.of("saturation")
def a_top_that_the_detector_cut_off_keeps_its_area(seed):
    peak = Peak(ADIPATE, height=3e6)
    run = recorded(seed, peak)
    found = find_components(replace(run, intensity=np.minimum(run.intensity, 1e6)))
    assert [each.area for each in found] == pytest.approx([area_of(peak)], rel=0.03)


@scenarios.of("valleys continued")
def alike_neighbours_share_the_valley_between_them(seed):
    first, second = Peak(alkane(9), 60, 1e4), Peak(alkane(20), 66, 1e4, width=6, tail=2)
    assert_found(seed, first, second, within=0.075)


@scenarios.of("refining")
def a_peak_on_a_falling_background_of_its_own_ions_keeps_its_area(seed):
    under = background(ACID, 1e6 * np.exp(-SECONDS / 40))
    assert_found(seed, Peak(ACID, 57), under=under, within=0.08)


@scenarios.of("one top")
def a_small_isomer_ahead_of_a_large_one_has_its_own_row(seed):
    assert_found(seed, Peak(ADIPATE, 60, 1e4), Peak(ADIPATE, 70, 1e6), within=0.15)


@scenarios.of("shape error")
def a_slight_misfit_of_two_strong_peaks_is_no_third_compound(seed):
    assert_found(seed, Peak(ACID, 60, 3e6, tail=5), Peak(ESTER, 64, 1e6))


@scenarios.of("significant ions")
def noisy_bleed_stays_out_of_a_weak_peaks_spectrum(seed):
    under = background(SILOXANE, 2e5)
    (row,) = find_components(recorded(seed, Peak(ADIPATE, height=1e4), under=under, jitter=0.05))
    assert not row.spectrum.rounded(20).keys() & {133, 191, 207, 208, 209, 281}


@scenarios.of("evidence")
def the_ions_that_two_neighbours_share_are_no_compound_of_their_own(seed):
    assert_found(seed, Peak(ACID, 60, 3e6, tail=5), Peak(ESTER, 64, 1e6), within=0.05)


@scenarios.of("splitting")
def two_compounds_a_tenth_of_a_width_apart_are_two_rows(seed):
    assert_found(seed, Peak(ADIPATE, 60), Peak(ANTHRACENE, 60.3))


@scenarios.of("merging")
@scenarios.of("merging by telling ions")
def an_overloaded_peak_on_the_front_of_a_taller_one_is_one_row(seed):
    assert_found(seed, Peak(ANTHRACENE, 54, width=6, protonated=0.3), Peak(ESTER, 60, 3e6, width=8))


@scenarios.of("merging alike")
def an_overloaded_peak_with_a_long_tail_is_one_row(seed):
    assert_found(seed, Peak(ADIPATE, height=3e4, tail=8, protonated=0.9), jitter=0.02)


@scenarios.of("merging without foreign ions")
def a_tailing_and_overloaded_peak_under_a_taller_one_is_one_row(seed):
    tailing = Peak(ACID, width=6, tail=3, protonated=0.2)
    assert len(find_components(recorded(seed, tailing, Peak(HCB, 63, 3e6, width=8)))) == 2


@scenarios.of("joining the broken")
def ragged_peaks_give_under_two_rows_on_average(seed):
    """Whether noise breaks any one peak is chance, so the rows of twenty are counted."""
    peak = Peak(ACID, height=3e6, tail=3)
    runs = (recorded(20 * seed + each, peak, jitter=0.2) for each in range(20))
    assert sum(len(find_components(run)) for run in runs) < 2 * 20


@scenarios.of("leaks")
def a_large_neighbours_ions_stay_out_of_a_spectrum(seed):
    peaks = Peak(ACID, 54, width=6), Peak(ESTER, 60, 3e5, 8), Peak(ANTHRACENE, 64, width=6, tail=3)
    assert_found(seed, *peaks, within=0.03)


@scenarios.of("misfit of a base ion")
def a_small_peak_does_not_get_the_tail_of_a_large_ones_base_ion(seed):
    large = Peak({86: 1000, 73: 130, 74: 50, 75: 150, 87: 70, 146: 60, 188: 80}, height=1e6)
    tail = Peak({86: 1}, height=3e4, tail=3).signal()
    assert_found(seed, large, Peak(alkane(12), 61.5, 1e4), under=tail)


@scenarios.of("floods")
def a_solvents_plateau_is_one_row_though_its_ions_rise_and_fall_apart(seed):
    plateau = background(DICHLOROMETHANE, np.interp(SECONDS, (15, 17, 45, 47), (0, 3e6, 3e6, 0)))
    plateau[:, 83:] *= 1 + 0.3 * np.sin(SECONDS / 1.5)[:, None]
    run = recorded(seed, Peak(ADIPATE, 75, 2e6), Peak(ANTHRACENE, 100, 2e6), under=plateau)
    assert sum(each.minutes < 1 for each in find_components(run)) == 1


@scenarios.of("ripples")
def a_swell_of_a_tenth_in_the_bleed_is_no_row(seed):
    swell = Peak(SILOXANE, 60, 1e4).signal()
    assert_found(seed, Peak(ADIPATE, 20), under=background(SILOXANE, 1e5) + swell)


@scenarios.of("dips")
def a_dip_in_the_background_beside_a_peak_adds_nothing_to_it(seed):
    for dip in (53, 67):
        under = background(ACID, 1e5) - Peak(ACID, dip, 3e4, width=4).signal()
        found = find_components(recorded(seed, Peak(ACID), under=under))
        assert max(each.area for each in found) == pytest.approx(area_of(Peak(ACID)), rel=0.08)


@scenarios.of("filling out the joined")
def ragged_and_overloaded_peaks_keep_their_whole_area(seed):
    peak = Peak(ADIPATE, height=3e6, protonated=0.9)
    runs = (recorded(6 * seed + each, peak, jitter=0.2) for each in range(6))
    areas = [max(each.area for each in find_components(run)) for run in runs]
    assert np.mean(areas) == pytest.approx(area_of(peak), rel=0.025)


@scenarios.of("joining")
def a_peak_whose_spectrum_changes_towards_its_top_is_one_row(seed):
    assert_found(seed, Peak(ACID, protonated=0.5), Peak(ESTER, 70, 3e4))


@scenarios.of("joining scraps")
def a_swell_in_the_bleed_under_a_large_peak_is_no_row(seed):
    under = background(SILOXANE, 3e5) + Peak(SILOXANE, 58, 5e4).signal()
    assert_found(seed, Peak(ACID, height=3e6), under=under)


@scenarios.of("joining only inside")
def a_broad_peak_under_a_sharp_one_is_no_part_of_it(seed):
    assert_found(seed, Peak(ESTER, 60, 3e6), Peak(alkane(12), 60.3, width=8))


@scenarios.of("joining only to the tallest")
def two_compounds_under_a_taller_one_stay_two(seed):
    under = Peak(alkane(12), 58), Peak(ADIPATE, 58.5, 1e4, width=5)
    assert len(find_components(recorded(seed, Peak(ESTER, 60, 1e6, width=8), *under))) == 3


@scenarios.of("flanks")
def an_overloaded_peak_has_the_spectrum_of_its_flanks(seed):
    (row,) = find_components(self_ionised(seed))
    assert likeness(heights_of(row.spectrum.unit.by_mz()), heights_of(ADIPATE)) > 0.95


@pytest.mark.parametrize("rule", scenarios)
def test_a_scenario_holds_only_with_its_rule(rule, request):
    scenarios.check(rule, request)
