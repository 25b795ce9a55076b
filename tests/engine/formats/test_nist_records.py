"""What NIST's and Wiley's libraries pack into names, and the structures of a NIST user library."""

import shutil

import pytest
from rdkit import Chem

from engine.formats.ionisation import why_not_ei
from tests.engine.formats.test_laboratory_files import ITEMS, converted, shape
from tests.engine.formats.test_reading import only
from tests.samples import FAULTS

# The made-up peaks of these files.
T = [(39, 110), (51, 70), (63, 80), (65, 120), (89, 40), (91, 999), (92, 620), (93, 45)]
N = [(51, 60), (63, 50), (64, 80), (102, 75), (126, 60), (127, 110), (128, 999), (129, 110)]
TOLUENE, NAPHTHALENE = "Cc1ccccc1", "c1ccc2ccccc2c1"
PEAKS = "Num Peaks: 2\n91 999\n92 620\n"


def test_records_that_point_to_structures_are_read_without_them(msls):
    ran = converted(msls, "nist-structure-pointer-1")
    assert [shape(each["peaks"]) for each in ran.json] == [T, N]
    for item in ("name", "formula", "ri"):
        assert [each[item] for each in ran.json] == ITEMS[item]
    assert (ran.json[0]["inchikey"], ran.json[0]["synonyms"]) == ("YXFVVABEGXRONW-UHFFFAOYSA-N", [])
    assert "structures of 2 records were passed over: no USRSTRUC.DB" in ran.err


def library_with(folder, *smiles, second_at=1255):
    """A simulated USRSTRUC.DB, whose first title is padded to put the second molfile in place."""
    first, second = (
        f"{Chem.MolToMolBlock(Chem.MolFromSmiles(each))}$$$$\n".replace("\n", "\r\n")
        for each in smiles
    )
    shutil.copytree(FAULTS / "nist-structure-pointer-1", folder)
    (folder / "USRSTRUC.DB").write_bytes((first.rjust(second_at - 1, "x") + second).encode())
    return folder


def structures(ran):
    return [dict(each["fields"]).get("SMILES") for each in ran.json]


@pytest.mark.parametrize("way", ["", "user.dbu", "USRSTRUC.DB", "zip", "gztar"])
def test_structures_are_read_from_beside_the_records(msls, tmp_path, way):
    folder = library_with(tmp_path / "own", TOLUENE, NAPHTHALENE)
    is_packed = way in ("zip", "gztar")
    path = shutil.make_archive(tmp_path / "a", way, tmp_path, "own") if is_packed else folder / way
    ran = msls("convert", path, "--format=json")
    assert (structures(ran), ran.err) == ([TOLUENE, NAPHTHALENE], "")


@pytest.mark.parametrize(
    ("second", "at"), [("CCO", 1255), (NAPHTHALENE, 1250), (NAPHTHALENE, 3000)]
)
def test_a_structure_in_doubt_is_passed_over(msls, tmp_path, second, at):
    folder = library_with(tmp_path / "own", TOLUENE, second, second_at=at)
    ran = msls("convert", folder, "--format=json")
    assert structures(ran) == [TOLUENE, None]
    assert "structures of 1 record were passed over" in ran.err


def test_tag_29_is_a_retention_index(msls):
    (record,) = converted(msls, "nist-tag-29.msp").json
    assert (record["ri"], record["synonyms"], shape(record["peaks"])) == (763, [], T)
    several = only(f"Name: Toluene $$ $:29s=763/8/300 n=757/6/400 p=1042/11/200\n{PEAKS}")
    assert [(each.value, each.phase) for each in several.retention] == [
        (763, "semi-non-polar"), (757, "non-polar"), (1042, "polar"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("tag", "is_ei"),
    [("00ms2", False), ("10ESI", False), ("11N", False), ("03[M+H]+", False), ("00in-source", True), ("10EI", True), ("17ESI too", True)],
)  # fmt: skip
def test_tags_say_how_a_spectrum_was_measured(tag, is_ei):
    entry = only(f"Name: a\nSynon: $:{tag}\n{PEAKS}")
    assert (entry.names, why_not_ei(entry) is None) == (("a",), is_ei)


def test_dollars_divide_names(msls):
    (record,) = converted(msls, "name-with-dollars.msp").json
    assert (record["name"], record["synonyms"]) == ("Toluene", ["Methylbenzene", "Toluol (CAS)"])
    assert only(f"Name: a$$b $$\nSynon: c $$ a $$ d\n{PEAKS}").names == ("a", "b", "c", "d")
