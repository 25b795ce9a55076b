from dataclasses import replace

import numpy as np
import pytest

from engine.library import Library, gather_statistics
from engine.library.index.quality import flaws_of
from engine.search.searching import search_spectrum
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum
from tests.samples import simulated

BEST = SearchSettings(methods=("best",))
BENZENE = simulated(
    dict.fromkeys([26, 27, 37, 38, 39, 49, 50, 51, 52, 63, 74, 76, 77, 79], 100) | {78: 1000},
    "C6H6",
    "BENZENE",
)


def judged(tmp_path, *entries):
    """By name: the quality, its reasons, and whether the record is a suspect."""
    with Library(tmp_path / "judged", create=True) as library:
        for entry in entries:
            library.add(entry)
        with library.snapshot() as snapshot:
            suspects = {each.record.key for each in gather_statistics(snapshot).suspects}
            return {
                each.name: (
                    each.quality,
                    [flaw.reason for flaw in flaws_of([each])[0]],
                    each.key in suspects,
                )
                for each in snapshot.records_at(np.arange(len(snapshot)))
            }


@pytest.mark.parametrize(
    ("formula", "peaks"),
    [
        ("CH4", {12: 30, 13: 80, 14: 160, 15: 850, 16: 1000}),
        ("C2H6", {14: 30, 15: 40, 25: 40, 26: 230, 27: 330, 28: 1000, 29: 210, 30: 260}),
        ("Ar", {20: 150, 40: 1000}),
        ("Br2", {79: 130, 81: 130, 158: 510, 160: 1000, 162: 490}),
        ("C8H7BrO", dict.fromkeys([43, 50, 51, *range(74, 79), 155, 156, 157, 158], 300)
         | {183: 1000, 185: 980, 198: 300, 200: 300}),
    ],
)  # fmt: skip
def test_small_molecules_isotopes_and_doubly_charged_ions_are_no_fault(tmp_path, formula, peaks):
    assert judged(tmp_path, simulated(peaks, formula))["SIMULATED"] == (1, [], False)


def with_peak(mz, **items):
    peaks = BENZENE.spectrum.rounded(1) | {mz: 500}
    return replace(BENZENE, spectrum=Spectrum.from_peaks(peaks.items()), **items)


@pytest.mark.parametrize(
    ("entry", "reason", "suspect"),
    [
        (simulated({70: 1000}, "C5H10"), "only 1 peak", True),
        (replace(BENZENE, fields={"Ionization_energy": "20 eV"}), "low ionisation energy", False),
        (simulated(dict.fromkeys(range(111, 129), 9), "C12H26"), "nothing below m/z 111", False),
        (
            simulated(dict.fromkeys([*range(37, 45), *range(50, 58)], 9), "C20H42"),
            "nothing above m/z 57",
            False,
        ),
        (with_peak(58), "m/z 58 cannot come from C6H6", True),
        (with_peak(147), "ions far above MW 78", True),
    ],
)
def test_each_flaw_lowers_the_quality_and_is_named(tmp_path, entry, reason, suspect):
    ((quality, reasons, is_suspect),) = judged(tmp_path, entry).values()
    assert 0 < quality < 0.9 and reason in "; ".join(reasons) and is_suspect == suspect


def test_a_declared_derivative_may_outweigh_its_formula(tmp_path):
    entry = with_peak(207, fields={"Derivative_type": "2 TMS"})
    assert judged(tmp_path, entry)["BENZENE"] == (1, [], False)


def test_two_that_agree_outvote_a_third_but_one_against_one_shares_the_blame(tmp_path):
    odd = simulated(dict.fromkeys([12, 13, 14, 15, *range(24, 31), 36, 37], 500), "C6H6", "ODD")
    odd, first = (replace(each, cas="71-43-2") for each in (odd, BENZENE))
    second = replace(first, names=("SECOND",), spectrum=with_peak(52).spectrum)
    (tmp_path / "two").mkdir()
    two, three = judged(tmp_path / "two", odd, first), judged(tmp_path, odd, first, second)
    assert three["BENZENE"][0] == three["SECOND"][0] == 1
    assert three["ODD"][1:] == (["unlike the other spectra of this compound"], True)
    assert three["ODD"][0] < two["ODD"][0] == two["BENZENE"][0] < 1


def test_a_few_ions_identify_only_a_compound_that_has_so_few(starter):
    with Library(starter) as library:
        library.add(simulated({70: 1000}, "C8H16N2", "ONE PEAK"))
        library.add(simulated({12: 50, 16: 90, 28: 110, 44: 1000, 45: 12}, "CO2", "THREE ATOMS"))

        def best(peaks):
            return search_spectrum(library, simulated(peaks), BEST).best

        noise = best({41: 600, 53: 900, 62: 700, 70: 1000})
        assert noise.verdict != "identified" and all(hit.match < 500 for hit in noise.hits)
        for peaks in ({70: 1000}, {89: 200, 178: 1000}, {176: 150, 178: 1000, 179: 150}):
            assert best(peaks).verdict != "identified" and best(peaks).hits[0].probability < 0.5
        gas = best({44: 1000, 45: 12})
        assert (gas.verdict, gas.hits[0].record.name) == ("identified", "THREE ATOMS")


def reaching(last, formula, groups=None):
    peaks = dict.fromkeys([*range(50, 58), *range(61, 66), 74, 75, 76], 10) | {last: 1000}
    return simulated(peaks, formula, fields={"Derivative_type": groups} if groups else {})


@pytest.mark.parametrize(
    ("formula", "groups", "enough", "too_short", "mw"),
    [
        ("C10H22N2O2Si2", "2 TMS", 243, 235, 258),
        ("C4H6N2O2", "2 TMS", 243, 235, 258),
        ("C2H4O3", "1 MEOX 1 TMS", 146, 130, 177),
        ("C2H4O2", "1 TBDMS", 117, 99, 174),
        ("C20H12", None, 226, 200, 252),
    ],
)
def test_a_spectrum_that_stops_short_of_its_mass_is_suspect(
    tmp_path, formula, groups, enough, too_short, mw
):
    whole = judged(tmp_path / "whole", reaching(enough, formula, groups))["SIMULATED"]
    assert whole == (1, [], False)
    cut = judged(tmp_path / "cut", reaching(too_short, formula, groups))["SIMULATED"]
    assert cut == (0.3, [f"nothing above m/z {too_short}, though the MW is {mw}"], True)


@pytest.mark.parametrize(
    "entry", [reaching(319, "C6H12O6", "1 MEOX 5 TMS"), reaching(279, "C24H38O4")]
)
def test_a_heavy_derivative_or_a_phthalate_need_not_show_its_mass(tmp_path, entry):
    assert judged(tmp_path, entry)["SIMULATED"] == (1, [], False)


def test_massbanks_dihydrouracil_which_is_a_reagents_spectrum_is_poor(massbank):
    with Library(massbank, read_only=True) as library:
        assert [each.quality < 0.3 for each in library.find(source="PR010148")] == [True]
