"""What each rule of the integration is for. The runs are simulated."""

import numpy as np
import pytest

from engine.runs.deconvolution.components import find_components
from tests.engine.runs.mixtures import (
    ADIPATE,
    SECONDS,
    STEROL,
    Peak,
    assert_found,
    background,
    recorded,
)
from tests.engine.runs.scenarios import Scenarios
from tests.runs import alkane

scenarios = Scenarios()


@scenarios.of("feet")
def a_peak_ends_at_its_foot_though_the_background_steps_up_behind_it(seed):
    under = background(alkane(12), 3e4 * (SECONDS > 62))
    assert_found(seed, Peak(alkane(12), 57), under=under, flicker=0.03)


@scenarios.of("beyond the model")
def a_spike_in_one_ion_on_the_flank_is_not_counted(seed):
    spike = Peak({386: 1}, 63.5, 1e5, width=1).signal()
    assert_found(seed, Peak(STEROL), under=spike, within=0.03)


@scenarios.of("background from the feet")
def the_noise_of_a_tall_peak_does_not_lift_the_line_under_it(seed):
    under = background(ADIPATE, 1000)
    (row,) = find_components(recorded(seed, Peak(ADIPATE, height=3e6), under=under, jitter=0.05))
    assert np.mean(row.elution.background) == pytest.approx(under[0].sum(), rel=0.1)


@pytest.mark.parametrize("rule", scenarios)
def test_a_scenario_holds_only_with_its_rule(rule, request):
    scenarios.check(rule, request)
