"""From a real run to a table that a chemist can hand in."""

import csv
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from benchmarks.run_answers import judged
from engine.io.scans.scan import Scan
from engine.library.store import Library
from engine.runs.accounting import account_for_peaks
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import Ladder, read_ladder
from engine.runs.readers.building import run_of_scans
from engine.runs.readers.reading import read_run
from msls import analyse_run, analyse_runs, by_samples
from tests.runs import alkane, run_of, write_andi
from tests.samples import flat, named
from tui.reports.runs import run_printout

SILOXANE = {73: 300, 96: 90, 133: 100, 191: 100, 207: 1000, 208: 210, 209: 130, 281: 200}
AIR = {14: 60, 16: 20, 28: 1000, 32: 270, 40: 20}
DICHLOROMETHANE = {35: 30, 47: 130, 49: 1000, 51: 310, 84: 640, 86: 410, 88: 60}


def test_the_answers_of_the_real_runs(massbank, data):
    with Library(massbank, read_only=True) as library:
        peaks = judged(library, data)
    assert sum(each.right for each in peaks) >= 52
    assert not [each for each in peaks if each.wrong and each.sure]
    ladder = [each for each in peaks if "ladder" in each.run and each.in_library]
    assert len(ladder) == 21 and all(each.right for each in ladder)
    assert all(each.right for each in peaks if each.name == "benzene")
    absent = [each for each in peaks if not each.in_library and each.true_class == "alkane"]
    assert sum(each.given_class == "alkane" for each in absent) > len(absent) / 2


def test_a_run_of_nothing_has_a_handful_of_rows(msls, starter, data):
    rows = msls("run", data / "runs/pnnl-helium.d", "--library", starter, "--format=json").json
    assert len(rows) <= 5


def test_a_drifting_mass_axis_is_corrected_and_no_major_ion_is_lost(data):
    run = read_run(data / "runs/eley-1.jdx")
    assert "corrected" in str(run.notes[0])
    components = find_components(run)
    (siloxane, *_) = sorted(
        (c for c in components if 10.8 < c.minutes < 10.95), key=lambda c: -c.area
    )
    assert {73, 267, 355} <= siloxane.spectrum.rounded(200).keys()
    methylnaphthalene = min(components, key=lambda each: abs(each.minutes - 14.626))
    assert {115, 141, 142} <= methylnaphthalene.spectrum.rounded(150).keys()
    assert np.mean([bool(each.lost_ions) for each in account_for_peaks(run, components)]) < 0.1


@pytest.mark.parametrize(
    ("offset", "slope"),
    [
        *((offset, slope) for offset in (-0.35, -0.1, 0.2) for slope in (-0.002, 0, 0.001, 0.005)),
        *((0, slope) for slope in (0.0015, 0.002, 0.003, 0.004, 0.005, -0.001, -0.0015)),
    ],
)
def test_any_smooth_error_of_mass_is_undone(offset, slope):
    run = run_of(("DFTPP LAB 5", 0.3), ("NONADECANOIC ACID", 0.6), minutes=1)
    scan, column = run.intensity.nonzero()
    true = run.mz[column]
    read = true + offset + slope * (true - 28) + np.random.default_rng(0).normal(0, 0.04, len(true))
    counts = np.bincount(scan, minlength=len(run.times))
    points = [np.split(each, counts.cumsum()) for each in (read, run.intensity[scan, column])]
    mended = run_of_scans("simulated", lambda: map(Scan, run.times, *points))
    for mz in (74, 198, 298, 442):
        assert mended.ion_chromatogram(mz).max() == pytest.approx(
            run.ion_chromatogram(mz).max(), rel=0.1
        )


def test_the_check_notices_a_lost_ion():
    run = run_of(("ANTHRACENE", 0.5), ("DIMETHYL ADIPATE", 1))
    first, second = find_components(run)
    robbed = replace(first, spectrum=named("ETHANOL").spectrum.from_peaks({176: 1000}))
    assert [each.lost_ions for each in account_for_peaks(run, [robbed, second])] == [(178,), ()]


@pytest.mark.parametrize("fault", ["saturated", "tailing", "fronting"])
def test_an_overloaded_or_tailing_peak_is_one_row(fault):
    steps = np.arange(25)
    shifts = {"saturated": [0], "tailing": steps, "fronting": -steps}[fault]
    parts = [("DIMETHYL ADIPATE", 1 + 0.012 * step, 3e6 * 0.85 ** abs(step)) for step in shifts]
    run = run_of(*parts)
    area = np.trapezoid(run.tic - np.median(run.tic), 60 * run.times)
    if fault == "saturated":
        run = replace(run, intensity=np.minimum(run.intensity, 1e6))
    (peak,) = find_components(run)
    assert peak.area == pytest.approx(area, rel=0.07) and peak.is_saturated == (
        fault == "saturated"
    )
    assert peak.spectrum.base_peak == 59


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


@pytest.mark.parametrize("columns", [80, 110, 132])
def test_the_report_fits_and_sums_up_the_minor_rows(msls, massbank, data, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    out = msls("run", data / "runs/pygecko-reaction-a1.mzml", "--library", massbank).out
    assert max(map(len, out.splitlines())) <= columns
    assert "2.259  DODECANE" in out and "MINOR ROWS" in out and len(out.splitlines()) < 25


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
        assert f"RETENTION {said}" in out and "BIPHENYL" in out
    stated = msls("run", tmp_path / "run.cdf", "--library", massbank, "--column", "DB-WAX").out
    assert "ON A POLAR COLUMN" in flat(stated)


def test_a_compound_is_named_once(msls, starter, tmp_path):
    run = write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 0.5), ("ANTHRACENE", 1.5)))
    assert (
        sum(row["sure"] for row in msls("run", run, "--library", starter, "--format=json").json) < 2
    )


def test_a_run_of_fames_is_a_ladder(tmp_path):
    def simulated(carbons):
        mw = 14 * carbons + 46
        return {43: 300, 55: 250, 74: 1000, 87: 650, 143: 150, mw - 43: 100, mw - 31: 80, mw: 90}

    run = run_of(*((simulated(n), n / 8) for n in range(10, 22, 2)), minutes=3)
    ladder = read_ladder(write_andi(tmp_path / "fames.cdf", run))
    assert ladder.index_at(2) == pytest.approx(1926, abs=6) and "FAMEs" in str(ladder.notes[0])


def test_an_index_is_extrapolated_a_little_and_marked(msls, starter, tmp_path):
    ladder = Ladder((1, 2, 3), (1000, 1100, 1200))
    assert [ladder.index_at(each) for each in (0.5, 3.9, 4.1)] == pytest.approx([950, 1290, None])
    alkanes = write_andi(
        tmp_path / "alkanes.cdf", run_of(*((alkane(n), n / 2 - 4.5) for n in (10, 11, 12)))
    )
    sample = write_andi(tmp_path / "run.cdf", run_of(("DIMETHYL ADIPATE", 1.7)))
    out = msls("run", sample, "--ladder", alkanes, "--library", starter).out
    assert "~1240" in out and "EXTRAPOLATED" in out


def test_a_half_mass_ion_and_a_long_front_do_not_split_their_peaks(data):
    def largest_two(name, first, last, base):
        peaks = find_components(read_run(data / "runs" / name))
        near = [p for p in peaks if first < p.minutes < last and p.spectrum.base_peak in base]
        return [*sorted((each.area for each in near), reverse=True), 0][:2]

    diphenylamine, other = largest_two("pyms-eley-3.jdx", 21.3, 21.4, (83, 84, 168, 169))
    assert other < 0.01 * diphenylamine
    glutamic_acid, other = largest_two("pnnl-tms-tissue.d", 14.3, 14.52, (246,))
    assert other < 0.01 * glutamic_acid


def test_alkanes_with_molecular_ions_are_their_own_ladder(massbank, data):
    run = read_run(data / "runs/pygecko-alkane-ladder.mzml")
    late = run.times > 8
    with Library(massbank, read_only=True) as library:
        (table,) = analyse_runs(
            library, [replace(run, times=run.times[late], intensity=run.intensity[late])]
        )
    assert [each.record.formula for each in table[:6]] == [
        f"C{n}H{2 * n + 2}" for n in range(24, 30)
    ]


def test_a_ladder_of_another_method_is_called_so(msls, massbank, data):
    runs = data / "runs"
    ladder = runs / "pygecko-alkane-ladder.mzml"
    command = ("run", runs / "hp-demoscan.cdf", "--ladder", ladder, "--library", massbank)
    assert "LADDER DOES NOT FIT" in flat(msls(*command).out)
    exported = msls(*command, "--format=json")
    assert "hp-demoscan.cdf: the ladder does not fit" in exported.err
    indexed = [row for row in exported.json if row["ri"]]
    assert indexed and all("index may be wrong" in row["remarks"][0] for row in indexed)


def test_a_ladder_that_fits_draws_no_doubt(msls, massbank, data):
    ladder = data / "runs/pygecko-alkane-ladder.mzml"
    ran = msls("run", ladder, "--ladder", ladder, "--library", massbank, "--format=json")
    assert "does not fit" not in ran.err + ran.out


@pytest.mark.parametrize("sample", ["chem153-gasoline-1.cdf", "chem153-gasoline-2.cdf"])
def test_a_sample_is_not_taken_for_a_ladder(msls, starter, data, sample):
    runs = data / "runs"
    ran = msls("run", runs / "hp-demoscan.cdf", "--ladder", runs / sample, "--library", starter)
    assert ran.status == 1 and f"{sample}: it seems to be a sample" in ran.err


def test_an_overloaded_ion_trap_is_warned_of(msls, massbank, data):
    def warnings(run, *more):
        return msls("run", data / "runs" / run, "--library", massbank, *more).err

    first, last = re.search(r"from (\S+) to ([\d.]+)", warnings("varian-terpenes.sms")).groups()
    assert float(first) < 14.0 < float(last)
    assert not warnings("chem153-gasoline-1.cdf")


def test_a_compound_has_the_same_area_alone_and_among_samples(massbank, data):
    runs = [data / f"runs/chem153-gasoline-{number}.cdf" for number in (1, 2)]
    with Library(massbank, read_only=True) as library:
        alone = {each.name: each for each in analyse_run(library, runs[0])}
        together = {row.finding.name: row for row in by_samples(library, runs)}
    for name in ("METHYLCYCLOHEXANE", "HEPTANE", "BENZENE"):
        assert together[name].areas[str(runs[0])] == pytest.approx(alone[name].component.area)
    assert all("N" not in row.record.formula for row in alone.values() if row.record)


def test_a_near_reference_stands_under_name_and_no_ion_is_cut_short(massbank, data):
    with Library(massbank, read_only=True) as library:
        table = analyse_run(library, data / "runs/chem153-gasoline-1.cdf")
    for width in (80, 110, 132):
        lines = run_printout(table, width, every_row=True)
        heading, rows = lines[2], lines[3 : lines.index("", 3)]
        near = [row for row in rows if "NEAR " in row]
        assert near and all(row.index("NEAR ") < heading.index("AREA%") for row in near)
        assert not [row for row in rows if re.search(r"M/Z[ \d]*…", row)]
        assert max(map(len, lines)) < width


def test_a_time_past_100_minutes_stands_apart_from_the_rows_number(msls, starter, tmp_path):
    run = run_of(("ANTHRACENE", 1))
    file = write_andi(tmp_path / "long.cdf", replace(run, times=run.times + 122))
    assert "   1 123.00  ANTHRACENE" in msls("run", file, "--library", starter).out
