"""POISK, the formula finder, calibration and statistics."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from engine.chemistry.isotope_clusters import predicted_cluster
from engine.formats.writing import write_spectra
from engine.formula import Formula
from engine.instrument.calibration import apply, calibrate, parse_references
from engine.instrument.magnet_scan import read_magnet_scan, simulate_magnet_scan
from engine.library.index.packed_peaks import at_unit_mass
from engine.library.index.reduced_spectrum import reduced_slots
from engine.library.store import Library
from tests.samples import (
    LABORATORIES,
    LISTING,
    REFERENCES,
    by_name,
    entries,
    flat,
    named,
    simulated,
)


@pytest.mark.parametrize(
    ("peaks", "kept"),
    [
        ({20: 1000, 21: 500, 22: 125, 30: 100}, {(20, 5), (21, 3), (30, 2)}),
        ({20: 1000, 21: 500, 22: 126, 30: 100}, {(20, 5), (21, 3), (22, 2)}),
        (
            {19: 1000, 118: 878, 119: 83, 120: 50, 188: 20, 189: 9, 706: 500},
            {(118, 4), (119, 1), (188, 1)},
        ),
    ],
)
def test_the_reduced_spectrum(peaks, kept):
    (codes,) = reduced_slots(at_unit_mass([simulated(peaks).spectrum])[0]).tolist()
    assert {divmod(code, 8) for code in codes if code} == kept


@pytest.mark.parametrize(
    ("options", "compared"),
    [
        ([], 17), (["--mw=156"], 1), (["--mw=100-300"], 10), (["--mw=46, 156"], 2),
        (["--composition=C4H6CL2O2"], 1), (["--composition=CL2,"], 4), (["--composition=cl6,"], 1),
        (["--composition=C,H"], 4), (["--composition=C,H,O,CL2"], 4), (["--composition=C,H1,O2"], 2),
        (["--mode=1"], 1),
    ],
)  # fmt: skip
def test_poisk_compares_what_fits_the_statements(msls, starter, options, compared):
    result = by_name(
        msls("poisk", REFERENCES, "--library", starter, "--format=json", *options).json
    )["ETHYL DICHLOROACETATE"]
    assert result["compared"] == compared


def test_poisk_reaches_the_specifications_accuracy(msls, massbank, data):
    file = data / "massbank/queries.msp"
    results = msls("poisk", file, "--library", massbank, "--format=json").json
    rights = [
        [(hit["inchikey"] or "")[:14] == q.inchikey[:14] for hit in r["hits"]]
        for q, r in zip(entries(file), results, strict=True)
    ]
    assert [100 * sum(any(each[:n]) for each in rights) / 603 for n in (1, 5)] == pytest.approx(
        [67, 84], abs=1.5
    )
    chances = {round(hit["fs"]): hit["analogue_pct"] for each in results for hit in each["hits"]}
    assert [chances[fs] for fs in (81, 80, 70, 60, 50, 40)] == [96, 94, 84, 67, 62, 34]


def test_search_offers_poisk_when_the_compound_is_missing(talk):
    out = talk(
        "7",
        "1",
        "26 41 27 174 29 300 83 1000 85 680 120 400 /",
        "",
        "7",
        "",
        "",
        "",
        "",
        "020- x",
        "",
    )
    assert "POISK may find compounds of like structure" in out
    assert (
        "001- 26/41 27/174" in out
        and "SPECTRA COMPARED: 17" in out
        and "not a molecular weight" in flat(out)
    )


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


@settings(max_examples=8, phases=[Phase.generate])
@given(st.floats(-0.06, 0.06), st.integers(0, 99))
def test_a_noisy_bent_trace_comes_back_with_the_right_masses(bend, seed):
    known = named("NONADECANOIC ACID").spectrum
    trace = simulate_magnet_scan(known, bend, noise=8, seed=seed)
    found = apply(
        calibrate(trace, parse_references("29,57,73,129,185,255,298")), trace
    ).entry.spectrum.rounded()
    assert known.rounded(20).keys() <= found.keys() <= known.rounded().keys()
    assert found == pytest.approx({mz: known.rounded()[mz] for mz in found}, rel=0.1, abs=6)


@pytest.mark.parametrize("row", ["{signal},{current},", "{current};{signal};ok"])
def test_a_trace_is_read_in_either_order_and_beside_text(file_of, row):
    current = [at % 7 for at in range(60)]
    rows = (row.format(signal=at, current=each) for at, each in enumerate(current))
    trace = read_magnet_scan(file_of("\n".join(rows)))
    assert (trace.signal.tolist(), trace.current.tolist()) == (list(range(60)), current)


def test_calibrate_gives_a_searchable_spectrum(msls, starter, tmp_path):
    trace = simulate_magnet_scan(named("HEXACHLOROBENZENE").spectrum)
    np.savetxt(
        file := tmp_path / "simulated.csv",
        np.column_stack([trace.signal, trace.current])[::-1],
        "%.6f",
        ",",
        header="signal,current",
    )
    ran = msls(
        "calibrate",
        file,
        "--reference",
        "71,107,142,214,249,284",
        "-o",
        tmp_path / "out.msp",
        "--format=json",
    )
    assert max(abs(each["residual"]) for each in ran.json[0]["references"]) < 0.05
    assert (
        "IDENTIFIED: HEXACHLOROBENZENE"
        in msls("search", tmp_path / "out.msp", "--library", starter).out
    )
    wrong = msls("calibrate", file, "--reference", "PFK")
    assert (wrong.status, "no peaks fit those masses" in wrong.err) == (1, True)


def test_statistics_count_the_records_and_name_the_suspects(msls, talk, starter):
    with Library(starter) as library:
        library.add(replace(named("ETHANOL"), names=("TWIN",)))
        library.add(simulated({61: 1000, 200: 300}, "C3H8O3", "TOO HEAVY"))
        library.add(simulated({78: 1000, 70: 300}, "C6H6", "LOSES EIGHT"))
    charts = {
        each["chart"]: each["rows"]
        for each in msls("stats", "--library", starter, "--mw=40-178", "--format=json").json
    }
    assert {"mw": 178, "records": 2} in charts["mw"] and {"mz": 442, "records": 2} in charts["base"]
    assert {"mw": 92, "mz": 200, "records": 1} in charts["top-mw"]
    assert [each["mw"] for each in charts["family"]] == [40, 40, 78, 178, 178]
    reasons = {each["name"]: each["reasons"] for each in charts["suspects"]}
    assert reasons.keys() == {"ETHANOL", "TWIN", "TOO HEAVY", "LOSES EIGHT"}
    assert (reasons["TWIN"], reasons["LOSES EIGHT"]) == (
        f"the same peaks as {'05DE7FEFE000'}",
        "only 2 peaks; an impossible loss of 8, at m/z 70",
    )
    for printout in (
        msls("stats", "--library", starter).out,
        talk("11", "4", *"123456", "7", "", "", "8"),
    ):
        assert printout.count("\n** ") >= 7 and "ions far above MW 92" in printout
