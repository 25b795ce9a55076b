"""Which peaks of a run become components."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.runs.deconvolution.components import find_components
from tests.runs import run_of
from tests.samples import named


@settings(max_examples=25)
@given(st.floats(1.5, 12), st.floats(0.3, 3), st.integers(0, 99))
def test_a_pair_comes_apart_at_any_peak_width_and_keeps_its_areas(width, apart, seed):
    times = (1, 1 + max(apart * width, 0.6) / 60)
    run = run_of(
        ("DIMETHYL ADIPATE", times[0]),
        ("ANTHRACENE", times[1]),
        minutes=3,
        width_seconds=width,
        seed=seed,
    )
    found = find_components(run)
    assert [each.minutes for each in found] == pytest.approx(times, abs=width / 400)
    areas = [
        100 * named(name).spectrum.intensity.sum() * width * 1.0645
        for name in ("DIMETHYL ADIPATE", "ANTHRACENE")
    ]
    assert [each.area for each in found] == pytest.approx(areas, rel=0.1)
    assert not any(np.isin([28, 32, 207], list(each.spectrum.rounded(20))).any() for each in found)


def test_a_blank_has_no_components_and_sensitivity_reaches_a_faint_one():
    assert find_components(run_of(("ANTHRACENE", 1, 0))) == []
    faint = run_of(("DIMETHYL ADIPATE", 0.5), ("HEXACHLOROBENZENE", 1, 150))
    assert [len(find_components(faint, sensitivity=each)) for each in (0.3, 2)] == [1, 2]


@pytest.mark.parametrize("fault", ["saturated", "tailing", "fronting"])
def test_an_overloaded_or_tailing_peak_is_one_row(fault):
    steps = np.arange(25)
    shifts = {"saturated": [0], "tailing": steps, "fronting": -steps}[fault]
    parts = [("DIMETHYL ADIPATE", 1 + 0.012 * step, 3e6 * 0.85 ** abs(step)) for step in shifts]
    run = run_of(*parts)
    area = np.trapezoid(run.tic - np.median(run.tic), 60 * run.times)
    if fault == "saturated":
        run = replace(run, intensity=np.minimum(run.intensity, 1e6))
    (peak,) = find_components(run)
    assert peak.area == pytest.approx(area, rel=0.07) and peak.is_saturated == (
        fault == "saturated"
    )
    assert peak.spectrum.base_peak == 59


def test_a_half_mass_ion_and_a_long_front_do_not_split_their_peaks(components_of):
    def largest_two(name, first, last, base):
        peaks = components_of(name)
        near = [p for p in peaks if first < p.minutes < last and p.spectrum.base_peak in base]
        return [*sorted((each.area for each in near), reverse=True), 0][:2]

    diphenylamine, other = largest_two("pyms-eley-3.jdx", 21.3, 21.4, (83, 84, 168, 169))
    assert other < 0.01 * diphenylamine
    glutamic_acid, other = largest_two("pnnl-tms-tissue.d", 14.3, 14.52, (246,))
    assert other < 0.01 * glutamic_acid
