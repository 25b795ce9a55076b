"""Where "not detected" would claim too much. But for the gasoline, the runs are simulated."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.screening.criteria import Criteria
from engine.screening.grading import grade_targets
from tests.engine.screening.test_screen import RICH, target
from tests.runs import HEAVIER, run_of, write_andi

PEAKS = " ".join(f"{mz}:{height}" for mz, height in RICH.items())
# As a record whose base peak was entered one unit too low.
MISTYPED = {99 if mz == 100 else mz: height for mz, height in RICH.items()}


def test_a_target_after_the_run_is_not_recorded_in_any_output(
    msls, talk, starter, file_of, tmp_path
):
    run, page = write_andi(tmp_path / "a.cdf", run_of((RICH, 0.5))), tmp_path / "a.html"
    rows = "".join(
        f"{name},{time},{PEAKS}\n" for name, time in (("here", 0.5), ("absent", 1), ("late", 12))
    )
    listed = file_of(f"name,rt_min,peaks\n{rows}", "list.csv")
    screen = "screen", run, "--targets", listed, "--library", starter
    ran = msls(*screen, "--report", page)
    assert (ran.status, ran.out.count("NOT DETECTED"), ran.out.count("NOT RECORDED")) == (0, 1, 1)
    assert "covers 0.00 to 1.99 min" in ran.out and "'late'" in ran.err
    assert "1 was not recorded" in page.read_text("utf-8")
    assert "absent ND late NR" in " ".join(msls(*screen, "--by-samples").out.split())
    results = ["detected", "not detected", "not recorded"]
    assert [row["result"] for row in msls(*screen, "--format=json").json] == results
    table = csv.DictReader(msls(*screen, "--format=csv").out.splitlines())
    assert [row["result"] for row in table] == results
    assert "NOT RECORDED" in talk("10", "screen", "1", listed, "3", run)


def test_every_way_in_which_a_run_cannot_show_a_target():
    run = run_of((RICH, 0.5))
    middle = np.abs(run.times - 1) < 0.3
    noise = np.random.default_rng(0).uniform(1, 50, (len(run.times), 40))
    noisy = replace(run, mz=np.arange(50, 90), intensity=noise)

    def result(run, peaks=RICH):
        return grade_targets(run, [target(peaks, minutes=1)], Criteria())[0].result

    light = {60: 1000, 70: 500}
    cannot = [
        result(replace(run, times=run.times + 1.2)),
        result(replace(run, times=run.times[~middle], intensity=run.intensity[~middle])),
        result(replace(noisy, intensity=noise * ~middle[:, None]), light),
        result(noisy, {45: 1000, 60: 300}),
        result(noisy),
    ]
    assert cannot == ["not recorded"] * 5
    # A file that keeps only what rose above a threshold has empty scans, and lacks heavy ions.
    sparse = replace(run, intensity=run.intensity * ~middle[:, None])
    assert [result(sparse), result(run, {400: 1000, 402: 600})] == ["not detected"] * 2


def test_a_qualifier_that_was_not_scanned_explains_the_grade():
    peaks = {100: 1000, 15: 600, 120: 300}
    run = run_of(({100: 1000, 120: 300}, 1))
    (found,) = grade_targets(run, [target(peaks, minutes=1)], Criteria())
    assert found.grade == "IV" and "m/z 15, is below" in found.steps[-1]


def test_a_blank_that_ends_too_soon_does_not_count_as_clean(library, file_of, tmp_path):
    listed = file_of(f"name,rt_min,peaks,response_factor\nT,1.5,{PEAKS},1000\n", "list.csv")
    sample, blank, short = (
        write_andi(tmp_path / f"{n}.cdf", run)
        for n, run in enumerate([run_of((RICH, 1.5)), run_of((RICH, 1.5, 2e4)), run_of(minutes=1)])
    )
    with pytest.warns(Warning, match="2.cdf.*not recorded"):
        (found,) = api.screen(library, sample, listed, blanks=[blank, short])
    assert found.blank == pytest.approx(found.amount / 5, rel=0.05)


@pytest.mark.parametrize(
    ("eluting", "flagged"),
    [(RICH, True), (RICH | {99: 30}, True), (MISTYPED, False), ({120: 900, 77: 500}, False)],
)
def test_a_like_peak_that_lacks_the_quantifier_is_flagged(eluting, flagged):
    (found,) = grade_targets(run_of((eluting, 1)), [target(MISTYPED, minutes=1)], Criteria())
    assert [flag.name for flag in found.flags] == (["quantifier missing"] if flagged else [])


def test_a_name_stands_for_the_most_typical_record_that_has_the_stated_ions(library, tmp_path):
    shared = dict.fromkeys(range(50, 66), 60)
    spectra = {
        "odd": shared | {100: 1000, 120: 1000, 140: 100, 77: 90, 78: 90},
        "low": shared | {100: 1000, 120: 300, 140: 500},
        "middle": shared | {100: 1000, 120: 500, 140: 450},
        "high": shared | {100: 1000, 120: 600, 140: 600},
    }
    keys = {}
    for label, peaks in spectra.items():
        name = "simulated" if label == "odd" else "the same by another name"
        entry = api.Entry(spectrum=peaks, names=name, formula="C10H20", cas="872-05-9")
        keys[label] = str(library.add(entry))
    run = write_andi(tmp_path / "a.cdf", run_of((spectra["middle"], 1)))

    def key_for(**more):
        found = api.screen(library, run, [{"name": "simulated", "rt_min": 1, **more}])
        return api.to_rows(found)[0]["reference_key"]

    assert [key_for(), key_for(qualifier=77)] == [keys["middle"], keys["odd"]]
    with pytest.warns(Warning, match="no quantifier; m/z 100 was taken"):
        key_for(response_factor=2)


def test_massbanks_faulty_xylene_and_ethylbenzene_show(msls, massbank, data, file_of, tmp_path):
    listed = file_of("name,rt_min\no-xylene,5.74\nethylbenzene,5.41\n", "list.csv")
    run, page = data / "runs/chem153-gasoline-1.cdf", tmp_path / "a.html"
    ran = msls("screen", run, "--targets", listed, "--library", massbank, "--report", page)
    for text in (" ".join(ran.out.split()), page.read_text("utf-8")):
        assert "ORTHO-XYLENE" in text and "Q is m/z 90" in text
        assert "quantifier missing" in text and "large peak at 5.7" in text
        assert "m/z 106 is also the molecular ion" in text
    assert "o-xylene" in ran.err


@pytest.mark.parametrize("minutes", [0, 1.99])
def test_a_peak_that_the_run_cuts_is_not_called_absent(msls, write_run, file_of, minutes):
    listed = file_of(f"name,rt_min\nanthracene,{abs(minutes - 0.02)}\n", "t.csv")
    cut, clean = (
        write_run("a.cdf", ("ANTHRACENE", minutes + (minutes - 1) / 50)),
        write_run("b.cdf", (HEAVIER, 1)),
    )
    rows = msls("screen", cut, clean, "--targets", listed, "--format", "json", "-j", "1").json
    assert [each["result"] for each in rows] == ["not recorded", "not detected"]
