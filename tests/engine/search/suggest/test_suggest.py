"""Suggestions for real spectra, whose compounds are known, and which the library lacks."""

import csv
import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.formula import Formula
from engine.jobs import rows_at
from engine.runs.naming.identify import identify_components
from tests.runs import run_of, write_andi
from tests.samples import LABORATORIES, entries, flat, named, simulated

HEXACHLOROBENZENE = "CKAPSXZOOQJIBF"


@pytest.fixture
def lacking(library):
    """The starter library without hexachlorobenzene."""
    for each in library.find(name="hexachlorobenzene"):
        library.delete(each.key)
    return library


@pytest.fixture
def unknown(tmp_path):
    path = tmp_path / "unknown.msp"
    api.write_spectra([simulated(dict(named("HEXACHLOROBENZENE").spectrum.peaks), name="X")], path)
    return path


def test_the_json_has_weights_formulas_and_compounds_best_first(lacking, starter, unknown, msls):
    lacking.close()
    (found,) = msls("suggest", unknown, "--library", starter, "--format=json").json
    assert (found["name"], found["weights"][0]["mw"]) == ("X", 282)
    assert found["formulas"][0]["formula"] == "C6Cl6"
    assert found["compounds"][0]["inchikey"].startswith(HEXACHLOROBENZENE)
    for kind in ("weights", "formulas", "compounds"):
        chances = [each["probability"] for each in found[kind]]
        assert chances == sorted(chances, reverse=True) and sum(chances) <= 1 and len(chances) <= 5
    rows = [
        *csv.DictReader(
            io.StringIO(msls("suggest", unknown, "--library", starter, "--format=csv").out)
        )
    ]
    assert {each["kind"] for each in rows} >= {"weight", "formula", "compound"}


def test_the_printout_draws_each_compound_with_its_reasons(talk, unknown):
    out = talk("7", "2", unknown, "1", "10")
    assert "** SUGGESTIONS **" in out and "Hexachlorobenzene  C6Cl6  CAS 118-74-1" in out
    assert "m/z 282 would be its molecular ion" in out and "the library has it" in out
    assert "SEARCH GIVES  Hexachlorobenzene" in out and "Trust that first" in out
    assert any("⠀" < each <= "⣿" for each in out.partition("** SUGGESTIONS **")[2])


def test_what_the_file_says_of_the_compound_has_no_effect(library):
    bare = simulated(dict(named("ANTHRACENE").spectrum.peaks))
    told = replace(bare, names=("ethanol",), formula="C2H6O", cas="64-17-5")
    assert api.suggest(library, bare).compounds == api.suggest(library, told).compounds


def test_a_weight_is_found_whose_ion_is_missing(library):
    """Dimethyl adipate, of weight 174, ends at m/z 143 but for traces."""
    peaks = {mz: height for mz, height in named("DIMETHYL ADIPATE").spectrum.peaks if mz < 146}
    first = api.suggest(library, simulated(peaks)).weights[0]
    assert (first.mw, first.height) == (174, 0)


def test_a_stated_weight_is_obeyed(library):
    found = api.suggest(library, named("ANTHRACENE"), mw=(200, 230))
    assert found.weights and all(200 <= each.mw <= 230 for each in found.weights)
    with pytest.raises(api.InputError, match="up to a molecular weight of 900"):
        api.suggest(library, named("ANTHRACENE"), mw=1200)


def test_an_index_chooses_among_an_alkane_s_homologues(massbank):
    """Simulated: the light ions that all long alkanes share."""
    peaks = {41: 350, 43: 750, 55: 200, 56: 130, 57: 1000, 69: 110, 70: 120, 71: 650, 84: 70}
    peaks |= {85: 430, 98: 50, 99: 120, 113: 70, 127: 45}
    with api.Library(massbank, read_only=True) as library:
        for carbons in (12, 15, 19):
            placed = simulated(peaks, retention=(api.RetentionIndex(100 * carbons, "DB-5"),))
            assert abs(api.suggest(library, placed).weights[0].mw - 14 * carbons - 2) <= 14


def test_too_few_ions_and_noise_give_no_idea(library, starter, file_of, msls):
    assert api.suggest(library, api.Spectrum([28, 32], [100, 27])).weights == ()
    dice = np.random.default_rng(0)
    noises = (
        api.Spectrum(dice.choice(np.arange(40, 450), 60, False), dice.random(60)) for _ in range(8)
    )
    assert all(x.probability < 0.3 for each in noises for x in api.suggest(library, each).compounds)
    out = msls("suggest", file_of("28 100\n32 27\n"), "--library", starter).out
    assert "NO IDEA" in out and "too few ions" in out


def test_an_empty_library_still_gives_a_formula(tmp_path):
    with api.Library(tmp_path / "empty", create=True) as library:
        assert api.suggest(library, named("HEXACHLOROBENZENE")).formulas[0].formula == "C6Cl6"


def test_every_formula_has_one_of_the_weights_or_a_lesser_one(library):
    for each in entries(LABORATORIES)[::7]:
        found = api.suggest(library, each)
        chances = {weight.mw: weight.probability for weight in found.weights}
        for formula, chance in found.formulas:
            most = chances.get(Formula.parse(formula).nominal_mass, min(chances.values()))
            assert chance <= most + 1e-9


def test_accurate_masses_settle_the_formula(massbank, data):
    unknowns = api.read_spectra(data / "spectra/gchrms.sdf")
    spectrum = next(x.spectrum for x in unknowns if x.name == "4-Amino-4H-1,2,4-triazole")
    with api.Library(massbank, read_only=True) as library:
        accurate, nominal = (
            api.suggest(library, each).formulas[0].formula
            for each in (spectrum, api.Spectrum(*spectrum.unit))
        )
    assert accurate == "C2H4N4" != nominal


def test_styrene_is_suggested_for_its_peak(massbank, data, msls):
    run = data / "runs/eley-1.jdx"
    ran = msls(
        "suggest", run, "--at", "5.192", "--at", "99", "--library", massbank, "--format=json"
    )
    assert "Styrene" in [each["name"] for each in ran.json[0]["compounds"]]
    assert "benzene ring" in [each["name"] for each in ran.json[0]["substructures"]]
    assert ran.status == 1 and "no peak at 99 min" in flat(ran.err)


def test_a_gasoline_s_branched_alkanes_get_their_formulas(massbank, data, components_of):
    run = "chem153-gasoline-1.cdf"
    scanned = api.read_run(data / "runs" / run).scanned
    with api.Library(massbank, read_only=True) as library:
        table = identify_components(library, run, components_of(run), scanned=scanned)
    answers = {1.244: 6, 1.429: 7, 1.663: 7, 1.688: 7, 1.734: 7}
    answers |= dict.fromkeys((2.304, 2.325, 2.571, 2.661, 2.745, 2.992), 8)
    rows = rows_at([table], list(answers))
    said = [
        (row.likely_formula, f"C{n}H{2 * n + 2}")
        for row, n in zip(rows, answers.values(), strict=True)
    ]
    assert sum(a == b for a, b in said) >= 9 and all(a in (b, None) for a, b in said)


def test_a_suggestion_names_a_row_only_when_the_operator_takes_it(
    lacking, starter, tmp_path, talk, msls
):
    lacking.close()
    run = write_andi(tmp_path / "a.cdf", run_of(("HEXACHLOROBENZENE", 0.6)))
    (before,) = msls("run", run, "--library", starter, "--format=json").json
    assert (before["name"], before["likely_formula"]) == ("unknown", "C6Cl6")
    assert "C6Cl6 " in msls("run", run, "--library", starter).out
    assert "ROW 1 NAMED: Hexachlorobenzene" in talk("10", "1", run, "12", "W", "W 1")
    report = tmp_path / "report.html"
    (after,) = msls("run", run, "--library", starter, "--format=json", "--report", report).json
    assert (after["common_label"], after["likely_formula"]) == (
        "Hexachlorobenzene (no reference)",
        None,
    )
    assert "no reference spectrum supports it" in report.read_text("utf-8")


def test_neither_a_search_nor_a_run_opens_the_tables_of_candidates(
    lacking, starter, tmp_path, unknown
):
    lacking.close()
    run = write_andi(tmp_path / "a.cdf", run_of(("HEXACHLOROBENZENE", 0.6)))
    script = (
        "import sys; from tui.commands.root import run; opened = []\n"
        "sys.addaudithook(lambda event, args: event == 'open' and opened.append(str(args[0])))\n"
        "for command, file in zip(('search', 'run', 'suggest'), sys.argv[2:]):\n"
        "    run([command, file, '--library', sys.argv[1]])\n"
        "    print('OPENED', any('pubchem' in each for each in opened))"
    )
    out = subprocess.check_output([sys.executable, "-c", script, starter, unknown, run, unknown])
    assert re.findall(rb"OPENED (\w+)", out) == [b"False", b"False", b"True"]
