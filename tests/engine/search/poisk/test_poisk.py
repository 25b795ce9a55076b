"""POISK's mode 1, chances and shared substructure; a predicted cluster against a measured one."""

import pytest

from engine.chemistry.shared_substructure import shared_substructure
from engine.formats.writing import write_spectra
from tests.samples import LISTING, REFERENCES, by_name, entries

EXAMPLE = "ETHYL DICHLOROACETATE"


def test_the_papers_example_compares_284_spectra_of_massbank(msls, massbank, tmp_path):
    write_spectra([e for e in entries(REFERENCES) if e.name == EXAMPLE], file := tmp_path / "a.msp")
    options = ("--library", massbank, "--format=json", "--mode=1", "--mw=100-300")
    assert msls("poisk", file, *options).json[0]["compared"] == 284


@pytest.mark.parametrize(
    ("mode", "mw", "identity", "by_mw"),
    [(1, "156", 93.5, 100), (1, "100-300", 87.5, None), (2, "150-160", None, 100)],
)
def test_the_papers_chances(msls, starter, mode, mw, identity, by_mw):
    options = ("--library", starter, "--format=json", f"--mode={mode}", f"--mw={mw}")
    result = by_name(msls("poisk", REFERENCES, *options).json)[EXAMPLE]
    assert (result["identity_pct"], result["hits"][0]["analogue_by_mw_pct"]) == (identity, by_mw)


@pytest.mark.parametrize(
    ("compounds", "shared"),
    [
        (["CCc1ccccc1", "Cc1ccccc1Cl", "OCc1ccccc1"], "Cc1ccccc1"),
        (["Cn1cccc1", "c1cc[nH]c1"], "c1cc[nH]c1"),
        (["c1ccccc1", "C1CCCCC1"], None),
        (["CCCC", "not a structure"], None),
    ],
)
def test_the_shared_substructure(compounds, shared):
    assert shared_substructure(compounds) == shared


def test_yes_and_no_at_the_edit_question(talk):
    task = ("27/174 29/1000 48/73 83/106 85/68 *", "", "", "", "")
    out = talk("11", "1", "N", *task, "YES", "020- 156", "NO", "no")
    assert out.count("SPECTRA COMPARED") == 2
    assert out.index("HELLO") < out.index("SPECTRA COMPARED: 1\n") < out.index("GOODBYE")


def test_hexachlorobenzene_fits_only_its_own_cluster(msls):
    formulas = ("--predict=C6Cl6", "--predict=C20H42")
    right, wrong = msls("formula", LISTING, *formulas, "--format=json").json
    assert right["sd"] < 0.01 and wrong["sd"] > 0.08
    assert msls("formula", LISTING, "--predict=C60").status == 1


def test_the_console_sets_a_cluster_against_a_record(talk):
    assert "C6Cl6  AGAINST HEXACHLOROBENZENE" in talk("11", "3", "C6Cl6 vs", "4", "235FFFCFF000")
