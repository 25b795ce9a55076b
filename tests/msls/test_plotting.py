"""`read_run`, and the plots on a script's own axes. All runs and spectra here are simulated."""

import io
import subprocess
import sys
from dataclasses import replace
from zipfile import ZipFile

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import msls
from tests.runs import run_of, write_andi

PEAKS = {43.02: 40, 58.04: 10, 91: 20}


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture
def run(tmp_path):
    return msls.read_run(write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 1.4))))


def tips(sticks):
    return [tuple(tip) for _, tip in sticks.get_segments()]


def test_a_run_as_arrays_and_rows(run):
    assert run.intensity.shape == (len(run.times), len(run.mz))
    assert run.mz[run.intensity[run.scan_at(1.4)].argmax()] == 178
    top = max(msls.to_rows(run), key=lambda row: row["tic"])
    assert top["rt_min"] == pytest.approx(1.4, abs=0.01)


def test_a_runs_notes_are_warnings_and_its_keywords_count(tmp_path):
    file = write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 1.4)))
    with ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.write(file, "a.cdf")
        archive.write(file, "b.cdf")
    with pytest.warns(msls.MslsWarning, match="only its first run"):
        msls.read_run(tmp_path / "two.zip")
    assert msls.read_run(file, scan_type="sim").is_sim
    with pytest.raises(msls.InputError, match="absent"):
        msls.read_run(tmp_path / "absent.cdf")


def test_sticks_stand_at_their_mz_in_percent(ax):
    assert msls.plot_spectrum(PEAKS, ax=ax, labels=2) is ax
    assert tips(ax.collections[0]) == [(43.02, 100), (58.04, 25), (91, 50)]
    assert {each.get_text(): each.xy for each in ax.texts} == {
        "43.02": (43.02, 100),
        "91": (91, 50),
    }


def test_the_bottom_of_a_mirror_points_down(ax):
    assert msls.plot_mirror({50: 3}, PEAKS, ax=ax) is ax
    assert tips(ax.collections[0]) == [(50, 100)]
    assert tips(ax.collections[1]) == [(43.02, -100), (58.04, -25), (91, -50)]


def test_chromatograms_overlay_in_minutes(ax, run):
    msls.plot_chromatogram(run, ax=ax)
    assert msls.plot_chromatogram(run, [178, 89], ax=ax, label="_a") is ax
    legend = [each.get_text().strip() for each in ax.get_legend().texts]
    assert legend == ["run.cdf", "_a m/z 178", "_a m/z 89"]
    apexes = [line.get_xydata()[line.get_ydata().argmax()] for line in ax.lines]
    assert [x for x, _ in apexes] == pytest.approx([1.4] * 3, abs=0.02)
    assert apexes[0][1] > apexes[1][1] > apexes[2][1]


def test_a_selected_ion_is_drawn_only_where_it_was_recorded(ax, run):
    late = np.broadcast_to((run.times > 1)[:, None], run.intensity.shape)
    selected = replace(run, recorded=late)
    (line,) = msls.plot_chromatogram(selected, 178, ax=ax).lines
    assert (np.isnan(line.get_ydata()) == (run.times <= 1)).all()
    with pytest.raises(msls.InputError, match="m/z 999 is not among"):
        msls.plot_chromatogram(selected, 999, ax=ax)


def test_names_are_never_mathtext(run):
    name, figure = r"$\nonsense^$ 5_a", Figure()
    entry, axes = msls.Entry(spectrum=PEAKS, names=name), figure.subplots(3)
    msls.plot_spectrum(entry, ax=axes[0])
    msls.plot_mirror(entry, entry, ax=axes[1])
    msls.plot_chromatogram(run, ax=axes[2], label=name).legend()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(drawn := io.StringIO(), format="svg")
    assert drawn.getvalue().count(f">{name}</text>") == 4


def test_slips_are_explained(ax):
    with pytest.raises(msls.InputError, match="read_run"):
        msls.plot_chromatogram("run.cdf", ax=ax)
    with pytest.raises(msls.InputError, match="one matplotlib Axes"):
        msls.plot_spectrum(PEAKS, ax=ax.figure)
    with pytest.raises(msls.InputError, match="a pair"):
        msls.plot_mirror(PEAKS, PEAKS, ax=ax, colors="red")


def test_matplotlib_is_imported_only_to_draw_and_pyplot_gives_the_default_axes():
    script = """
import sys, msls
msls.plot_spectrum, msls.to_rows, msls.evaluate, msls.read_run
assert not {"matplotlib", "scipy", "rdkit"} & set(sys.modules)
import matplotlib.pyplot as pyplot
pyplot.switch_backend("agg")
assert pyplot.subplots(2)[1][1] is msls.plot_spectrum({50: 1})
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
