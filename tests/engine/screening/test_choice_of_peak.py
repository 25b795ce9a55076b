"""Which peak is the target's, and what is said of the others. But for one, runs are simulated."""

from dataclasses import replace

import pytest

import msls as api
from engine.errors import InputError
from engine.library.store import Library
from engine.screening.own_peaks import finding_themselves
from engine.screening.standards import place_of
from tests.engine.screening.test_areas import ISOMER, flags, screened
from tests.engine.screening.test_screen import RICH, target
from tests.runs import run_of

IMPURE, STANDARD = RICH | {140: 200}, {200: 1000, 210: 500, 220: 400}


@pytest.mark.parametrize(
    ("listed", "later", "taken", "flagged"),
    [
        ((IMPURE, 4e5), (RICH, 1e5), 1, True),
        ((IMPURE, 2e5), (RICH, 1e5), 1.08, True),
        ((RICH | {140: 440}, 1e5), (RICH, 2e5), 1, True),
        ((RICH, 1e5), (IMPURE, 2e6), 1, True),
        ((RICH, 1e5), (ISOMER, 2e6), 1, False),
        ((RICH, 1e6), (ISOMER, 2e4), 1, False),
        ((ISOMER, 1e6), (RICH, 1e5), 1.08, True),
    ],
)
def test_a_second_peak_is_always_mentioned(listed, later, taken, flagged):
    run = run_of((listed[0], 1, listed[1]), (later[0], 1.08, later[1]), width_seconds=1.6)
    (found,) = screened(run)
    assert found.peak.minutes == pytest.approx(taken, abs=0.005)
    assert f"another peak at {2.08 - taken:.2f}" in found.steps[0].replace("0.999", "1.00")
    assert flags(found) == ["second peak"] * flagged


def test_a_peak_near_the_noise_is_mentioned_only_beside_a_small_one():
    def steps(height):
        (found,) = screened(run_of((RICH, 1, height), (ISOMER, 1.09, 110), width_seconds=1.6))
        return " ".join(found.steps)

    assert "another peak at 1.09" in steps(600) and "another peak" not in steps(2e4)


def drifted(seconds, *more, **criteria):
    late = seconds / 60
    listed = (
        target(STANDARD, "IS", 0.4),
        target(RICH, minutes=1, internal_standard="IS", response_factor=1),
    )
    run = run_of((STANDARD, 0.4 + late), (RICH, 1 + 1.3 * late, 2e5), *more)
    return screened(run, *listed, **criteria)


@pytest.mark.parametrize(("seconds", "word"), [(5, "late"), (-5, "early"), (9, "late")])
def test_times_follow_the_internal_standard_only_if_asked(seconds, word):
    found = drifted(seconds)[1]
    assert (found.result, flags(found)) == ("not detected", ["peak outside window"])
    assert f"IS is {abs(seconds)}.0 s {word} too" in found.flags[0].reason
    found = drifted(seconds, follow_drift=True)[1]
    assert (found.amount, flags(found)) == (pytest.approx(2, rel=0.02), [])


def test_an_internal_standard_on_time_is_not_called_late():
    listed = target(STANDARD, "IS", 0.4), target(RICH, minutes=1, internal_standard="IS")
    (flag,) = screened(run_of((STANDARD, 0.41), (RICH, 1.15)), *listed)[1].flags
    assert "9.0 s late" in flag.reason and "internal standard" not in flag.reason


def test_an_isomer_that_drifts_into_the_window_is_doubted():
    found = drifted(5, (RICH, 0.95))[1]
    assert (round(found.peak.minutes, 2), flags(found)) == (0.95, ["peak outside window"])
    assert flags(drifted(2.5, (RICH, 1.22))[1]) == []


def test_a_target_without_an_internal_standard_follows_the_nearest():
    other = {mz + 1: height for mz, height in STANDARD.items()}
    listed = (
        target(STANDARD, "early", 0.3),
        target(other, "late", 1.3),
        target(ISOMER, "a", 0.5, internal_standard="early"),
        target(ISOMER, "b", 1.8, internal_standard="late"),
        target(RICH, minutes=1),
    )
    run = run_of((STANDARD, 0.3), (other, 1.45), (RICH, 1.15))
    assert screened(run, *listed, follow_drift=True)[-1].grade == "V"


def test_a_peak_that_is_far_off_or_another_targets_is_not_remarked_on():
    assert flags(screened(run_of((RICH, 1.35)))[0]) == []
    pair = screened(run_of((RICH, 1.2)), target(RICH, minutes=1), target(RICH, "P", 1.2))
    assert [(each.grade, flags(each)) for each in pair] == [(None, []), ("V", [])]


def test_a_written_list_changes_what_would_lead_to_a_neighbour():
    def own(*neighbours):
        run = run_of((RICH, 1), *neighbours, width_seconds=1.6)
        kept, problems = finding_themselves(run, [target(RICH, minutes=1, width=0.027)])
        assert all(
            screened(run, each)[0].peak.minutes == pytest.approx(1, abs=0.01) for each in kept
        )
        return [(each.quantifier, each.peaks == RICH) for each in kept], len(problems)

    assert own() == ([(100, True)], 0)
    assert own(({100: 1000}, 1.025, 1e6)) == ([(120, True)], 0)
    assert own(({140: 1000}, 1, 2e5), (RICH, 1.08, 1e6)) == ([(100, False)], 0)
    assert own((RICH, 1.025, 1e6)) == ([], 1)


def test_a_faint_ion_is_not_made_the_quantifier():
    peaks = RICH | {333: 20}
    run = run_of((peaks, 1), (RICH, 1.025, 1e6), width_seconds=1.6)
    assert finding_themselves(run, [target(peaks, minutes=1, width=0.027)])[0] == []


def test_a_list_from_a_crowded_run_finds_its_own_peaks(massbank, data, tmp_path):
    run, listed = data / "runs/chem153-gasoline-1.cdf", tmp_path / "list.csv"
    with Library(massbank, read_only=True) as library:
        api.save_targets(api.targets_from_standards(library, run), listed)
        found = api.screen(library, run, listed)
    assert len(found) > 50
    assert max(abs(each.peak.minutes - each.target.minutes) for each in found) < 0.025
    assert len({(each.target.quantifier, each.peak.apex) for each in found}) == len(found)


def test_a_time_must_lie_on_the_peak():
    narrow = target(RICH, minutes=2.97, width=0.02)
    broad = replace(narrow, width=0.3)
    assert place_of("2.95", [narrow]) == place_of("3", [narrow]) == place_of("2.89", [broad]) == 0
    for time, listed in (("2.93", narrow), ("2,93", narrow), ("2.85", broad)):
        with pytest.raises(InputError, match="no target's peak is there"):
            place_of(time, [listed])
