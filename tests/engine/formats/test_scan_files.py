"""What ANDI and mzML say beside their points: a library's items, the source, the compression."""

import shutil

import pytest
from scipy.io import netcdf_file

from engine.formats.ionisation import why_not_ei
from tests.engine.formats.test_laboratory_files import ITEMS, converted, shape
from tests.engine.formats.test_nist_records import N, T
from tests.engine.formats.test_reading import only, problem
from tests.samples import FAULTS, entries


def changed(name, old, new):
    text = (FAULTS / name).read_text()
    assert old in text
    return text.replace(old, new)


def test_an_andi_library_gives_its_items(msls):
    ran = converted(msls, "andi-library-1.cdf")
    assert ([shape(each["peaks"]) for each in ran.json], ran.err) == ([T, N], "")
    assert {item: [each[item] for each in ran.json] for item in ITEMS} == ITEMS
    assert [(each["synonyms"], dict(each["fields"])) for each in ran.json] == [
        (["Methylbenzene"], {"SMILES": "Cc1ccccc1"}),
        (["Naphthalin"], {"SMILES": "c1ccc2ccccc2c1"}),
    ]


def test_what_an_andi_library_leaves_unset_is_not_taken(tmp_path):
    path = shutil.copy(FAULTS / "andi-library-1.cdf", tmp_path)
    with netcdf_file(path, "a", mmap=False) as file:
        file.variables["retention_index"][:] = [-9999, 9.969209968386869e36]
        file.variables["CAS_number"][:] = [-9999, -2147483647]
    read = [(each.ri, each.cas, [label for label, _ in each.fields]) for each in entries(path)]
    assert read == [(None, None, ["SMILES"])] * 2


@pytest.mark.parametrize("name", ["negative-ci.mzML", "jcamp-ei-neg.jdx"])
def test_negative_ions_are_not_ei(msls, starter, name):
    assert "not an EI spectrum" in msls("search", FAULTS / name, "--library", starter).err


@pytest.mark.parametrize(
    ("accession", "source"),
    [("1000273", "photoionization"), ("1003248", "proton transfer reaction"), ("1000397", "microelectrospray"), ("1000389", None), ("1000274", None)],
)  # fmt: skip
def test_mzml_sources_go_by_their_accession(accession, source):
    old = '1000271" name="Negative Ion chemical ionization'
    why = why_not_ei(only(changed("negative-ci.mzML", old, accession)))
    assert why == (source and f"Non_EI_ionization: {source}")


@pytest.mark.parametrize(
    ("mode", "is_ei"),
    [
        *((each, False) for each in ("EI -", "EI(-)", "-EI", "EI- 70 eV", "EI negative", "CI+", "TSP+", "LD+")),
        *((each, True) for each in ("EI+", "EI", "EI-B", "EI - 70 eV", "thermal desorption EI", "-")),
    ],
)  # fmt: skip
def test_jcamp_ionisation_modes(mode, is_ei):
    assert (why_not_ei(only(changed("jcamp-ei-neg.jdx", "EI-", mode))) is None) == is_ei


def test_truncated_numbers_are_read(msls):
    ran = converted(msls, "truncation-zlib.mzML")
    assert [each["peaks"] for each in ran.json] == [[[31, 999], [45, 450], [46, 180], [27, 220]]]


@pytest.mark.parametrize(
    ("term", "named"),
    [("1003089", "delta prediction"), ("1003090", "linear prediction"), ("1003780", "zstd"), ("1003785", "zstd"), ("1003826", "grid"), ('1999999" name="new compression', "new compression")],
)  # fmt: skip
def test_other_compressions_are_named(term, named):
    old = '1003088" name="truncation and zlib compression'
    said = problem(changed("truncation-zlib.mzML", old, term))
    assert named in said and "convert it again with zlib" in said
