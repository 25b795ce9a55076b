"""Tables by samples, and blanks. The runs in memory are simulated."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from benchmarks.by_samples import followed
from engine.library import starter_spectrum
from engine.runs import Eluting, simulate_run
from msls import InputError, analyse_run, analyse_runs, by_samples, to_rows
from tests.runs import HEAVIER, STRANGE, run_of, write_andi
from tests.samples import flat

ESTER, ADIPATE, RING, ACID = (
    "ETHYL DICHLOROACETATE",
    "DIMETHYL ADIPATE",
    "ANTHRACENE",
    "NONADECANOIC ACID",
)


def simulated(number, peaks):
    eluting = [Eluting(starter_spectrum(name), minutes, height) for name, minutes, height in peaks]
    return replace(simulate_run(eluting, minutes=4, seed=number), name=f"simulated {number}")


@pytest.mark.parametrize("seed", range(3))
def test_isomers_keep_their_rows_though_the_drift_exceeds_their_distance(library, seed):
    random = np.random.default_rng(seed)
    layout = [(ESTER, 0.6), (ADIPATE, 1.4), (RING, 2.2), (RING, 2.35), (ACID, 3.2)]
    heights = random.uniform(3e4, 3e5, (4, 5))
    heights[1, 2] = heights[2, 3] = 0
    runs = []
    for number, its in enumerate(heights):
        shift, stretch = random.uniform(-0.15, 0.15), random.uniform(0.99, 1.01)
        peaks = [(name, at * stretch + shift, h) for (name, at), h in zip(layout, its, strict=True)]
        runs.append(simulated(number, peaks))
    table = by_samples(library, runs)
    areas = np.array([[area or 0 for area in row.areas.values()] for row in table]).T
    assert areas / areas[0] == pytest.approx(heights / heights[0], rel=0.1)


def test_a_gap_is_filled_on_the_same_scale_and_an_absent_compound_is_not(library):
    runs = [
        simulated(number, [(ESTER, 0.6, 1e5), (ADIPATE, 1.4, height)])
        for number, height in enumerate([1e5, 1500, 0])
    ]
    table = by_samples(library, runs, sensitivity=0.1)
    strong, weak, absent = table[1].cells.values()
    assert (strong.is_filled, weak.is_filled, absent) == (False, True, None)
    assert weak.area / strong.area == pytest.approx(0.015, rel=0.2)


def test_a_blank_takes_only_what_it_holds_as_much_of(library):
    sample = simulated(0, [(ESTER, 0.6, 1e5), (ADIPATE, 1.4, 1e5), (RING, 2.2, 1e5)])
    blank = simulated(1, [(ESTER, 0.61, 8e4), (ADIPATE, 1.41, 1500)])
    settings = {"blanks": blank, "sensitivity": 0.1}
    (table,) = analyse_runs(library, [sample], **settings)
    assert [each.origin for each in table] == ["blank", "sample", "sample"]
    assert table[1].area_share + table[2].area_share == pytest.approx(1)
    assert table[1].blank_area / table[1].component.area == pytest.approx(0.015, rel=0.2)
    assert [bool(row["remarks"]) for row in to_rows(table)] == [False, True, False]
    aligned = by_samples(library, [sample], **settings)
    assert [row.finding.origin for row in aligned] == ["blank", "sample", "sample"]


def test_each_of_the_chemists_peaks_is_one_row_that_follows_their_areas(library, data):
    peaks = followed(library, data / "series")
    assert [(each.rows, each.missed) for each in peaks] == [(1, 0)] * 4
    assert min(each.correlation for each in peaks) > 0.95
    # The first two are large in every sample. The others grow from nothing.
    assert max(each.spread for each in peaks[:2]) < 0.05
    assert max(each.spread for each in peaks[2:]) < 0.3


def test_the_command_writes_a_sheet_and_goes_on_past_a_bad_file(msls, starter, data, file_of):
    files = [data / f"runs/chem153-standard-{number}.cdf" for number in (1, 2)]
    bad = file_of("no run", "bad.cdf")
    out = bad.with_name("table.xlsx")
    ran = msls(
        "run",
        *files,
        bad,
        "--by-samples",
        "--format=json",
        "-o",
        out,
        "--library",
        starter,
        "--jobs=1",
    )
    rows = json.loads(ran.out)
    assert ran.status == 1 and "bad.cdf" in ran.err
    assert list(rows[0]["areas"]) == list(map(str, files))
    sheet = load_workbook(out).active
    assert sheet.freeze_panes == "B2"
    assert [each.value for each in sheet["G"]] == [
        "chem153-standard-1",
        *(row["areas"][str(files[0])] for row in rows),
    ]


def test_python_takes_a_blank_and_limits(library, data):
    first, second = (data / f"runs/chem153-standard-{number}.cdf" for number in (1, 2))
    table = analyse_run(library, second, blank=first, minutes=(1.5, 2.5), least_area=1)
    assert {each.origin for each in table} == {"blank"}
    (benzene,) = to_rows(by_samples(library, [first, second], minutes=(1.6, 1.8)))
    assert benzene["chem153-standard-1"] > benzene["chem153-standard-2"]
    with pytest.raises(InputError, match="two times"):
        by_samples(library, first, minutes=2)


def test_the_run_menu_takes_a_blank_and_a_range(talk):
    said = talk("10", "1", "EXAMPLE", "10", "EXAMPLE SAMPLE", "", "11", "1-2", "", "", "6")
    assert "BLANK: Dimethyl adipate" in said
    assert "1 COMPONENT\n" in said and "(ENTER = 9)" in said


def test_the_console_aligns_runs(talk, data, tmp_path):
    files = [data / f"runs/chem153-standard-{number}.cdf" for number in (1, 2)]
    said = talk("10", "6", *files, "", "5", tmp_path / "table.tsv", "", "6")
    assert "2 SAMPLES" in said
    assert "\tchem153-standard-2\t" in (tmp_path / "table.tsv").read_text("utf-8")


def test_rows_of_one_time_and_area_keep_their_own_samples(msls, write_run, tmp_path):
    times = np.arange(150) / 150
    shape = np.round(1e5 * np.exp(-(((times - 0.5) / 0.02) ** 2)))
    table = np.outer(shape, list(STRANGE.values())).astype(np.float32)
    for name, peaks in (("a.cdf", STRANGE), ("b.cdf", HEAVIER)):
        made = replace(run_of(), times=times, mz=np.array(list(peaks)), intensity=table)
        write_andi(tmp_path / name, made)
    line = ("run", "a.cdf", "b.cdf", "--by-samples", "--scan-type", "full", "--format", "json")
    holders = {
        row["main_ions"][0]: [file for file, area in row["areas"].items() if area]
        for row in msls(*line).json
    }
    assert holders == {97: ["a.cdf"], 197: ["b.cdf"]}


def test_a_time_that_a_run_did_not_record_is_not_a_dash(msls, write_run):
    long = write_run("long.cdf", ("ETHANOL", 0.5), (STRANGE, 1), ("ANTHRACENE", 3), minutes=4)
    short = write_run("short.cdf", ("ETHANOL", 0.5))
    ran = msls("run", long, short, "--by-samples", "-o", "t.csv", "--report", "r.html")
    assert [each.split()[-1] for each in ran.out.splitlines() if each[:2] == "  " == each[7:9]][
        -2:
    ] == ["-", "NR"]
    assert "A DASH MEANS NOT FOUND" in flat(ran.out) and "short.cdf: it covers" in ran.err
    with open("t.csv", encoding="utf-8-sig") as file:  # noqa: PTH123
        assert [each["short"] for each in csv.DictReader(file)][1:] == ["", "not recorded"]
    assert ">NR<" in long.with_name("r.html").read_text("utf-8")
    data = msls("run", long, short, "--by-samples", "--format", "json").json
    assert [each["not_recorded"] for each in data] == [[], [], [str(short)]]


@pytest.mark.parametrize("options", [(), ("--by-samples",)])
def test_a_blank_that_ends_too_soon_is_warned_of(msls, write_run, options):
    sample = write_run("a.cdf", ("ETHANOL", 0.5), ("ANTHRACENE", 3), minutes=4)
    line = ("run", sample, "--blank", write_run("blank.cdf", ("ETHANOL", 0.5)), *options)
    assert "blank.cdf: this blank covers only 0.00-1.99 min, so 1 peak" in msls(*line).err
    assert "blank covers" not in msls(*line, "--time", "0-1.5").err


def test_areas_of_peaks_that_elute_together_are_marked(msls, write_run):
    peaks = ("ETHANOL", 0.5), ("HEXACHLOROBENZENE", 1.5), ("ANTHRACENE", 1.52)
    line = ("run", write_run("a.cdf", *peaks), write_run("b.cdf", *peaks, seed=2), "--by-samples")
    assert [each["overlapped"] for each in msls(*line, "--format", "json").json] == [0, 1, 1]
    counts = [each.count("~") for each in msls(*line).out.splitlines() if each[7:9] == "  "]
    assert counts[-3:] == [0, 2, 2]
