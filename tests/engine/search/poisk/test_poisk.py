"""POISK: what it compares, its chances, and the substructure that its hits share."""

import pytest

import msls as api
from engine.chemistry.shared_substructure import shared_substructure
from engine.formats.writing import write_spectra
from engine.library.index.packed_peaks import at_unit_mass
from engine.library.index.reduced_spectrum import reduced_slots
from tests.samples import BATCH, REFERENCES, by_name, entries, flat, simulated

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
    assert result["hits"][0]["analogue_pct"] == 96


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


def test_poisk_reaches_the_specifications_accuracy(massbank, data):
    with api.Library(massbank, read_only=True) as library:
        results = [api.poisk(library, each) for each in entries(data / "massbank/queries.msp")]
    rights = [
        [(hit.record.inchikey or "")[:14] == each.unknown.inchikey[:14] for hit in each.hits]
        for each in results
    ]
    assert [100 * sum(any(each[:n]) for each in rights) / 603 for n in (1, 5)] == pytest.approx(
        [67, 84], abs=1.5
    )
    chances = {round(hit.fs): hit.analogue_chance for each in results for hit in each.hits}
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


@pytest.mark.parametrize("form", ["report", "json", "csv"])
def test_a_method_needs_nothing_of_the_reports(msls, starter, form):
    ran = msls("search", BATCH, "--method", "poisk", "--format", form, "--library", starter)
    assert "DIMETHYL ADIPATE" in ran.out and "fs" in ran.out.lower() and "100" in ran.out


def test_the_reduced_spectrum_of_the_papers_example(msls, talk, starter):
    options = ("poisk", REFERENCES, "--library", starter)
    reduced = by_name(msls(*options, "--format=json").json)[EXAMPLE]["reduced"]
    levels = {each["mz"]: each["level"] for each in reduced}
    assert [mz for mz in levels if mz < 34] == [27, 28, 29] and 26 not in levels
    assert [levels[mz] for mz in (27, 29, 83, 85, 111)] == [2, 5, 2, 1, 1]
    assert "M/Z 27 28 29" in flat(msls(*options, "--reduced").out)
    assert "REDUCED" not in msls(*options).out
    said = flat(talk("11", "1", "N", REFERENCES, EXAMPLE, "", "", "", "", "reduced", ""))
    assert "M/Z 27 28 29" in said and "INT 174 101 1000" in said and "1 100 96%" in said


def test_the_papers_answers_are_taken_where_they_fall(talk, file_of):
    peaks, rest = "27/174 29/1000 48/73 83/106 85/68 *", ("", "", "", "", "NO")
    for opening in (
        ("YES", "TYPEWRITER", peaks),
        ("YES", "TAPE", file_of("27 174\n29 1000\n48 73\n83 106\n85 68\n")),
        ("TAPE", "<", peaks),
    ):
        said = talk("11", "1", "NO", *opening, *rest)
        assert EXAMPLE in said and "GOODBYE" in said and "\n*** " not in said.split("HELLO")[1]
    assert "GOODBYE" in talk("11", "1", "NO", "NO")
    assert "absent.msp: no such file" in talk("11", "1", "NO", "absent.msp")
