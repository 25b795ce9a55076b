"""Curves, internal standards and blanks. But for the gasolines, the runs are simulated."""

import csv

import numpy as np
import openpyxl
import pytest

import msls as api
from engine.screening.curves import CalibrationCurve, Point
from tests import run_files
from tests.runs import run_of, write_andi

ANALYTE, STANDARD = {100: 1000, 120: 600, 140: 500}, {200: 1000, 210: 500, 220: 400}
LIST = (
    "name,rt_min,peaks,internal_standard,amount\n"
    "Analyte,0.4,100:1000 120:600 140:500,IS,\n"
    "IS,0.7,200:1000 210:500 220:400,,5\n"
)
LEVELS = "FILE,ANALYTE (mg/L)\n1.cdf,1\n4.cdf,4\n10.cdf,10\n"


@pytest.fixture
def inject(tmp_path):
    def write(name, amount, volume=1, standard=1):
        held = [(ANALYTE, 0.4, 2e5 * amount * volume), (STANDARD, 0.7, 1e6 * volume * standard)]
        run = run_of(*(each for each in held if each[2]), minutes=1)
        return write_andi(tmp_path / f"{name}.cdf", run)

    return write


@pytest.fixture
def files(inject, file_of):
    for amount, volume in ((1, 1), (4, 0.8), (10, 1.2)):
        inject(amount, amount, volume)
    return file_of(LIST, "targets.csv"), file_of(LEVELS, "levels.csv")


@pytest.fixture
def screen(msls, starter, files):
    def call(*more, targets=files[0], levels=files[1]):
        fit = ("--calibration", levels) if levels else ()
        return msls("screen", *more, "--targets", targets, *fit, "--library", starter, "--jobs", 1)

    return call


def analytes(screen, *more, **files):
    return [row for row in screen(*more, "--format", "json", **files).json if row["target"] != "IS"]


@pytest.mark.parametrize(("weighting", "power"), [("none", 0), ("1/x", 1), ("1/x2", 2)])
def test_the_fit_is_numpys(weighting, power):
    random = np.random.default_rng(power)
    for _ in range(30):
        x = 10 ** random.uniform(-3, 3) * np.array([1, 2, 5, 10, 10, 50])
        y = 3 * (x + x[0]) * random.normal(1, 0.05, 6)
        points, w = tuple(map(Point, x, y, strict=True)), x ** (-power / 2)
        curve = CalibrationCurve(points, weighting)
        assert [curve.slope, curve.intercept] == pytest.approx(np.polyfit(x, y, 1, w=w))
        spread = np.cov(x, y, aweights=w**2)
        assert curve.r_squared == pytest.approx(spread[0, 1] ** 2 / spread[0, 0] / spread[1, 1])
        slope = np.linalg.lstsq((w * x)[:, None], w * y, rcond=None)[0][0]
        assert CalibrationCurve(points, weighting, True).slope == pytest.approx(slope)


def test_the_fit_through_zero_gives_nists_certified_values():
    """NoInt1 of NIST's Statistical Reference Datasets."""
    curve = CalibrationCurve(tuple(Point(x, x + 70) for x in range(60, 71)), through_origin=True)
    assert curve.slope == pytest.approx(2.07438016528926, rel=1e-13)
    assert curve.r_squared == pytest.approx(0.999365492298663, rel=1e-13)


def test_amounts_outside_the_range_are_flagged(screen, inject):
    rows = analytes(screen, inject("a", 6, 0.7), inject("b", 20), inject("c", 0.5))
    assert [row["amount"] for row in rows] == pytest.approx([6, 20, 0.5], rel=0.04)
    assert [row["flags"] for row in rows] == [[], ["above range"], ["below range"]]
    assert (rows[0]["unit"], rows[0]["curve"]["low"], rows[0]["curve"]["high"]) == ("mg/L", 1, 10)


def test_without_an_internal_standard_the_volume_counts(screen, inject, file_of):
    alone = file_of(LIST.replace(",IS,", ",,"), "alone.csv")
    levels = file_of("file;analyte\n;ng\n1.cdf;1,0\n4.cdf;3,2\n10.cdf;12\n", "volumes.csv")
    (row,) = analytes(screen, inject("a", 6, 0.5), targets=alone, levels=levels)
    assert (row["amount"], row["unit"]) == (pytest.approx(3, rel=0.02), "ng")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_saved_curves_need_no_standards_and_know_the_usual_area(screen, inject, tmp_path, ending):
    sample, saved = inject("a", 6), tmp_path / f"saved.{ending}"
    (then,) = analytes(screen, sample, "--weighting", "1/X^2", "--write-targets", saved)
    (now,) = analytes(screen, sample, targets=saved, levels=None)
    assert (now["amount"], now["curve"]["weighting"]) == (then["amount"], "1/x2")
    ran = screen(inject("b", 6, standard=0.02), targets=saved, levels=None)
    assert "internal standard low" in ran.out and "b.cdf: internal standard low" in ran.err


def test_a_list_without_a_usual_area_goes_by_the_other_runs(screen, inject):
    runs = [
        inject(name, 1, standard=it) for name, it in zip("abcde", (1, 1, 0.1, 3, 0), strict=True)
    ]
    flags = [row["flags"] for row in analytes(screen, *runs, levels=None)]
    assert flags[:4] == [[], [], ["internal standard low"], ["internal standard high"]]
    assert flags[4] == ["no internal standard"]


def test_an_absent_internal_standard_gives_no_amount(screen, inject):
    ran = screen(inject("a", 6, standard=0), "--format", "csv")
    assert next(csv.DictReader(ran.out.splitlines()))["amount"] == ""
    assert "IS was not found" in ran.err


def test_blanks_flag_and_may_be_subtracted(screen, inject):
    given = inject("a", 3), inject("b", 9), "--blank", inject("blank", 0.5, 0.6)
    assert [row["flags"] for row in analytes(screen, *given)] == [["in blank"], []]
    rows = analytes(screen, *given, "--subtract-blank")
    assert [row["amount"] for row in rows] == pytest.approx([2.5, 8.5], rel=0.02)


def test_a_standard_far_off_the_line_is_shown(screen, inject, file_of, tmp_path):
    levels = file_of(LEVELS.replace("4.cdf,4", "4.cdf,7"), "wrong.csv")
    ran = screen(inject("a", 6), "--report", tmp_path / "r.html", levels=levels)
    assert "more than 20 %" in ran.err and "! poor curve" in ran.out
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Residual (%)", "1 to 10 mg/L", "poor curve"))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("run,analyte\n1.cdf,1\n", "needs a heading with file"),
        ("file,other\n1.cdf,1\n", "line 1: no column is headed with a target's name"),
        ("file,analyte\n1.cdf,much\n", "line 2: the amount of Analyte must be a number"),
        ("file,analyte\n1.cdf,-1\n", "line 2: the amount of Analyte cannot be -1"),
        ("file,analyte\n1.cdf,1\n1.cdf,2\n", "is listed twice"),
        ("file,analyte\nnone.cdf,1\n", "bad.csv, line 2"),
        ("file,analyte\n1.cdf,10\n10.cdf,1\n", "does not rise"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(screen, file_of, tmp_path, table, words):
    ran = screen(tmp_path / "4.cdf", levels=file_of(table, "bad.csv"))
    assert ran.status == 1 and words in ran.err


def test_the_console_and_python_give_the_same_amount(talk, library, files, inject, tmp_path):
    sample, blank, saved = inject("a", 6), inject("blank", 1), tmp_path / "saved.csv"
    api.save_targets(api.calibrate_targets(library, *files, weighting="1/x"), saved)
    found = api.screen(library, sample, saved, blanks=blank, subtract_blank=True)[0]
    assert found.amount == pytest.approx(5, rel=0.02)
    library.close()
    out = talk(10, 2, 1, files[0], 8, files[1], "1/x", "N", 10, blank, "", "Y", 3, sample, 9, 7)
    assert f"{found.amount:.4g} mg/L" in out and out.count("** CALIBRATION **") == 2


def test_the_gasolines_hold_the_toluene_that_the_vendors_areas_give(msls, starter, data, tmp_path):
    runs, made = data / "runs", tmp_path / "targets.csv"
    names = [word for it in ("2.89=d8", "2.97=toluene", "1.68=benzene") for word in ("--name", it)]
    common = "--library", starter, "--format", "json"
    making = "--write-targets", made, "--internal-standard", "d8", *names
    assert msls("screen", runs / "chem153-standard-1.cdf", *making, *common).status == 0
    fit = "--targets", made, "--calibration", runs / "chem153-levels.csv", "--jobs", 1
    rows = msls("screen", *sorted(runs.glob("chem153-gasoline-?.cdf")), *fit, *common).json
    toluene = [(row["amount"], row["flags"]) for row in rows if row["target"] == "toluene"]
    assert toluene == [(pytest.approx(2.2, abs=0.1), [])] * 2
    # The hexanes near the ether's time share its light ions, which is no reason to doubt it.
    assert not [row for row in rows if "quantifier missing" in row["flags"]]
    # Plain sums of m/z 78 from the files, from 1.6 min to 0.2 min past the apex.
    benzene = [(row["area"], row["flags"]) for row in rows if row["target"] == "benzene"]
    assert benzene == [(pytest.approx(it, rel=0.01), ["below range"]) for it in (46862, 43551)]


def test_the_table_by_samples_states_the_unit(screen, inject, tmp_path):
    ran = screen(inject("a", 6), inject("b", 2), "--by-samples", "--report", tmp_path / "r.html")
    assert "Analyte 6.00 mg/L 2.00 mg/L" in " ".join(ran.out.split())
    assert "6.00 mg/L" in (tmp_path / "r.html").read_text("utf-8")


def test_curves_are_printed_when_they_are_fitted_or_asked_for(screen, inject, tmp_path):
    sample, saved = inject("a", 6), tmp_path / "saved.csv"
    assert "** CALIBRATION **" in screen(sample, "--write-targets", saved).out
    later = screen(sample, targets=saved, levels=None).out
    assert "** CALIBRATION **" not in later and "--curves" in later
    for runs in ([], [sample]):
        assert "** CALIBRATION **" in screen(*runs, "--curves", targets=saved, levels=None).out
    assert "has no curves" in screen("--curves", levels=None).err


def test_a_spreadsheet_can_calculate_with_the_amounts(screen, inject, tmp_path):
    runs, book = (inject("a", 6), inject("b", 20), inject("c", 0)), tmp_path / "out.xlsx"
    amounts = [pytest.approx(6, rel=0.04), pytest.approx(20, rel=0.04), None]

    def written():
        heading, *rows = openpyxl.load_workbook(book).active.values
        return [dict(zip(heading, row, strict=True)) for row in rows]

    screen(*runs, "-o", book)
    assert [row["amount"] for row in written()[::2]] == amounts
    printed = screen(*runs, "-o", book, "--by-samples", "--format=csv").out
    row = written()[0]
    assert [row[f"amount {run}"] for run in runs] == amounts
    assert (row["unit"], row[f"flags {runs[1]}"]) == ("mg/L", "above range")
    heading, cells, _ = csv.reader(printed.splitlines())
    assert heading == ["target", *map(str, runs)]  # scripts take every further column for a run
    assert cells == [row[each] for each in heading]


@pytest.mark.parametrize("option", ["--write-targets", "-o"])
def test_no_input_is_written_over(screen, files, tmp_path, option):
    for file in files:
        before = file.read_bytes()
        ran = screen(tmp_path / "4.cdf", option, tmp_path / ".." / tmp_path.name / file.name)
        assert ran.status and file.name in ran.err and file.read_bytes() == before


def test_a_list_that_is_written_over_is_kept(msls, starter, files, tmp_path):
    def write(run):
        ran = msls("screen", tmp_path / run, "--write-targets", files[0], "--library", starter)
        assert ran.status == 0
        return ran.err

    before = files[0].read_bytes()
    assert "targets.old-1.csv" in write("1.cdf")
    assert ".old-" not in write("1.cdf")
    assert "targets.old-2.csv" in write("4.cdf")
    assert (tmp_path / "targets.old-1.csv").read_bytes() == before
    assert len(list(tmp_path.glob("targets*"))) == 3


def test_the_steps_do_not_look_like_a_list_with_gaps(screen, inject):
    lines = screen(inject("a", 6)).out.splitlines()
    assert not [line for line in lines if line.lstrip().startswith(("1. ", "2. ", "7. "))]
    assert any(line.endswith("A (step 7)") for line in lines)


def test_a_standard_in_sim_serves_a_target_that_only_the_full_scans_have(
    screen, msls, starter, tmp_path, file_of
):
    def inject(name, amount):
        """The selected ions are the internal standard's, with five times the full scans' signal."""
        full = run_of((ANALYTE, 0.4, 2e4 * amount), (STANDARD, 0.7), minutes=1)
        folder = run_files.chemstation(tmp_path / name, run_files.scans_of(full))
        mz = np.array(list(STANDARD), float)
        signal = 50 + 5 * full.intensity[:, np.isin(full.mz, mz)]
        selected = [(time, mz, row) for time, row in zip(full.times, signal, strict=True)]
        return run_files.chemstation(folder, selected, "dataSim.ms")

    for amount in (1, 4):
        inject(f"{amount}.d", amount)
    levels, blank = file_of("file,analyte\n1.d,1\n4.d,4\n", "sim.csv"), inject("blank.d", 0.5)
    (row,) = analytes(screen, inject("a.d", 3), "--blank", blank, levels=levels)
    assert (row["amount"], row["blank"]) == pytest.approx((3, 0.5), rel=0.03)
    making = "--name=0.4=Analyte", "--name=0.7=IS", "--internal-standard=IS", "--library", starter
    msls("screen", tmp_path / "1.d", "--write-targets", made := tmp_path / "made.csv", *making)
    (row,) = analytes(screen, tmp_path / "a.d", targets=made, levels=None)
    assert row["amount"] == pytest.approx(3, rel=0.03)


def test_a_new_amount_of_internal_standard_rescales_the_automatic_curve_too(
    screen, inject, file_of, tmp_path
):
    listed, saved = file_of(LIST.replace(",5\n", ",\n"), "unstated.csv"), tmp_path / "saved.csv"
    screen("--leave-out=Analyte=10.cdf", "--write-targets", saved, targets=listed)
    levels = file_of("file,IS\n1.cdf,5\n", "stated.csv")
    (row,) = analytes(screen, inject("a", 3), targets=saved, levels=levels)
    assert row["amount"] == pytest.approx(3, rel=0.02)
    assert row["automatic_amount"] == pytest.approx(3, rel=0.02)
