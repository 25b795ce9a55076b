"""The formula finder, and the isotope clusters that it predicts."""

import pytest

from engine.chemistry.isotope_clusters import predicted_cluster
from engine.formats.writing import write_spectra
from engine.formula import Formula
from tests.samples import LABORATORIES, LISTING, flat, simulated


def test_the_cluster_of_pentachlorophenol(msls):
    peaks = dict(msls("formula", "--predict", "C6HCl5O", "--format=json").json[0]["peaks"])
    assert [peaks[mz] for mz in (264, 266, 268, 270, 272)] == pytest.approx(
        [0.6, 1, 0.6, 0.2, 0.03], abs=0.05
    )


@pytest.mark.parametrize("text", ["C4H12Sn", "C60H122", "C12Br10O", "C3H9BO3", "C7D8"])
def test_clusters_agree_with_molmass(text):
    import molmass

    theirs = {
        number: each.intensity / 100
        for number, each in molmass.Formula(text).spectrum().items()
        if each.intensity > 0.1
    }
    ours = predicted_cluster(Formula.parse(text))
    assert {mz: ours[mz] for mz in theirs} == pytest.approx(theirs, abs=1e-4)


def test_formulas_of_the_reports_clusters(msls):
    def ranked(file, *options):
        return msls("formula", file, "--elements=C,H,O,Cl", "--format=json", *options).json

    assert ranked(LISTING, "--mz=282")[0]["formulas"][0]["formula"] == "C6Cl6"
    leading = [
        each["formulas"][:3]
        for each in ranked(LABORATORIES, "--mz=264")
        if each["name"].startswith("PENTA")
    ]
    assert len(leading) == 10
    assert {
        Formula.parse(each["formula"]).elements["Cl"] for three in leading for each in three
    } == {5}


def test_the_papers_formulas_of_156_lead_with_their_dbes(msls, tmp_path):
    write_spectra(
        [simulated(predicted_cluster(Formula.parse("C8H9OCl")))], file := tmp_path / "simulated.msp"
    )
    (result,) = msls(
        "formula", file, "--mz=156", "--elements=CHOCl", "--listed=999", "--format=json"
    ).json
    dbes = {each["formula"]: each["dbe"] for each in result["formulas"] if each["sd"] < 0.012}
    assert (
        dbes.items()
        >= {"C8H9ClO": 4, "C7H5ClO2": 5, "C9H13Cl": 3, "C6HClO3": 6, "C10HCl": 10}.items()
    )
    assert min(each["dbe"] for each in result["formulas"]) == 0


def test_the_calculated_spectrum_grows_peak_by_peak(msls):
    first, second = msls(
        "formula", LISTING, "--mz=282", "--mz=247=C6Cl5", "--elements=C,Cl", "--format=json"
    ).json
    assert 249 not in dict(first["calculated_spectrum"])
    assert [dict(second["calculated_spectrum"])[mz] for mz in (284, 249)] == pytest.approx(
        [1000, 234], rel=0.03
    )


def test_a_search_too_wide_is_refused_with_advice(msls, file_of):
    ran = msls(
        "formula", file_of("1900 100\n1901 50\n"), "--mz=1900", "--elements=C,H,N,O,S,P,F,Cl,Br,Si"
    )
    assert (ran.status, "leave some elements out" in ran.err) == (1, True)


def test_hexachlorobenzene_fits_only_its_own_cluster(msls):
    formulas = ("--predict=C6Cl6", "--predict=C20H42")
    right, wrong = msls("formula", LISTING, *formulas, "--format=json").json
    assert right["sd"] < 0.01 and wrong["sd"] > 0.08
    assert msls("formula", LISTING, "--predict=C60").status == 1


def test_the_console_sets_a_cluster_against_a_record(talk):
    assert "C6Cl6  AGAINST HEXACHLOROBENZENE" in talk("11", "3", "C6Cl6 vs", "4", "235FFFCFF000")


def test_formula_says_when_its_best_is_poor(msls, file_of):
    cluster = file_of("282 528\n283 38\n284 1000\n285 68\n286 808\n287 55\n288 348\n", "c.txt")
    assert "No formula fits well" in msls("formula", cluster, "--mz", "282").out
    line = ("formula", cluster, "--elements", "C,H,Cl", "--mz")
    assert "m/z 282 is strong too" in flat(msls(*line, "284").out)
    assert not any(word in msls(*line, "282").out for word in ("fits well", "strong too"))
