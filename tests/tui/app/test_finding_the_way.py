"""What a newcomer does: mistypes, types ahead, backs out, and exports what is in view."""

import csv

from textual import events

from msls import Entry, Spectrum
from tests.tui.app.operator import seated_at
from tests.tui.app.test_review import NAMES, written


async def burst(operator, *keys):
    """All waiting at once, as over a slow line."""
    for key in keys:
        operator.app.post_message(events.Key(key, key if len(key) == 1 else None))
    await operator.settle()


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


async def test_a_run_is_reviewed_on_a_small_screen_by_keys_typed_ahead(library, tmp_path):
    async with seated_at(library) as operator:
        await operator.send("10", "1", str(written(tmp_path / "a.cdf")))
        assert "PROB." in operator.screen and "TIC" in operator.screen
        await operator.send("12")
        await burst(operator, "r", "right", "k", *"etanol", "enter")
        await operator.until(lambda: "did you mean 'ETHANOL'" in operator.screen)
        await burst(operator, "escape")
        await burst(operator, "k", *"nonad", "enter")
        await operator.press("f1")
        keys, _ = operator.screen.split("Each decision is saved")
        inside = [line.strip("║ ") for line in keys.splitlines() if line[0] == "║"]
        assert all(" " in line for line in inside if line), "a word has wrapped to its own line"
        await operator.press("escape", "q")
        await operator.send(f"!export {tmp_path / 't.csv'}")
    names = [each["name"] for each in rows_of(tmp_path / "t.csv")]
    assert names == ["unknown", NAMES[1], "NONADECANOIC ACID", NAMES[3]]


async def test_the_key_picker_has_a_heading_and_backing_out_keeps_the_hits(library):
    async with seated_at(library) as operator:
        await operator.send("7", "3", "ANTHRACENE LAB 3", "1", "4", "<")
        assert "S1: IDENTIFIED: ANTHRACENE" in operator.screen
        await operator.press("f3")
        lines = [line for line in operator.screen.splitlines() if line[0] == "║"]
        row = next(line for line in lines if "ANTHRACENE" in line)
        assert row.index("C14H10") == lines[0].index("FORMULA")
        assert row.index("ANTHRACENE") == lines[0].index("NAME")


def test_a_table_by_samples_is_exported_and_not_the_result_before_it(talk, tmp_path):
    runs = [written(tmp_path / name) for name in ("a.cdf", "b.cdf")]
    screened, aligned = tmp_path / "s.csv", tmp_path / "t.csv"
    talk(
        *("10", "2", "2", runs[0], "", "", "3", runs[0], "3", runs[1], "4", f"!export {screened}"),
        *("7", "10", "6", *runs, "", f"!export {aligned}"),
    )
    assert [list(each)[:3] for each in rows_of(screened)] == [["target", *map(str, runs)]] * 4
    assert [each["name"] for each in rows_of(aligned)] == list(NAMES)
    assert all(float(each["a"]) == float(each["b"]) > 0 for each in rows_of(aligned))


def test_a_discarded_or_deleted_record_is_no_longer_on_show(talk, tmp_path):
    export = f"!export {tmp_path / 'a.msp'}"
    out = talk(
        "1", "x", "u", "u", "41 100 /", "", "", "<", "y", export, "3", "ethanol", "y", export
    )
    assert out.count("there is nothing to export") == 2


def test_every_way_of_exporting_a_table_by_samples_agrees(talk, tmp_path):
    runs = [written(tmp_path / name) for name in ("a.cdf", "b.cdf")]
    by_key, by_menu, report = (tmp_path / name for name in ("k.csv", "m.csv", "r.html"))
    talk("10", "6", *runs, "", f"!export {by_key}", f"!export {report}", "5", by_menu)
    assert by_key.read_bytes() == by_menu.read_bytes()
    assert all(name in report.read_text("utf-8") for name in NAMES)


def test_a_name_that_one_record_bears_means_that_record(talk, library):
    ethanol = library["ethanol"]
    peaks = ethanol.spectrum.rounded() | {100: 5}
    library.add(Entry(spectrum=Spectrum(list(peaks), list(peaks.values())), names=("My spirit",),
                      formula="C2H6O", cas="64-17-5"))  # fmt: skip
    assert "fits 2 records" in talk("3", "64-17-5")
    talk("3", "my spirit", "y")
    assert [each.key for each in library.find(formula="C2H6O")] == [ethanol.key]


def test_screening_fits_a_narrow_terminal(msls, starter, tmp_path, file_of, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    run, targets = written(tmp_path / "a.cdf"), file_of("name,rt_min\nanthracene,1\n", "t.csv")
    lines = msls("screen", run, "--targets", targets, "--library", starter).out.splitlines()
    assert any("Reference: " in line for line in lines)
    assert max(map(len, lines[1:])) <= 80
