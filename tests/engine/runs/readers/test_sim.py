"""Runs of selected ions (SIM): known by their scans, drawn and screened, and never searched."""

import shutil

import numpy as np
import pytest

from engine.runs.readers.reading import read_run
from msls import Library, MslsWarning, screen
from tests import run_files as files
from tests.runs import run_of
from tests.samples import FAULTS, flat
from tui.reports.screening import ion_picture

TWO_WINDOWS = FAULTS / "sim-two-windows.cdf"
FULL = files.scans_of(run_of(("ANTHRACENE", 0.3), ("HEXACHLOROBENZENE", 0.7), minutes=1))
TOLUENE = "39:108 45:41 51:64 63:74 65:121 91:999 92:776 93:54"


def sim_scans(times, windows=3, ions=4, dropouts=0.0):
    """Simulated: each window has its own ions, a baseline, and a peak of three of them."""
    dice = np.random.default_rng(ions)
    chosen = [np.sort(dice.choice(np.arange(40.0, 400), ions, False)) for _ in range(windows)]
    scans = []
    for number, minutes in enumerate(times):
        window, place = divmod(number * windows / len(times), 1)
        heights = dice.normal(300, 15, ions)
        heights[:3] += 1e5 * np.exp(-(((place - 0.5) / 0.08) ** 2))
        kept = (dice.random(ions) >= dropouts) | (heights > 500)
        scans.append((minutes, chosen[int(window)][kept], heights[kept]))
    return scans


@pytest.mark.parametrize(
    ("windows", "ions", "dropouts"),
    [(1, 1, 0), (1, 60, 0), (4, 3, 0.3), (15, 12, 0), (3, 40, 0.1), (5, 25, 0.03)],
)
def test_sim_is_known_by_its_scans(windows, ions, dropouts, tmp_path):
    scans = sim_scans(np.arange(300) / 120, windows, ions, dropouts)
    run = read_run(files.andi(tmp_path / "run.cdf", scans, test_scan_function="Mass Scan"))
    assert run.is_sim and len(run.times) == 300
    assert len(run.recorded_at(run.times[-10])) == ions


def test_clean_and_dense_full_scans_are_not_sim(tmp_path):
    peak = 1e5 * np.exp(-(((np.arange(200) - 100) / 4) ** 2))
    mz, shares = np.array([each.split(":") for each in f"18:0 28:0 {TOLUENE}".split()], float).T
    rows = np.rint(np.outer(peak, shares / 999) + 500 * (shares == 0))
    clean = [(n / 120, mz[row > 0], row[row > 0]) for n, row in enumerate(rows)]
    dense = [(n / 120, np.arange(45.0, 90), np.full(45, 10 + top)) for n, top in enumerate(peak)]
    for scans in (clean, dense, FULL, files.scans_of(run_of(({50: 9, 111: 5, 333: 7}, 1.25)))):
        run = read_run(files.andi(tmp_path / "run.cdf", scans))
        assert not (run.is_sim or run.sim)


@pytest.mark.parametrize(("first", "dropouts"), [(0, 0), (101, 0), (0, 0.2), (0, 0.01), (41, 0.01)])
def test_sim_between_full_scans_is_set_apart(first, dropouts, tmp_path):
    selected = sim_scans([each[0] + 1e-4 for each in FULL[first:]], 2, 5, dropouts)
    run = read_run(files.andi(tmp_path / "run.cdf", sorted(FULL + selected, key=lambda e: e[0])))
    assert (len(run.times), len(run.sim.times)) == (len(FULL), len(selected))
    assert not run.is_sim and "SIM" in run.notes[0].cause


def test_sim_as_mzml_chromatograms_whose_ions_take_turns(tmp_path):
    traces = (
        f"<chromatogram>{files.term(1001472)}"
        + files.term(1000827, f'value="{mz}"')
        + "<binaryDataArrayList>"
        + files.array(np.arange(20) + late, 1000595, more='unitName="second"')
        + files.array(np.arange(20) + mz, 1000515)
        + "</binaryDataArrayList></chromatogram>"
        for mz, late in ((91, 0), (92, 0.3))
    )
    run = read_run(files.mzml_of(tmp_path / "run.mzML", "".join(traces)))
    assert run.is_sim and run.ion_chromatogram(92).tolist() == list(range(92, 112))


def test_sim_gets_chromatograms_and_no_search(msls, starter, talk, tmp_path):
    ran = msls("run", TWO_WINDOWS, "--library", starter, "--report", tmp_path / "run.html")
    assert ran.status == 0 and "too few for a library search" in flat(ran.err)
    ions = [line.split()[0] for line in ran.out.splitlines()[3:]]
    assert sorted(map(int, ions)) == [65, 91, 92, 152, 153, 154]
    assert "Selected ions" in (tmp_path / "run.html").read_text(encoding="utf-8")
    assert msls("plot", TWO_WINDOWS, "--ion", 154, "-o", tmp_path / "run.svg").status == 0
    out = flat(talk("10", "1", TWO_WINDOWS, "2", "91", "4", "9"))
    assert "m/z 91 is highest at" in out and out.count("too few for a library search") == 2


def test_the_ions_are_the_rows_of_json_and_of_a_table(msls, starter, tmp_path):
    ran = msls("run", TWO_WINDOWS, "--library", starter, "--format=json", "-o", tmp_path / "a.csv")
    assert sorted(row["mz"] for row in ran.json) == [65, 91, 92, 152, 153, 154]
    assert all(row["from_min"] < row["rt_min"] < row["to_min"] for row in ran.json)
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == 7


@pytest.mark.parametrize("kind", ["blank", "weak peak", "air"])
def test_a_full_scan_with_few_ions_over_its_threshold_keeps_its_search(kind, tmp_path):
    scans = []
    for number in range(120):
        ions = {28: 900, 32: 400} if kind == "air" else {44: 200}
        if kind == "weak peak":
            top = 3 * np.exp(-(((number - 60) / 6) ** 2))
            ions |= {mz: top * h for mz, h in ((39, 108), (65, 121), (91, 999), (92, 776))}
        elif number % 9 == 0:
            ions[40 if kind == "air" else 50 + number] = 160
        peaks = np.array(sorted(each for each in ions.items() if each[1] > 150), float)
        scans.append((number / 120, *peaks.T))
    assert not read_run(files.andi(tmp_path / "run.cdf", scans)).is_sim


@pytest.mark.parametrize("ions", [2, 4, 6])
@pytest.mark.parametrize("windows", [1, 3])
def test_sim_without_a_baseline_and_without_its_zeros(windows, ions, tmp_path):
    scans = []
    for number in range(40 * windows):
        heights = np.rint(np.geomspace(2e5, 2e3, ions) * np.exp(-(((number % 40 - 20) / 4) ** 2)))
        mz = 60.0 + 7 * np.arange(ions) + 50 * (number // 40)
        scans.append((number / 120, mz[heights > 0], heights[heights > 0]))
    assert read_run(files.andi(tmp_path / "run.cdf", scans)).is_sim


def test_the_user_may_state_the_scan_type(msls, starter, tmp_path):
    assert "--scan-type full" in flat(msls("run", TWO_WINDOWS, "--library", starter).err)
    ran = msls("run", TWO_WINDOWS, "--library", starter, "--scan-type=full", "--format=json")
    assert {row["main_ions"][0] for row in ran.json} == {91, 154}
    folder = files.chemstation(tmp_path / "run.D", FULL)
    assert "(SIM)" in msls("run", folder, "--library", starter, "--scan-type=sim").out


def test_screening_judges_only_by_what_was_recorded(msls, starter, file_of):
    run = read_run(TWO_WINDOWS)
    first, second = (run.times[run.ion_chromatogram(mz).argmax()] for mz in (91, 154))
    targets = file_of(
        "name,rt_min,peaks,quantifier,response_factor\n"
        f"toluene,{first},{TOLUENE} 154:900,,\n"
        f"biphenyl,{second},76:130 152:260 153:390 154:999,76,5\n"
        f"other,{second},65:300 91:999 154:500,,\n",
        "targets.csv",
    )
    arguments = "screen", TWO_WINDOWS, "--targets", targets, "--library", starter
    toluene, biphenyl, other = msls(*arguments, "--format=json").json
    assert (toluene["grade"], toluene["steps"][0]) == ("V", "SIM: judged only by m/z 65, 91, 92")
    assert biphenyl["similarity"] > 95 and biphenyl["quantifier"] != 76
    assert biphenyl["amount"] is None and other["grade"] is None
    assert "NOT RECORDED" in msls(*arguments).out


def test_a_datasim_is_mentioned_and_screened(msls, starter, file_of, tmp_path):
    folder = files.chemstation(tmp_path / "run.D", FULL)
    trace = [(t, np.array([91.0, 92]), 200 + np.array([9990, 7760]) * np.exp(-(((t - 0.5) / 0.02) ** 2))) for t, *_ in FULL]  # fmt: skip
    files.chemstation(folder, trace, "dataSim.ms")
    targets = file_of(f"name,rt_min,peaks\ntoluene,0.5,{TOLUENE}\nanthracene,0.3,\n", "targets.csv")
    for place in (
        folder,
        folder / "DATA.MS",
        shutil.make_archive(folder, "zip", tmp_path, "run.D"),
    ):
        ran = msls("screen", place, "--targets", targets, "--library", starter, "--format=json")
        assert "dataSim.ms" in ran.err
        found = [(each["grade"], each["steps"][0].startswith("SIM")) for each in ran.json]
        assert found == [("V", True), ("V", False)]

    with Library(starter) as library, pytest.warns(MslsWarning, match="dataSim.ms"):
        toluene, _ = screen(library, folder, targets)
    quantifier, *_ = ion_picture(toluene).curves
    assert quantifier.y.max() == pytest.approx(200 + 9990, rel=0.1)  # the full scans have none


def test_real_sim_runs(data):
    run = read_run(data / "runs/hp-sim.cdf")
    assert [run.recorded_at(t).tolist() for t in run.times[[0, -1]]] == [[284, 286], [165, 244]]
    both = read_run(data / "runs/sim-and-scan.d")
    assert both.sim.is_sim and not both.is_sim
