"""Reviewing a simulated run at the console, and coming back to it."""

import csv
import re
from dataclasses import replace

import pytest

from engine.analysis import worked_out
from tests.runs import run_of, write_andi
from tests.samples import flat, named
from tests.tui.app.operator import LARGE, SMALL, seated_at
from tui.dialogue.terminal import Cancelled

NAMES = ("ETHYL DICHLOROACETATE", "DIMETHYL ADIPATE", "HEXACHLOROBENZENE", "ANTHRACENE")


def written(path, height=1e5):
    times = (0.4, 0.8, 1.2, 1.6)
    return write_andi(path, run_of(*((n, t, height) for n, t in zip(NAMES, times, strict=True))))


@pytest.fixture
def path(tmp_path):
    return written(tmp_path / "a.cdf")


@pytest.fixture
def saved(msls, starter, path):
    def rows():
        ran = msls("run", path, "--library", starter, "--format", "json")
        return [(each["name"], each["decision"]) for each in ran.json]

    return rows


async def test_each_decision_is_one_key(library, path, saved):
    async with seated_at(library, SMALL) as operator:
        await operator.send("10", "1", str(path))
        await operator.press("enter")
        for part in ("1  0.400 MIN", "MATCH", "▼", "┃", "Accept", "Reject", "Undo"):
            assert part in operator.screen
        await operator.pilot.press("a", "r", "u")
        assert "TAKEN BACK: ROW 2 REJECTED" in operator.screen
        await operator.press("k")
        operator.app.screen.focused.value = "nonad"
        await operator.settle()
        await operator.press("enter", "n")
        operator.app.screen.focused.value = "[b]x"
        await operator.press("enter")
        assert "ROW 3 NAMED: [b]x" in operator.screen
        await operator.press("r", "escape")
        assert "= REJECTED" in operator.screen and "NAME" in operator.screen
        await operator.press("escape")
        assert "4 DECISIONS, SAVED IN" in operator.transcript
        assert "!list" not in operator.transcript
    library.close()
    assert saved() == [
        (NAMES[0], "accepted"),
        ("NONADECANOIC ACID", "chosen"),
        ("[b]x", "named"),
        ("unknown", "rejected"),
    ]


async def test_a_click_picks_the_nearest_peak_and_enter_takes_the_hit_on_show(library, path):
    async with seated_at(library, LARGE) as operator:
        await operator.send("10", "1", str(path))
        await operator.answer("12")
        screen = operator.app.screen
        await operator.pilot.click(screen.along, (int(screen.along.size.width * 0.42), 3))
        await operator.settle()
        assert "2  0.800 MIN" in operator.screen and "m/z 59" in operator.screen
        second = screen.reviewing.finding.hits[1].record.name
        await operator.press("down", "enter")
        assert f"ROW 2 CHOSEN: {second.capitalize()}" in operator.screen
        assert "3  1.200 MIN" in operator.screen
        await operator.press("ctrl+p")
        operator.app.screen.focused.value = "statistics"
        await operator.until(lambda: "STATISTICS" in operator.screen)
        await operator.press("down", "enter")
        await operator.until(lambda: "1 DECISION, SAVED IN" in operator.transcript)


async def test_bleed_counts_only_when_the_operator_says_so(library, starter, msls, tmp_path):
    siloxane = {73: 300, 207: 999, 208: 200, 281: 400}
    path = write_andi(tmp_path / "b.cdf", run_of((siloxane, 0.5, 1e5), (NAMES[3], 1.5, 1e5)))

    async with seated_at(library, SMALL) as operator:
        await operator.send("10", "1", str(path))
        await operator.send("12")
        assert "NOT IN AREA% (S COUNTS IT)" in operator.screen
        await operator.press("s", "s")
        assert "SET ASIDE AGAIN" in operator.screen and "NOT IN AREA%" in operator.screen
        await operator.press("s", "n")
        operator.app.screen.focused.value = "my silicone"
        await operator.press("enter", "s")
        assert "already taken as the sample's" in operator.screen
    library.close()
    first, second = msls("run", path, "--library", starter, "--format", "json").json
    assert (first["name"], first["origin"]) == ("my silicone", "sample")
    share = 100 * first["area"] / (first["area"] + second["area"])
    assert first["area_pct"] == pytest.approx(share, abs=0.01)


def test_a_hit_that_another_peak_has_taken_says_so(talk, tmp_path):
    like = named(NAMES[3]).spectrum.rounded() | {91: 500, 105: 400, 178: 500}
    path = write_andi(tmp_path / "c.cdf", run_of((like, 0.5, 1e5), (NAMES[3], 1.5, 1e5)))
    _, first, second = talk("10", "1", path, "12", "", "q").split("** PEAK REVIEW **")
    assert re.search(r"Anthracene .* IS AT 1\.500", first)
    assert not re.search(r"Anthracene .* IS AT", second)


async def test_ions_below_the_scan_are_not_unmatched_and_the_figure_has_a_structure(
    library, tmp_path
):
    peaks = named(NAMES[1]).spectrum.rounded()
    run = run_of(({mz: height for mz, height in peaks.items() if mz >= 59}, 1, 1e5))
    scanned = run.mz >= 59
    path = write_andi(
        tmp_path / "d.cdf", replace(run, mz=run.mz[scanned], intensity=run.intensity[:, scanned])
    )

    async with seated_at(library, SMALL) as operator:
        await operator.send("10", "1", str(path))
        _, mirror, structure = operator.main_screen.exports().pictures()
        assert mirror.below[0].peaks[55] > 500 and 55 not in mirror.below[0].unmatched
        assert structure.label == "C8H14O4"


def test_the_same_in_plain_lines(talk, path, saved, tmp_path):
    steps = ("what", "a", "k nonadecanoic acid", "r", "u", "n", "mine", "r")
    out = talk("10", "1", path, "12", *steps, f"!export {tmp_path / 't.csv'}")
    assert "not one of the choices" in out and "4 DECISIONS, SAVED IN" in out
    expected = [
        (NAMES[0], "accepted"),
        ("NONADECANOIC ACID", "chosen"),
        ("mine", "named"),
        ("unknown", "rejected"),
    ]
    assert saved() == expected
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        assert [(each["name"], each["decision"]) for each in csv.DictReader(file)] == expected
    assert "= mine" in talk("10", "1", path)


def test_decisions_on_a_changed_run_are_said_until_they_are_forgotten(talk, path):
    talk("10", "1", path, "12", "n mine", "q")
    written(path, 2e5)
    out = talk("10", "1", path, "14", "y")
    assert "have changed" in flat(out) and "= mine" not in out
    assert "NOT APPLIED" not in talk("10", "1", path)


def test_enter_alone_reopens_the_last_run_as_it_was_left(talk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = talk("10", "1", "example", "11", "1-", "", "12", "n mine", "q", "9", "10", "1", "")
    _, again = out.split("(ENTER = SIMULATED EXAMPLE AGAIN)")
    assert "= mine" in again and "4 COMPONENTS" in again
    assert not list(tmp_path.rglob("*.json"))


def test_all_rows_prints_the_minor_ones_too(talk, tmp_path):
    peaks = [({50 + 7 * n: 999, 53 + 7 * n: 500, 150 + n: 300}, 0.2 * n, 1e4) for n in range(1, 13)]
    path = write_andi(tmp_path / "b.cdf", run_of(*peaks, (NAMES[0], 2.7, 1e7), minutes=3))
    _, main, whole = talk("10", "1", path, "13").split("** RUN **")
    assert "13 PRINTS THEM ALL" in flat(main) and "MINOR" not in whole
    assert whole.count("UNKNOWN") >= 12 > main.count("UNKNOWN")


def test_a_screening_is_exported(talk, tmp_path):
    exports = [f"!export {tmp_path / name}" for name in ("s.csv", "s.svg", "s.html")]
    talk("10", "2", "2", "example", "", "", "3", "example sample", *exports)
    for name in ("s.csv", "s.html"):
        assert "HEXACHLOROBENZENE" in (tmp_path / name).read_text(encoding="utf-8")
    assert "Retention time" in (tmp_path / "s.svg").read_text(encoding="utf-8")


def test_screening_keeps_its_list_and_results(talk):
    out = talk("10", "2", "2", "example", "", "", "3", "example sample", "7", "10", "2", "4")
    assert "KEPT FROM BEFORE: 5 TARGETS, THE RESULTS OF 1 RUN." in out
    assert "** TARGETS BY SAMPLES **" in out and "\n*** " not in out


async def test_w_suggests_and_enter_takes_the_suggestion(library, path, saved):
    for each in library.find(name=NAMES[2]):
        library.delete(each.key)

    async with seated_at(library, SMALL) as operator:
        await operator.send("10", "1", str(path))
        await operator.press("down", "down", "w")
        await operator.until(lambda: "WORKING" not in operator.screen)
        await operator.settle()
        assert "C6Cl6" in operator.screen and "molecular ion" in operator.screen
        await operator.press("enter")
        assert "ROW 3 NAMED: Hexachlorobenzene" in operator.screen
    library.close()
    assert saved()[2] == ("Hexachlorobenzene", "named")


def test_a_cancelled_screening_leaves_the_runs_earlier_result(talk, monkeypatch):
    def cancelled_the_second_time(before, work, settings, runs, redo):
        screened.extend(runs)
        if len(screened) == 2:
            raise Cancelled
        return worked_out(before, work, settings, runs, redo)

    screened = []
    monkeypatch.setattr("tui.dialogue.analyses.worked_out", cancelled_the_second_time)
    out = talk("10", "2", "2", "example", "", "", "3", "example", "3", "example", "15", "q")
    assert "TARGET 1 OF 5" in out.partition("CANCELLED.")[2]
