"""What each rule of the alignment is for. The runs are simulated."""

from dataclasses import replace

import pytest

from msls import by_samples
from tests.engine.runs.mixtures import (
    ACID,
    ADIPATE,
    ANTHRACENE,
    ESTER,
    Peak,
    area_of,
    recorded,
    starter_peaks,
)
from tests.engine.runs.scenarios import Scenarios

scenarios = Scenarios()


def aligned(seed, library, *samples, **options):
    runs = [
        replace(recorded(10 * seed + number, *peaks), name=f"SIMULATED {number}")
        for number, peaks in enumerate(samples)
    ]
    return by_samples(library, runs, **options)


def assert_a_row_for_each_compound(seed, library, *samples, **options):
    table = aligned(seed, library, *samples, **options)
    put_in = [[area_of(peak) for peak in its] for its in zip(*samples, strict=True)]
    assert [list(row.areas.values()) for row in table] == [
        pytest.approx(each, rel=0.15) for each in put_in
    ]


@scenarios.of("drift")
def a_run_that_is_three_peak_widths_late_shares_its_rows(seed, library):
    first = [Peak(ESTER, 20), Peak(ADIPATE, 50), Peak(ANTHRACENE, 80)]
    late = [each._replace(at=each.at + 9) for each in first]
    assert_a_row_for_each_compound(seed, library, first, late)


@scenarios.of("drift of a lone peak")
def a_last_peak_far_from_the_others_may_drift_by_itself(seed, library):
    early = [Peak(ESTER, 10), Peak(ADIPATE, 20)]
    assert_a_row_for_each_compound(seed, library, *([*early, Peak(ACID, at)] for at in (100, 106)))


@scenarios.of("large peaks move")
def a_hundred_times_as_much_elutes_later_and_is_the_same_compound(seed, library):
    samples = (
        [Peak(ESTER, 40), acid, Peak(ANTHRACENE, 80)]
        for acid in (Peak(ACID, 60, 3e4), Peak(ACID, 66, 3e6))
    )
    assert_a_row_for_each_compound(seed, library, *samples)


@scenarios.of("pooled spectra")
def a_stray_ion_in_the_largest_sample_is_outvoted(seed, library):
    impure = Peak(starter_peaks(ADIPATE) | {149: 500}, height=1.5e5)
    (row,) = aligned(seed, library, [impure], [Peak(ADIPATE)], [Peak(ADIPATE)])
    assert 149 not in row.finding.component.spectrum.rounded(20)


@scenarios.of("filling")
def a_peak_too_weak_to_be_found_is_measured_where_another_run_has_it(seed, library):
    samples = ([Peak(ESTER, 30), Peak(ADIPATE, 70, height)] for height in (1e5, 1200))
    assert_a_row_for_each_compound(seed, library, *samples, sensitivity=0.1)


@pytest.mark.parametrize("rule", scenarios)
def test_a_scenario_holds_only_with_its_rule(rule, request):
    scenarios.check(rule, request)
