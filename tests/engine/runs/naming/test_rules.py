"""What each rule of the naming is for. The runs are simulated, and so is the `lookalikes` library."""

from dataclasses import replace

import pytest

from engine.formats.items import Found
from engine.library.bulk import take_in
from engine.library.store import Library
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import Ladder
from engine.runs.naming.identify import identify_components
from msls import analyse_run
from tests.engine.runs.mixtures import (
    ADIPATE,
    ANTHRACENE,
    HCB,
    Peak,
    area_of,
    recorded,
    starter_peaks,
)
from tests.engine.runs.scenarios import Scenarios
from tests.runs import alkane
from tests.samples import simulated

scenarios = Scenarios()

XYLENE = {39: 90, 51: 110, 63: 50, 65: 70, 77: 130, 78: 60, 79: 70, 91: 1000, 92: 80, 103: 60, 105: 250, 106: 550}  # fmt: skip
TOLUENE = {39: 110, 45: 40, 50: 40, 51: 70, 63: 80, 65: 120, 89: 40, 91: 1000, 92: 650, 93: 50}
ALKYL = alkane(9, molecular_ion=False)
METHYL_ESTER = {41: 200, 43: 280, 55: 220, 59: 100, 69: 90, 74: 1000, 75: 100, 87: 600, 101: 60, 129: 60, 143: 130}  # fmt: skip


def methyl_ester(carbons):
    weight = 14 * carbons + 46
    return METHYL_ESTER | {weight - 43: 70, weight - 31: 50, weight: 60}


def reference(name, smiles, peaks):
    return simulated(peaks, name=f"SIMULATED {name}", fields={"SMILES": smiles})


@pytest.fixture(scope="module")
def lookalikes(tmp_path_factory):
    entries = [
        reference("p-xylene", "Cc1ccc(C)cc1", XYLENE),
        reference("o-xylene", "Cc1ccccc1C", XYLENE | {105: 220}),
        reference("toluene", "Cc1ccccc1", TOLUENE),
        reference("cycloheptatriene", "C1C=CC=CC=C1", TOLUENE | {92: 500}),
        *(reference(f"C{n}", "C" * n, ALKYL) for n in range(9, 16)),
        *(reference(f"ester {n}", "C" * n + "(=O)OC", methyl_ester(n)) for n in range(12, 19)),
    ]
    with Library(tmp_path_factory.mktemp("lookalikes"), create=True) as library:
        library.store(take_in(Found(each, each.name) for each in entries))
        yield library


def names(table):
    return [each.name and each.name.removeprefix("SIMULATED ") for each in table]


def on_a_ladder(first, last):
    """The indices at 6 and at 114 seconds."""
    return {"ladder": Ladder(minutes=(0.1, 1.9), indices=(first, last)), "column": "DB-5"}


def assert_named_with_their_areas(library, seed, *peaks):
    table = analyse_run(library, recorded(seed, *peaks))
    put_in = {each.what: area_of(each) for each in peaks}
    assert {each.name: each.component.area for each in table} == pytest.approx(put_in, rel=0.1)


@scenarios.of("unjoining")
def a_sharp_and_a_broad_compound_with_one_top_stay_two(seed, library):
    assert_named_with_their_areas(library, seed, Peak(ADIPATE), Peak(ANTHRACENE, width=6))


@scenarios.of("dividing by the library")
def two_known_compounds_with_the_same_peak_are_two_rows(seed, library):
    assert_named_with_their_areas(library, seed, Peak(HCB), Peak(ANTHRACENE))


@scenarios.of("joining by the library")
def a_compound_whose_heavy_ions_lag_is_one_row(seed, library):
    light = {mz: height for mz, height in starter_peaks(ADIPATE).items() if mz < 100}
    heavy = {mz: height for mz, height in starter_peaks(ADIPATE).items() if mz >= 100}
    run = recorded(seed, Peak(light), Peak(heavy, 60.8, 7e4))
    assert names(analyse_run(library, run)) == [ADIPATE]


@scenarios.of("flanks only if better")
def flanks_that_match_no_better_do_not_name_the_peak(seed, library):
    (peak,) = find_components(recorded(seed, Peak(ADIPATE)))
    (faint,) = find_components(recorded(seed, Peak(ADIPATE, height=500)))
    offered = replace(peak, spectrum=faint.spectrum, overloaded=peak.spectrum)
    (row,) = identify_components(library, "simulated", [offered])
    assert row.component.overloaded is None and row.component.spectrum is peak.spectrum


@scenarios.of("retention")
def the_ladder_chooses_among_alkanes_with_one_spectrum(seed, lookalikes):
    run = recorded(seed, Peak(ALKYL, 66))
    assert names(analyse_run(lookalikes, run, **on_a_ladder(700, 1600))) == ["C12"]


@scenarios.of("own ladder")
def a_runs_alkanes_are_its_ladder(seed, lookalikes):
    run = recorded(seed, *(Peak(alkane(n), 20 * (n - 9)) for n in range(10, 15)))
    assert names(analyse_run(lookalikes, run)) == [f"C{n}" for n in range(10, 15)]


@scenarios.of("a compound elutes once")
def a_doubtful_peak_is_not_the_compound_that_another_peak_plainly_is(seed, lookalikes):
    run = recorded(seed, Peak(TOLUENE | {92: 570}, 40), Peak(TOLUENE, 60))
    assert names(analyse_run(lookalikes, run)) == ["cycloheptatriene", "toluene"]


@scenarios.of("isomer order")
def isomers_are_named_in_their_order_of_boiling_though_their_spectra_mislead(seed, lookalikes):
    run = recorded(seed, Peak(XYLENE | {105: 220}, 42), Peak(XYLENE, 50))
    table = analyse_run(lookalikes, run, **on_a_ladder(830, 930))
    assert names(table) == ["p-xylene", "o-xylene"]


@scenarios.of("series")
def an_ester_without_its_heavy_ions_is_named_by_its_place_in_the_series(seed, lookalikes):
    peaks = (
        Peak(METHYL_ESTER if n == 15 else methyl_ester(n), 20 * (n - 12)) for n in range(13, 18)
    )
    table = analyse_run(lookalikes, recorded(seed, *peaks), column="DB-WAX")
    assert names(table) == [f"ester {n}" for n in range(13, 18)]


@scenarios.of("compounds made in bulk")
def a_spectrum_between_a_common_and_a_rare_compound_gets_the_common_name(seed, lookalikes):
    run = recorded(seed, Peak(TOLUENE | {92: 520}, height=3e6))
    assert names(analyse_run(lookalikes, run)) == ["toluene"]


@scenarios.of("compounds of many names")
def the_better_known_of_two_like_compounds_is_sure_sooner(seed, lookalikes):
    (row,) = analyse_run(lookalikes, recorded(seed, Peak(TOLUENE | {92: 560}, height=3e6)))
    assert row.is_sure


@scenarios.of("tempered odds")
def a_small_lead_over_a_lookalike_leaves_a_question_mark(seed, lookalikes):
    run = recorded(seed, Peak(TOLUENE | {92: 630}, height=3e6))
    (row,) = analyse_run(lookalikes, run, popularity=False)
    assert not row.is_sure


@scenarios.of("poor matches inherit nothing")
def a_stranger_is_not_likely_an_alkane_merely_for_eluting_with_one(seed, lookalikes):
    run = recorded(seed, Peak(ALKYL | {58: 1200, 86: 600, 128: 300}, 66))
    (row,) = analyse_run(lookalikes, run, **on_a_ladder(700, 1600))
    assert row.hits[0].probability < 0.5


@pytest.mark.parametrize("rule", scenarios)
def test_a_scenario_holds_only_with_its_rule(rule, request):
    scenarios.check(rule, request)
