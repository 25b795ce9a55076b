"""From a real run to a table that a chemist can hand in."""

import csv
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from benchmarks.run_answers import judged
from engine.library.store import Library
from engine.runs.accounting import account_for_peaks
from engine.runs.deconvolution.components import find_components
from tests.runs import AIR, SILOXANE, run_of, write_andi
from tests.samples import flat, named

DICHLOROMETHANE = {35: 30, 47: 130, 49: 1000, 51: 310, 84: 640, 86: 410, 88: 60}


def test_the_answers_of_the_real_runs(massbank, data):
    with Library(massbank, read_only=True) as library:
        peaks = judged(library, data)
    assert sum(each.right for each in peaks) >= 53
    assert not [each for each in peaks if each.wrong and each.sure]
    ladder = [each for each in peaks if "ladder" in each.run and each.in_library]
    assert len(ladder) == 21 and all(each.right for each in ladder)
    assert all(each.right for each in peaks if each.name == "benzene")
    absent = [each for each in peaks if not each.in_library and each.true_class == "alkane"]
    assert sum(each.given_class == "alkane" for each in absent) > len(absent) / 2


def test_a_run_of_nothing_has_a_handful_of_rows(msls, starter, data):
    rows = msls("run", data / "runs/pnnl-helium.d", "--library", starter, "--format=json").json
    assert len(rows) <= 5


def test_the_check_notices_a_lost_ion():
    run = run_of(("ANTHRACENE", 0.5), ("DIMETHYL ADIPATE", 1))
    first, second = find_components(run)
    robbed = replace(first, spectrum=named("ETHANOL").spectrum.from_peaks({176: 1000}))
    assert [each.lost_ions for each in account_for_peaks(run, [robbed, second])] == [(178,), ()]


@pytest.fixture
def with_background(tmp_path):
    run = run_of(
        (AIR, 0.2), (DICHLOROMETHANE, 0.4, 3e7), ("DIMETHYL ADIPATE", 1.2), (SILOXANE, 1.6),
        ("ANTHRACENE", 2.2), ("ETHANOL", 2.6, 1500), minutes=3,
    )  # fmt: skip
    return write_andi(tmp_path / "run.cdf", replace(run, intensity=np.minimum(run.intensity, 8e6)))


def test_solvent_bleed_and_air_are_labelled_and_left_out_of_the_area(
    msls, starter, with_background
):
    rows = msls("run", with_background, "--library", starter, "--format=json").json
    assert [row["origin"] for row in rows[:5]] == ["bleed", "solvent", "sample", "bleed", "sample"]
    assert (rows[0]["compound_class"], rows[3]["compound_class"]) == ("air", "siloxane")
    assert sum(row["area_pct"] for row in rows if row["origin"] == "sample") == pytest.approx(
        100, abs=0.01
    )
    assert not any(row["area_pct"] for row in rows if row["origin"] != "sample")


def test_only_json_lists_the_1986_hits_and_every_form_has_the_scores(
    msls, starter, with_background
):
    given = ("run", with_background, "--library", starter)
    row = next(each for each in msls(*given, "--format=json").json if each["name"] == "ANTHRACENE")
    assert [row[method][0]["name"] for method in ("nies", "pbm", "biemann")] == ["ANTHRACENE"] * 3
    lines = csv.DictReader(msls(*given, "--format=csv").out.splitlines())
    line = next(each for each in lines if each["name"] == "ANTHRACENE")
    assert float(line["si"]) == row["biemann"][0]["si"]


def test_the_time_range_and_the_least_area(msls, starter, with_background, tmp_path):
    options = ("--time", "1.5-", "--min-area", 5, "-o", tmp_path / "table.xlsx", "--format=csv")
    ran = msls("run", with_background, "--library", starter, *options)
    named_rows = [row for row in csv.DictReader(ran.out.splitlines()) if row["origin"] == "sample"]
    assert [row["name"] for row in named_rows] == ["ANTHRACENE"] and float(
        named_rows[0]["area_pct"]
    ) > 95
    assert "ANTHRACENE" in [
        cell.value for row in openpyxl.load_workbook(tmp_path / "table.xlsx").active for cell in row
    ]
    assert "backwards" in msls("run", with_background, "--time", "3-1", "--library", starter).err


def test_the_report_fits_and_sums_up_the_minor_rows(msls, massbank, data, monkeypatch, tmp_path):
    library, saved = ("--library", massbank), tmp_path / "a.msls"
    msls("run", data / "runs/pygecko-reaction-a1.mzml", *library, "--save", saved)
    for columns in (80, 110, 132):
        monkeypatch.setenv("COLUMNS", str(columns))
        out = msls("open", saved, *library, "--format=report").out
        assert max(map(len, out.splitlines())) <= columns
        assert "2.259  Dodecane" in out and "MINOR ROWS" in out and len(out.splitlines()) < 25


def test_retention_switches_itself_off_where_the_order_is_not_that_of_boiling(
    msls, massbank, tmp_path
):
    """Real spectra in simulated runs: in their order of boiling, and as on a polar column."""
    boiling = [
        "acetone",
        "acetic acid",
        "toluene",
        "phenol",
        "naphthalene",
        "biphenyl",
        "methyl palmitate",
    ]
    polar = [
        "methyl palmitate",
        "toluene",
        "biphenyl",
        "acetone",
        "naphthalene",
        "acetic acid",
        "phenol",
    ]
    with Library(massbank, read_only=True) as library:
        peaks = {name: library.find(name)[0].spectrum.rounded() for name in boiling}
    for order, times, said in (
        (boiling, (0.3, 0.5, 0.8, 1.25, 1.65, 2.05, 3.1), "WAS USED"),
        (polar, np.arange(1, 8) * 0.4, "IS NOT USED"),
    ):
        run = run_of(*zip(map(peaks.get, order), times, strict=True), minutes=3.4)
        out = flat(msls("run", write_andi(tmp_path / "run.cdf", run), "--library", massbank).out)
        assert f"RETENTION {said}" in out and "Biphenyl" in out
    stated = msls("run", tmp_path / "run.cdf", "--library", massbank, "--column", "DB-WAX").out
    assert "ON A POLAR COLUMN" in flat(stated)


def test_a_compound_is_named_once(msls, starter, tmp_path):
    run = write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 0.5), ("ANTHRACENE", 1.5)))
    assert (
        sum(row["sure"] for row in msls("run", run, "--library", starter, "--format=json").json) < 2
    )
