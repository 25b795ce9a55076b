"""Expected retention indices: those of records, and those of an imported table."""

from contextlib import nullcontext

import openpyxl
import pytest

import msls as package
from engine.library.store import Library

TOLUENE, LIMONENE = "YXFVVABEGXRONW-UHFFFAOYSA-N", "XMGQYMWWDOXHJM-UHFFFAOYSA-N"


def record(name, formula, *lines):
    """With made-up peaks, which play no part here."""
    head = "\n".join([f"Name: {name}", f"Formula: {formula}", *lines])
    return f"{head}\nNum Peaks: 3\n39 100\n65 200\n91 999\n\n"


def toluene(*lines):
    return record("Toluene", "C7H8", "SMILES: Cc1ccccc1", *lines)


def expected(path, name="Toluene"):
    with Library(path) as library, library.snapshot() as snapshot:
        records = map(snapshot.record_at, range(len(snapshot)))
        return next(each.expected_ri for each in records if each.name == name)


@pytest.fixture
def where(tmp_path):
    return tmp_path / "own"


@pytest.fixture
def load(msls, file_of, where):
    def call(text, name="table.csv", *options):
        return msls("import", file_of(text, name), "--library", where, *options)

    return call


@pytest.mark.parametrize(
    ("lines", "counts"),
    [
        (["RI: 771", "Column: DB-5"], True),
        (["RI: 771", "Column: OV-1"], True),
        (["RI: 771"], True),
        (["RI: 1042"], False),
        (["RI: 771", "Column: DB-Wax"], False),
        (["RI: 771", "Column: DB-17MS"], False),
        (["FAME_RI: 771", "Column: DB-5"], False),
    ],
)
def test_only_non_polar_alkane_indices_of_records_count(load, where, lines, counts):
    load(toluene(*lines), "one.msp")
    found = expected(where)
    assert (found.source == "measured") is counts
    assert found.value == (771 if counts else pytest.approx(765, abs=30))


def test_a_wild_replicate_does_not_move_the_index(load, where):
    load(
        "".join(toluene(f"RI: {ri}", "Column: HP-5") for ri in (1500, 765, 767, 769, 763)), "a.msp"
    )
    assert expected(where).value == 767
    assert expected(where).uncertainty < 15


def test_replicates_that_differ_widen_the_uncertainty(load, where):
    load("".join(toluene(f"RI: {ri}", "Column: HP-5") for ri in (730, 800)), "a.msp")
    assert expected(where).uncertainty > 35


@pytest.mark.parametrize(
    "table",
    [
        f"inchikey,ri\n{TOLUENE},771\n",
        "SMILES\tKovats index\nc1ccccc1C\t771\n",
        "Our indices\nCAS No.;LRI (DB-5);RI (wax)\n108-88-3;771,0;1042\n",
        "Compound,Mass,Retention Index,Column\nTOLUENE,92,771,HP-5MS\n",
        "name,RI non-polar,RI (polar)\nToluene,771,800\n",
        "name,RI\nmethylbenzene,771\n",
    ],
)
def test_a_table_imports_and_is_undone(load, msls, where, table):
    load(toluene(), "one.msp")
    before = expected(where)
    ran = load(table, "table.csv", "--format", "json")
    summary = ran.json[0] if isinstance(ran.json, list) else ran.json
    assert (ran.status, summary["indices_listed"], summary["indices_matched"]) == (0, 1, 1)
    assert (expected(where).value, expected(where).source) == (771, "measured")
    assert "1 RETENTION INDICES TAKEN BACK" in msls("undo", "--yes", "--library", where).out
    assert expected(where) == before


def test_a_table_serves_later_records_and_a_later_table_corrects_it(load, msls, where):
    assert "1 RETENTION INDICES LISTED" in load(f"inchikey,name,ri\n{LIMONENE},Ours,1030\n").out
    load(record("Ours", "C10H16"), "one.msp")
    assert expected(where, "Ours").value == 1030
    load(f"inchikey,name,ri\n{LIMONENE},Ours,1024\n")
    assert expected(where, "Ours").value == 1024
    assert msls("check", "--library", where).status == 0


def test_a_derivative_is_not_its_parent(load, where):
    phenol = ("C6H6O", "SMILES: Oc1ccccc1")
    load(
        record("Phenol", *phenol) + record("Silylated", *phenol, "Derivative_type: 1 TMS"), "a.msp"
    )
    load("name,smiles,ri,phase\nPhenol,Oc1ccccc1,980,DB-5\nPhenol 1TMS,Oc1ccccc1,1055,DB-5\n")
    assert [expected(where, name).value for name in ("Phenol", "Silylated")] == [980, 1055]
    load("name,derivative,ri,phase\nPhenol,2 TMS,1300,DB-5\n")
    assert expected(where, "Phenol").value == 980


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Toluene,,,1042,DB-Wax", "only non-polar phases"),
        ("Toluene,,,1042,", "far from the estimate"),
        ("Toluene,,,262320,", "no retention index on the alkane scale"),
        ("Toluene,,,soon,", "must be a number"),
        ("Toluene,,,,", "it has no retention index"),
        ("Toluene,108-88-4,,771,", "check digit"),
        ("Toluene,,c1ccc,771,", "cannot be read"),
        (",,,771,", "names no compound"),
        ("1,2-Xylene,,,890,DB-5", "more cells"),
    ],
)
def test_a_row_that_cannot_be_used_is_named(load, where, row, cause):
    load(toluene(), "one.msp")
    ran = load(f"name,cas,smiles,ri,column\nLimonene,,,1030,\n{row}\n")
    said = " ".join(ran.err.split())
    assert "line 3" in said
    assert cause in said
    assert "RETENTION INDICES LISTED" in ran.out
    assert expected(where).source != "measured"


def test_a_dry_run_counts_and_stores_nothing(load, where):
    load(toluene(), "one.msp")
    assert "1   OF THEM MATCH" in load("name,ri\nToluene,771\n", "t.csv", "--dry-run").out
    assert expected(where).source != "measured"


def test_a_workbook_imports_from_python(load, where, tmp_path):
    load(toluene(), "one.msp")
    book = openpyxl.Workbook()
    for row in (["CAS", "RI"], ["108-88-3", 772.0]):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    with Library(where) as library:
        assert package.import_files(library, tmp_path / "table.xlsx").indices_matched == 1
    assert expected(where).value == 772.0


def test_batch_takes_a_table(talk, file_of):
    assert "1 RETENTION INDICES LISTED" in talk("5", file_of("name,ri\nToluene,771\n"))


def test_other_commands_say_what_it_is(msls, starter, file_of):
    ran = msls("search", file_of("name,ri\nToluene,771\n"), "--library", starter)
    assert ran.status
    assert "a table of retention indices" in " ".join(ran.err.split())


@pytest.mark.parametrize(
    "text", ["name,ri,mz,intensity\nA,771,91,999\n", "name,ri\nA,771\nm/z,int\n91,999\n"]
)
def test_a_table_with_peaks_is_still_a_spectrum(file_of, text):
    items = package.read_spectra(file_of(text))
    with pytest.warns() if "m/z" in text else nullcontext():
        assert [list(each.spectrum.mz) for each in items] == [[91]]


def test_the_published_table_imports_whole(msls, data, where):
    ran = msls("import", data / "retention/non-polar.csv", "--library", where)
    assert ran.status == 0
    assert all("no compound of the library" in line for line in ran.err.splitlines())
    assert "380 RETENTION INDICES LISTED" in ran.out  # its distinct InChIKeys
