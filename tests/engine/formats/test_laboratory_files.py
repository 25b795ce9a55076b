"""Small made-up files in the layouts that laboratories have, and what other programs get from us."""

from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.formats.ionisation import why_not_ei
from engine.problems import MslsWarning
from tests.engine.formats.test_reading import items_of, only
from tests.engine.formats.test_table_layouts import N, T
from tests.samples import FAULTS

ITEMS = {
    "name": ["Toluene", "Naphthalene"],
    "formula": ["C7H8", "C10H8"],
    "cas": ["108-88-3", "91-20-3"],
    "ri": [763, 1182],
}


def converted(msls, name):
    ran = msls("convert", FAULTS / name, "--format=json")
    assert ran.status == 0
    return ran


def shape(peaks):
    top = max(height for _, height in peaks)
    return sorted((round(mz), round(999 * height / top)) for mz, height in peaks)


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("agilent-jcamp-library.hpj", "name formula cas ri"),
        ("cas-with-spaces.jdx", "name formula cas"),
        ("two-spectra-blank-line.txt", ""),
        ("feature-table-with-spectrum-column.csv", "name"),
        ("leco-peak-table.csv", "name formula cas ri"),
        ("msdial-alignment.txt", "name formula ri"),
        ("nul-in-name.msl", "name formula cas ri"),
        ("mzmine-gc.mgf", ""),
    ],
)
def test_toluene_and_naphthalene(msls, name, items):
    ran = converted(msls, name)
    assert ([shape(each["peaks"]) for each in ran.json], ran.err) == ([T, N], "")
    for item in items.split():
        assert [each[item] for each in ran.json] == ITEMS[item]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("pairs-across-the-page.txt", ""),
        ("massbank-keys-name.msp", ""),
        ("total-row.csv", "Total"),
        ("mz-below-1.msp", "m/z 0.4"),
    ],
)
def test_toluene_alone(msls, name, said):
    ran = converted(msls, name)
    assert [shape(each["peaks"]) for each in ran.json] == [T]
    assert (said in ran.err, len(ran.err.splitlines())) == (True, bool(said))


def test_times_of_peak_tables_are_in_minutes():
    names = ("leco-peak-table.csv", "msdial-alignment.txt")
    firsts = [next(api.read_spectra(FAULTS / name)) for name in names]
    assert [each.field("RetentionTime") for each in firsts] == ["5", "5.1"]


def test_a_real_chromatof_table(data):
    first, *others = api.read_spectra(data / "spectra/leco-chromatof.txt")
    assert (first.name, len(first.spectrum), first.spectrum.base_peak) == ("FAME_12", 531, 74)
    assert len(others) == 9


@pytest.mark.parametrize("label", ["NAME", "CH$NAME"])
def test_massbank_labels_in_msp(label):
    entry = only((FAULTS / "massbank-keys-name.msp").read_text().replace("NAME", label))
    assert (entry.name, entry.formula, entry.ri) == ("Toluene", "C7H8", 763.4)
    assert entry.inchikey == "YXFVVABEGXRONW-UHFFFAOYSA-N"


@pytest.mark.parametrize(
    "line", ["(41,10) [43:100] {57 50}; 71,20", "41 10 (43 100) 57:50 {71,20}"]
)
def test_every_separator_of_nists_manual(line):
    *head, _ = (FAULTS / "nist-separators.msp").read_text().splitlines()
    assert only("\n".join([*head, line])).spectrum.peaks == [
        (41, 10),
        (43, 100),
        (57, 50),
        (71, 20),
    ]


def test_a_column_of_fractions_is_not_trimmed_into_a_spectrum():
    assert [each.refused for each in items_of("0.1 39\n0.05 45\n1.0 91\n")] == [True]


def test_a_continuous_spectrum_is_centroided():
    (entry,) = api.read_spectra(FAULTS / "continuous.jdx")
    tops = [39, 50, 51, 52, 63, 64, 74, 75, 76, 77, 102, 115, 126, 127, 128, 139, *range(150, 157)]
    assert entry.spectrum.mz == pytest.approx(tops, abs=0.05)  # as the file's own points show them
    assert entry.spectrum.base_peak == 154


@pytest.mark.parametrize(("kind", "step"), [("CONTINUOUS ", 0.0005), ("", 0.1)])
def test_a_simulated_profile_gives_back_its_peaks(kind, step):
    grid = np.arange(30, 100, step)
    heights = sum(100 * top * np.exp(-(((grid - mz) / (2 * step)) ** 2) / 2) for mz, top in T)
    rows = "".join(f"{mz:.4f} {height:.0f}\n" for mz, height in zip(grid, heights, strict=True))
    head = f"##TITLE=a\n##DATA TYPE={kind}MASS SPECTRUM\n##NPOINTS={len(grid)}\n##XYDATA=(XY..XY)\n"
    found = np.array(shape(only(head + rows).spectrum.peaks))
    assert found == pytest.approx(np.array(T), abs=10)  # 1 % of the base peak
    assert found[:, 0].tolist() == [mz for mz, _ in T]


@pytest.mark.parametrize("name", ["peptide.mgf", "nist-msms.msp"])
def test_what_is_not_ei_gets_a_warning(msls, starter, name):
    for command in (["search"], ["import", "--keep-non-ei", "--dry-run"], ["import"]):
        ran = msls(*command, FAULTS / name, "--library", starter)
        assert ran.status == 0
        assert "not an EI" in ran.err or "1 LEFT OUT AS NOT EI" in ran.out
    with api.Library(starter) as library, pytest.warns(MslsWarning, match="not an EI"):
        api.search_spectrum(library, next(api.read_spectra(FAULTS / name)))


def test_mzmines_gc_features_are_ei_and_its_lc_features_are_not(msls, starter):
    ran = msls("search", FAULTS / "mzmine-gc.mgf", "--library", starter, "--format=json")
    assert ([each["name"] for each in ran.json], ran.err) == (["Feature 1", "Feature 2"], "")
    fields = "FEATURE_ID=1\nPEPMASS=195.0877\nMSLEVEL=2\nCHARGE=1+"
    assert why_not_ei(only(f"BEGIN IONS\n{fields}\n110.0713 3\n138.0662 9\nEND IONS\n"))


@pytest.mark.parametrize(
    "fields",
    [
        "PRECURSORMZ: 92.06\nCOLLISIONENERGY: 70eV",
        "PrecursorMZ: 0\nCollision_energy: 20",
        "PrecursorMZ: 92\nCollision_energy: 20 eV\nIonization: EI",
        "Charge: 1+",
    ],
)
def test_ei_libraries_borrow_the_labels_of_msms(fields):
    assert why_not_ei(only(f"Name: a\n{fields}\nNum Peaks: 1\n91 1\n")) is None


def test_a_target_given_by_cas_alone_is_found(msls, massbank, data):
    run, targets = data / "runs/chem153-standard-1.cdf", FAULTS / "targets-cas-only.csv"
    (row,) = msls("screen", run, "--targets", targets, "--library", massbank, "--format=json").json
    assert row["grade"] in ("III", "IV", "V")
    assert row["rt_min"] == pytest.approx(1.684, abs=0.025)


@pytest.mark.parametrize("form", ["msp", "mgf"])
def test_names_and_indices_survive_in_matchms(msls, tmp_path, file_of, form):
    importing = pytest.importorskip("matchms.importing", reason="matchms is in the 'peers' extra")
    commented = file_of("Name: a=b: c\nRI: 900\nComments: RI=5 or so\nNum Peaks: 1\n41 1\n")
    files = [FAULTS / "nist-ri-for-export.msp", commented, FAULTS / "two-spectra-blank-line.txt"]
    assert msls("convert", *files, "-o", tmp_path / f"a.{form}").status == 0
    theirs = getattr(importing, f"load_from_{form}")(str(tmp_path / f"a.{form}"))
    assert [(each.get("compound_name"), each.get("retention_index")) for each in theirs] == [
        ("Toluene", 763),
        ("a=b: c", 900),
        ("Unnamed spectrum 3", None),
        ("Unnamed spectrum 4", None),
    ]
    assert list(api.read_spectra(tmp_path / f"a.{form}")) == [
        entry for file in files for entry in api.read_spectra(file)
    ]


def test_msp_keeps_to_nists_lengths_and_loses_nothing(tmp_path):
    (toluene,) = api.read_spectra(FAULTS / "nist-ri-for-export.msp")
    comment = " ".join(f'"item {n}=some words"' for n in range(99))
    long = replace(
        toluene, names=("x" * 600, "y"), comment=comment, formula="C20H30Br2Cl2F2I2N2O2P2S2"
    )
    api.write_spectra(long, tmp_path / "a.msp")
    lines = (tmp_path / "a.msp").read_text().splitlines()
    fields = dict(line.split(": ", 1) for line in lines if ": " in line)
    assert (lines[0], fields["Num Peaks"]) == ("Name: " + "x" * 511, "8")
    assert (len(fields["Comments"]) <= 1023, "Formula" in fields) == (True, False)
    assert list(api.read_spectra(tmp_path / "a.msp")) == [long]


def test_msl_is_laid_out_as_amdis_writes_it(msls):
    ran = msls("convert", FAULTS / "nul-in-name.msl", "--format=msl")
    lines = ran.out.splitlines()
    assert lines[:4] == ["NAME: Toluene", "FORM: C7H8", "CASNO: 108-88-3", "RI: 763"]
    assert lines[5:8] == [
        "NUM PEAKS: 8",
        "( 39  108) ( 45   41) ( 51   64) ( 63   74) ( 65  121)",
        "( 91  999) ( 92  776) ( 93   54)",
    ]
    assert ran.err == ""


def test_msl_says_when_it_rounds(msls, file_of):
    ran = msls("convert", file_of("43.02 0.3\n42.98 0.2\n58.04 0.1\n"), "--format=msl")
    assert ran.out.splitlines()[::2] == ["NAME: Unnamed spectrum 1", "( 43 9999) ( 58 2000)"]
    assert "whole numbers" in ran.err
