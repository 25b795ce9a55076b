"""The spectra made here are simulated; the names, numbers and keys are the compounds' own."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import msls as api
from engine.library.index.name_forms import forms_of
from tests.samples import BATCH

ETHANOL = "05DE7FEFE000"
MALEIC, FUMARIC = "VZCYOOQTPOCHFL-UPHRSURJSA-N", "VZCYOOQTPOCHFL-OWOJBTEDSA-N"
XYLENE = "URLKBWYHVLBVBO-UHFFFAOYSA-N"


@pytest.fixture
def stocked(library):
    def add(name, formula, peaks, **items):
        library.add(api.Entry(spectrum=peaks, names=name, formula=formula, **items))

    add("METHANOL", "CH4O", {31: 999, 32: 700})
    add("PARA XYLENE", "C8H10", {91: 999, 106: 500}, inchikey=XYLENE, cas="106-42-3")
    add("SAMPLE 7", "C8H10", {91: 999, 105: 250, 106: 600, 77: 120, 51: 90}, inchikey=XYLENE,
        source_id="LAB-0007", fields={"SMILES": "Cc1ccc(C)cc1"})  # fmt: skip
    add(".alpha.-Pinene", "C10H16", {93: 999, 136: 80})
    add("Phenol, 4-chloro-", "C6H5ClO", {128: 999, 130: 330})
    add("BENZOIC ACID", "C7H6O2", {105: 999, 122: 800})
    add("MALEIC ACID", "C4H4O4", {72: 999, 45: 500}, inchikey=MALEIC)
    add("FUMARIC ACID", "C4H4O4", {98: 999, 45: 700}, inchikey=FUMARIC)
    return library


def test_text_finds_what_a_chemist_means(stocked):
    xylenes = ["PARA XYLENE", "SAMPLE 7"]
    expected = {
        **dict.fromkeys(["p-xylene", "paraxylene", "1,4-xylene", "106-42-3", XYLENE], xylenes),
        **dict.fromkeys(["α-pinene", "alpha pinene"], (".alpha.-Pinene",)),
        "p-chlorophenol": ["Phenol, 4-chloro-"],
        "o-chlorophenol": [],
        "acid benzoic": ["BENZOIC ACID"],
        "maleic acid": ["MALEIC ACID"],
        "ethanol": ["ETHANOL", "METHANOL"],
        "mw:100 - 130 has:cl": ["Phenol, 4-chloro-"],
        "acid mw:110-125 peak:45:60%": ["FUMARIC ACID"],
        "without:O peak:91,105 mw:106": ["SAMPLE 7"],
        "source:lab-0 sub:C1=CC=CC=C1": ["SAMPLE 7"],
        "source:lab-0 sub:[OX2H]": [],
    }
    found = {text: [each.name for each in stocked.find(text)] for text in expected}
    assert found == {text: list(names) for text, names in expected.items()}


def test_keywords_and_options_agree(msls, stocked):
    (record,) = stocked.find(inchikey=XYLENE[:14], has="C8", without=["N"], peaks={106: 550})
    options = [f"--inchikey={XYLENE}", "--has=C8", "--without=N", "--peak=106:550", "--format=json"]
    (shown,) = msls("show", "--library", stocked.path, *options).json
    assert record.name == shown["name"] == "SAMPLE 7"


def test_classic_keeps_key_order(msls, stocked):
    ran = msls("show", "--library", stocked.path, "--name=ethanol", "--classic", "--format=json")
    assert [each["name"] for each in ran.json] == ["METHANOL", "ETHANOL"]


def test_a_near_miss_is_offered(msls, starter):
    assert "did you mean 'ANTHRACENE'" in msls("show", "--library", starter, "antracene").err


@pytest.mark.parametrize("slip", [["has:"], ["has:Xx"], ["sub:c1("], ["peak:x"], ["cas:64"],
    ["178"], ["anthr"], ["--name=", "--mw=178"], ["--key=p-xylene"], [" "]])  # fmt: skip
def test_a_slip_deletes_nothing(msls, stocked, slip):
    before = len(stocked)
    ran = msls("delete", "--library", stocked.path, "--yes", *slip)
    assert ran.err
    assert len(stocked) == before


def test_delete_takes_a_name_whole(msls, stocked):
    msls("delete", "--library", stocked.path, "--yes", "ethanol")
    assert ("ethanol" in stocked, "methanol" in stocked) == (False, True)


def test_a_name_serves_as_a_key(msls, stocked):
    assert str(stocked["ethyl alcohol"].key) == str(stocked["64-17-5"].key) == ETHANOL
    by_name, by_key = (
        msls("search", BATCH, "--library", stocked.path, "--first", each, "--trace", each)
        for each in ("ethanol", ETHANOL)
    )
    assert (by_name.status, by_name.out) == (0, by_key.out)
    with pytest.warns(api.MslsWarning, match="fits 2 records.*SAMPLE 7"):
        api.search_spectrum(stocked, {91: 999, 106: 500}, trace="p-xylene")


def test_nothing_chooses_what_to_delete(talk, stocked):
    keys = [str(each.key) for each in stocked.find("p-xylene")]
    said = talk("3", "p-xylene", "<", "6")
    assert all(key in said for key in keys)
    assert "DELETE THIS RECORD?" not in said
    with pytest.raises(api.InputError, match=keys[1]):
        stocked.delete("p-xylene")


@pytest.mark.parametrize(
    ("one", "other"),
    [("m-ethylphenol", "methylphenol"), ("1,2-dichloro", "12-dichloro"), ("(+)-x", "(-)-x"),
     ("2-chloropyridine", "o-chloropyridine"), ("2,4'-DDT", "2,4-DDT")],
)  # fmt: skip
def test_different_compounds_keep_different_names(one, other):
    assert not set(forms_of(one)) & set(forms_of(other))


@given(st.text())
def test_no_name_can_break_a_column(name):
    assert all(form.split() == [form] for form in forms_of(name))


def test_massbank_by_looked_up_numbers(massbank):
    with api.Library(massbank, read_only=True) as library:
        for cas, name in {
            "71-43-2": "BENZENE",
            "64-17-5": "ETHANOL",
            "138-86-3": "LIMONENE",
        }.items():
            assert {each.name for each in library.find(cas=cas)} == {name}
        derivatives = [each for each in library.find(cas="56-41-7") if each.compound.derivative]
        assert {each.cas for each in derivatives} == {"56-41-7"}


def test_a_near_miss_is_found_among_more_names_than_are_compared(msls, starter, monkeypatch):
    monkeypatch.setattr("engine.library.query.near_names._MOST_COMPARED", 1)
    assert "'CHOLESTEROL'" in msls("show", "--library", starter, "colesterol").err
