"""Tables and records in the layouts of further programs. The profile is simulated."""

import json

import numpy as np
import pytest

from engine.formats.ionisation import why_not_ei
from tests.engine.formats.test_reading import items_of
from tests.engine.formats.test_table_layouts import N, T, cell, named, read, saved, strongest_first

LINES = cell(T, "{} {}", "\n") + "\n"


def entries(content):
    return [each.entry for each in items_of(content) if hasattr(each, "entry")]


def said(content):
    return " ".join(each.cause for each in items_of(content) if hasattr(each, "cause"))


@pytest.mark.parametrize("form", [",", " ", "xlsx"])
@pytest.mark.parametrize("order", [list, reversed, strongest_first])
def test_spectra_with_nothing_between_them(form, order):
    content = saved([*order(T), *order(N), *order(T)], form)
    assert read(content) == [(None, T), (None, N), (None, T)]
    assert "3 spectra" in said(content)


def test_peaks_out_of_order_are_one_spectrum_and_a_repeat_is_reported():
    assert read(saved(T[4:] + T[:4], ",")) == [(None, T)]
    assert "m/z 39 is listed more than once" in said(saved([*T, T[0]], ","))


@pytest.mark.parametrize("label", ["Analyte", "spectrum_id", "Metabolite name"])
def test_other_headings_of_the_name_column(label):
    rows = sorted(named("a", T) + named("b", N), key=lambda row: row[1])
    rows = [("Sample", label, "mz", "intensity"), *(("S1", *row) for row in rows)]
    assert read(saved(rows, ",")) == [("a", T), ("b", N)]


def test_columns_about_the_compound_are_kept_and_summary_rows_are_not_spectra():
    rows = [("Toluene", "108-88-3", 763, *peak, f"C{n}") for n, peak in enumerate(T, 1)]
    heading = ("Name", "CAS", "RI", "m/z", "Intensity", "Formula")
    (entry,) = entries(saved([heading, *rows, ("Average", "", "", 67, 279)], ","))
    assert (entry.cas, entry.ri, entry.formula) == ("108-88-3", 763, None)


@pytest.mark.parametrize(("form", "between"), [("{},{}", " "), ("{} {}", ";")])
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_a_headed_column_of_pairs_without_colons(form, between, delimiter):
    rows = [("ID", "RT", "Name", "Spectra"), (1, 3.2, "Toluene", cell(T, form, between))]
    assert read(saved(rows, delimiter)) == [("Toluene", T)]


def test_a_profile_in_a_table_is_centroided():
    grid = np.arange(350, 1000) / 10
    heights = sum(top * np.exp(-(((grid - mz) / 0.2) ** 2) / 2) for mz, top in T)
    content = saved(list(zip(grid, heights.round(1), strict=True)), ",")
    assert entries(content)[0].spectrum.mz == pytest.approx([mz for mz, _ in T], abs=0.02)
    assert "were centroided" in said(content)
    assert "export it centroided" in said(f"Name: a\nNum Peaks: {len(grid)}\n{content}")


@pytest.mark.parametrize("heading", [("Time", "Intensity"), ("Peak", "R.T.")])
def test_times_are_not_taken_for_masses(heading):
    content = saved([heading, *((3 + n, 4.5 + n % 7) for n in range(30))], ",")
    assert not entries(content) and "column of times" in said(content)


def test_a_feature_table_without_spectra_is_questioned():
    assert "only one peak" in said("Name,RT,m/z,Area\nToluene,3.2,91,500\nBiphenyl,9,154,300\n")


def test_the_measured_spectrum_is_taken_and_not_the_librarys():
    heading = ("Name", "Library Spectrum", "Spectrum", "R.I. lib", "R.I. calc")
    content = saved([heading, ("Toluene", cell(N), cell(T), 770, 763)], ",")
    assert read(content) == [("Toluene", T)] and entries(content)[0].ri == 763


@pytest.mark.parametrize("name", ["17beta-estradiol", "5α-cholestane", "3alpha,17beta-diol"])
def test_a_steroids_name_is_a_title(name):
    assert read(f"Toluene\n{LINES}{name}\n{LINES}") == [("Toluene", T), (name, T)]


def test_masshunters_csv_is_named_by_its_titles_which_tell_the_source():
    rows = "".join(f"{n},{mz},{height}\n" for n, (mz, height) in enumerate(T))
    titles = ["+EI Scan (rt: 3.2 min)", "-CI Scan (rt: 3.2 min)", "+EI Product Ion (rt: 3.2 min)"]
    content = "".join(f'#"{each}"\n#Point,X(Thomsons),Y(Counts)\n{rows}' for each in titles)
    assert read(content) == [(each, T) for each in titles]
    assert [bool(why_not_ei(each)) for each in entries(content)] == [False, True, True]


def test_a_thermo_scan_filter_is_no_peak():
    title = "SPECTRUM - MS\n{0,0} + c EI det=350.00 Full ms [ 35.00-400.00]\nMass Intensity\n"
    assert read(title + LINES) == [(None, T)]


@pytest.mark.parametrize(("source", "is_ei"), [("GC-EI", True), ("LC-ESI", False)])
def test_gnps_calls_every_reference_level_2(source, is_ei):
    key = "YXFVVABEGXRONW-UHFFFAOYSA-N"
    record = {"spectrum_id": "CCMSLIB1", "ms_level": "2", "Adduct": "M+H", "Ion_Source": source}
    record |= {"peaks_json": json.dumps(T), "Formula_smiles": "C7H8", "InChIKey_smiles": key}
    (entry,) = entries(json.dumps([record]))
    assert (not why_not_ei(entry), entry.formula, entry.inchikey) == (is_ei, "C7H8", key)


@pytest.mark.parametrize(
    "content",
    [
        "##TITLE=OURS.L Entry #1\n##CAS NAME=Toluene\n##CAS REGISTRY NO=108883\n"
        f"##XYDATA=(XY..XY)\n{LINES}",
        "##TITLE=Spectrum 1\n##SAMPLE DESCRIPTION=Toluene\n##CAS NAME=\n##CAS REGISTRY NO=108883\n"
        f"##XYDATA=(XY..XY)\n{LINES}",
        "Toluene\n\nCAS rn = 108883, Library ID = 4\n  0  0  0  0  0  0  0  0  0  0\nM  END\n"
        f">  <MASS SPECTRAL PEAKS>\n{LINES}\n$$$$\n",
        f"CH$NAME: Toluene\nCH$LINK: CAS 108-88-3\nPK$NUM_PEAK: 8\n{LINES}",
    ],
    ids=["jcamp", "description", "sdf", "massbank"],
)
def test_names_and_cas_numbers_in_other_places(content):
    assert read(content) == [("Toluene", T)] and entries(content)[0].cas == "108-88-3"
