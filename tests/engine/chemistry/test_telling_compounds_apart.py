"""Isomers, derivatives and wrong numbers. CAS numbers and structures are PubChem's."""

import pytest

import msls as package
from engine.chemistry.short_names import NUMBERS
from engine.chemistry.substances import with_number
from engine.chemistry.synonyms import handbook_name
from engine.library.store import Library

HCH = "ClC1C(Cl)C(Cl)C(Cl)C(Cl)C1Cl"
DNOP = "CCCCCCCCOC(=O)c1ccccc1C(=O)OCCCCCCCC"


def record(name, smiles, *lines, peaks="39 100\n51 200\n65 999"):
    """With made-up peaks."""
    head = "\n".join([f"Name: {name}", *([f"SMILES: {smiles}"] if smiles else []), *lines])
    return f"{head}\nNum Peaks: 3\n{peaks}\n\n"


RECORDS = [
    record("b-HCH", HCH),
    record("gamma-BHC", HCH),
    record("Endrin", "C1C2C3C(C1C4C2O4)C5(C(=C(C3(C5(Cl)Cl)Cl)Cl)Cl)Cl"),
    record("Nicotine", "CN1CCC[C@H]1c1cccnc1"),
    record("Geraniol", r"CC(C)=CCC/C(C)=C/CO"),
    record("Nerol", r"CC(C)=CCC/C(C)=C\CO"),
    record("Dioctyl phthalate", DNOP, "CAS#: 117-81-7"),
    record("Di-n-octyl phthalate", DNOP),
    record("Octoil", "CCCCC(CC)COC(=O)c1ccccc1C(=O)OCC(CC)CCCC"),
    record("Acetaldehyde ethyl acetal", "CCOC(C)OCC"),
    record("alpha-Terpinene", "CC1=CC=C(CC1)C(C)C"),
    record("cis-3-Hexen-1-ol", r"CC/C=C\CCO"),
    record("Oxolane", "C1CCOC1"),
    record("Acetophenone", "CC(=O)c1ccccc1"),
    record("L-Alanine", "C[C@H](N)C(=O)O", "Derivative_type: 2 TMS"),
    record("Putrescine", "NCCCCN", peaks="86 300\n174 999\n214 100"),
    record("Amphetamine HFB", "CC(N)Cc1ccccc1"),
    record("Phenol, acetyl derivative", "Oc1ccccc1"),
    record("Palmitic acid methyl ester", "CCCCCCCCCCCCCCCC(=O)O"),
    record("Acetic acid, ethyl ester", "CCOC(C)=O"),
    record("Limonene", None, "CAS#: 138-86-3"),
    record("Unknown 7", None, "CAS#: 138-86-3"),
    record("Lactic acid", "CC(O)C(=O)O", "Derivative_type: TMS", "RI: 1066", "Column: DB-5"),
    record("Milk acid", "CC(O)C(=O)O", "Derivative_type: TMS", "RI: 1634", "Column: DB-5"),
]
TABLE = """Name,CAS,RI,Column
Geraniol,106-24-1,1255,DB-5
Nerol,106-25-2,1228,DB-5
,54-11-5,1360,DB-5
Alanine 2TMS,,1105,DB-5
"""


@pytest.fixture(scope="module")
def where(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compounds")
    (folder / "own.msp").write_text("".join(RECORDS))
    (folder / "table.csv").write_text(TABLE)
    with Library(folder / "own", create=True) as library:
        package.import_files(library, [folder / "own.msp", folder / "table.csv"])
    return folder / "own"


def found(where, text):
    with Library(where) as library:
        return library.find(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("lindane", ["gamma-BHC"]),
        ("γ-HCH", ["gamma-BHC"]),
        ("319-85-7", ["b-HCH"]),
        ("dieldrin", []),
        ("60-57-1", []),
        ("54-11-5", ["Nicotine"]),
        ("117-81-7", ["Octoil", "Dioctyl phthalate"]),
        ("formula:C8H8", []),
        ("DEET", []),
        ("pinene alpha", []),
        ("ethylacetal", ["Acetaldehyde ethyl acetal"]),
        ("THF", ["Oxolane"]),
        ("(Z)-hex-3-en-1-ol", ["cis-3-Hexen-1-ol"]),
        ("alanine 2TMS", ["L-Alanine"]),
        ("alanine 3TMS", []),
        ("alanine derivative:no", []),
        ("derivative:yes ester", ["Palmitic acid methyl ester"]),
    ],
)
def test_what_is_found(where, text, names):
    assert [each.name for each in found(where, text)] == names


@pytest.mark.parametrize("name", ["Putrescine", "Amphetamine HFB", "Phenol, acetyl", "Palmitic"])
def test_a_derivative_of_unknown_kind_gets_nothing_of_its_parent(where, name):
    facts = found(where, name)[0].compound
    assert (facts.derivative, facts.cas, facts.estimated_ri) == ("unknown", (), None)


def test_without_a_formula_two_things_must_agree(where):
    keys = {each.name: each.inchikey for each in found(where, "138-86-3")}
    assert keys == {"Limonene": "XMGQYMWWDOXHJM-UHFFFAOYSA-N", "Unknown 7": None}


def test_each_isomer_and_derivative_has_its_own_index(where):
    listed = {"Geraniol": 1255, "Nerol": 1228, "Nicotine": 1360, "L-Alanine": 1105}
    for name, index in (listed | {"Lactic acid": 1066}).items():
        assert found(where, name)[0].expected_ri.value == index


def test_an_import_names_contradictions_and_unmatched_rows(msls, file_of, tmp_path):
    spectra = file_of(record("Benzene", "Cc1ccccc1", "CAS#: 71-43-2"), "a.msp")
    ran = msls("import", spectra, file_of(TABLE, "t.csv"), "--library", tmp_path / "own")
    assert "Benzene:" in ran.out and "its structure is Toluene" in ran.out
    assert "'nerol' matches no compound" in ran.err


def test_show_says_why_nothing_has_the_name_or_number(msls, where):
    assert "check digit would be 2" in msls("show", "71-43-3", "--library", where).err
    assert "did you mean 'Nicotine'" in msls("show", "nicotin", "--library", where).err


def test_a_list_marks_derivatives(where):
    from tui.reports.records import record_line

    assert record_line(found(where, "L-Alanine")[0]).endswith("L-Alanine [2 TMS]")


def test_every_abbreviation_has_a_listed_number():
    assert [x for x in NUMBERS.values() if not (with_number(x) or handbook_name(x))] == []
