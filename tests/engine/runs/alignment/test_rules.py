"""What each rule of the alignment is for. The runs are simulated."""

from dataclasses import replace

import pytest

from msls import by_samples
from tests.engine.runs.mixtures import (
    ACID,
    ADIPATE,
    ANTHRACENE,
    ESTER,
    STEROL,
    Peak,
    area_of,
    recorded,
    starter_peaks,
)
from tests.engine.runs.scenarios import Scenarios

scenarios = Scenarios()

# Simulated spectra that share ions, and that the library cannot part.
HOST = {41: 300, 43: 1000, 57: 700, 71: 400, 85: 200, 113: 80, 170: 50}
GUEST = {41: 400, 43: 300, 55: 1000, 57: 150, 69: 500, 97: 600, 126: 150}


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


@scenarios.of("hidden peaks")
def a_compound_that_shares_a_peak_in_one_run_is_measured_as_in_another(seed, library):
    samples = ([Peak(STEROL, 20), Peak(HOST), Peak(GUEST, at, 4e4)] for at in (61.5, 60.001))
    assert_a_row_for_each_compound(seed, library, *samples)


@pytest.mark.parametrize("seed", range(3))
def test_an_absent_compound_gets_no_part_of_its_neighbour(seed, library):
    both, alone = [Peak(HOST), Peak(GUEST, 61.5, 4e4)], [Peak(HOST)]
    host, guest = aligned(seed, library, both, alone)
    assert list(guest.areas.values()) == [pytest.approx(area_of(both[1]), rel=0.1), None]
    assert list(host.areas.values()) == pytest.approx([area_of(alone[0])] * 2, rel=0.05)


@pytest.mark.parametrize("rule", scenarios)
def test_a_scenario_holds_only_with_its_rule(rule, request):
    scenarios.check(rule, request)
