"""Saved analyses."""

import json
import random
import shutil
import zipfile
from pathlib import Path

import pytest

import msls as api
from tests.engine.analysis.day import JOBS
from tests.samples import flat

FROZEN = Path(__file__).parent / "frozen"


@pytest.fixture
def saved(rows, day):
    rows("run", "a.cdf", "--save", "day.msls")
    return day / "day.msls"


def body(page):
    """Without its head, which has the time of writing and the warnings."""
    text = Path(page).read_text("utf-8")
    return text[text.index("<section") : text.rindex("</section>")]


@pytest.mark.parametrize("job", JOBS)
def test_it_gives_every_output_when_runs_and_library_have_gone(msls, starter, day, job):
    def in_every_form(command, *files):
        forms = ("--format=report",), ("--format=csv",), ("--format=json", *files)
        return [msls(*command, "--library", starter, *each) for each in forms]

    files = "-o", "then.csv", "--report", "then.html", "--save", "day.msls"
    then = [each.out for each in in_every_form(JOBS[job], *files)]
    for file in (*day.glob("*.cdf"), *map(Path, ("ladder.csv", "targets.csv", "levels.csv"))):
        file.unlink()
    shutil.rmtree(starter)
    now = in_every_form(("open", "day.msls"), "-o", "now.csv", "--report", "now.html")
    assert [each.out for each in now] == then and all(then)
    assert Path("now.csv").read_bytes() == Path("then.csv").read_bytes()
    assert body("now.html") == body("then.html")
    assert now[0].status == 0
    assert "can no longer be found" in flat(now[0].err) and "is not open" in flat(now[0].err)


def test_nothing_is_said_if_nothing_has_changed(msls, starter, saved):
    assert msls("open", saved, "--format=csv", "--library", starter).err == ""


def test_a_changed_library_or_run_is_named_and_changes_no_result(msls, rows, starter, saved):
    then = rows("open", saved)
    assert msls("delete", "--name", "anthracene", "--yes", "--library", starter).status == 0
    shutil.copy("b.cdf", "a.cdf")
    ran = msls("open", saved, "--format=json", "--library", starter)
    assert ran.json == then
    assert "the library has changed" in flat(ran.err) and "a.cdf has changed" in flat(ran.err)


def test_it_moves_with_its_runs(msls, starter, saved, day, monkeypatch):
    moved = shutil.copytree(day, day.with_name("moved"), copy_function=shutil.copy)
    monkeypatch.chdir(day.parent)
    shutil.rmtree(day)
    assert msls("open", moved / "day.msls", "--format=csv", "--library", starter).err == ""


def test_later_decisions_beside_the_run_are_applied(rows, talk, saved):
    talk(10, 1, "a.cdf", 12, "r", "q")
    assert [each["decision"] for each in rows("open", saved)] == ["rejected", None, None, None]


def test_a_decision_is_kept_in_the_file_when_the_run_has_gone(msls, rows, starter, saved):
    Path("a.cdf").unlink()
    ran = msls("open", saved, "--plain", "--library", starter, typed="12\nr\nq\n")
    assert ran.status == 0 and "Anthracene" in ran.out
    assert [each["decision"] for each in rows("open", saved)] == ["rejected", None, None, None]


def test_a_change_that_needs_a_run_which_has_gone_loses_nothing(talk, saved):
    Path("a.cdf").unlink()
    said = talk(10, 7, saved, 7, 2, "", 11, "0.4-0.7", "")
    assert "a.cdf" in said.split("ENTER SENSITIVITY")[1].split("SELECT")[0]
    assert "1 COMPONENT\n" in said


@pytest.mark.parametrize(
    ("typed", "command"),
    [
        ((1, "a.cdf", 6, "ladder.csv", "", 18), ("run", "a.cdf", "--ladder", "ladder.csv")),
        ((6, "a.cdf", "b.cdf", "", 9), ("run", "a.cdf", "b.cdf", "--by-samples")),
        ((2, 1, "targets.csv", 3, "a.cdf", 14), ("screen", "a.cdf", "--targets", "targets.csv")),
    ],
)
def test_the_console_saves_and_opens(talk, rows, day, typed, command):
    before = talk(10, *typed, "day.msls")
    assert rows("open", "day.msls") == rows(*command)
    lines = [line for line in talk(10, 7, "day.msls").splitlines() if "ANTHRACENE" in line.upper()]
    assert lines and all(each in before for each in lines)


def test_python_saves_opens_and_reports(library, day):
    analysis = api.analyse(library, ["a.cdf", "b.cdf"], by_samples=True)
    api.save_analysis(analysis, "day.msls")
    opened = api.open_analysis("day.msls", library)
    assert api.to_rows(opened) == api.to_rows(analysis)
    assert api.read_settings("day.msls") == opened.settings == api.Settings(by_samples=True)
    api.write_report(opened, "day.html")
    assert "Hexachlorobenzene" in body("day.html")


def test_a_write_that_fails_leaves_the_former_file(msls, starter, saved, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    former, listed = saved.read_bytes(), set(saved.parent.iterdir())
    monkeypatch.setattr(zipfile.ZipFile, "writestr", full)
    ran = msls("run", "b.cdf", "--save", saved, "--library", starter)
    assert ran.status == 1 and "day.msls" in ran.err
    assert saved.read_bytes() == former and set(saved.parent.iterdir()) == listed


def test_damage_is_refused_or_harmless(msls, rows, starter, saved):
    whole, then, dice = saved.read_bytes(), rows("open", saved), random.Random(1)
    for trial in range(60):
        at = dice.randrange(len(whole))
        rest = bytes([whole[at] ^ 1 << trial % 8]) + whole[at + 1 :] if trial % 3 else b""
        saved.write_bytes(whole[:at] + rest)
        ran = msls("open", saved, "--format=json", "--library", starter)
        assert "day.msls" in ran.err if ran.status else ran.json == then


def rewritten(saved, **changes):
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["analysis.json"] = json.dumps(json.loads(parts["analysis.json"]) | changes)
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: rewritten(path, version=2), "saved by a later version"),
        (lambda path: rewritten(path, format="other"), "not an analysis that msls saved"),
        (lambda path: shutil.copy("a.cdf", path), "not an analysis that msls saved"),
        (lambda path: zipfile.ZipFile(path, "w").close(), "not an analysis that msls saved"),
        (lambda path: path.write_bytes(b""), "not an analysis that msls saved"),
        (lambda path: path.write_bytes(path.read_bytes()[:900]), "damaged or cut short"),
    ],
)
def test_what_cannot_be_opened_is_said_plainly(msls, starter, saved, spoil, said):
    spoil(saved)
    ran = msls("open", saved, "--format=csv", "--library", starter)
    assert (ran.status, ran.out) == (1, "") and said in flat(ran.err) and "day.msls" in ran.err


@pytest.mark.parametrize("file", sorted(FROZEN.glob("*.msls")), ids=lambda each: each.name)
def test_files_of_every_version_give_the_rows_that_they_gave(rows, file, tmp_path):
    then = json.loads(file.with_suffix(".json").read_text())
    now = rows("open", shutil.copy(file, tmp_path), "--report", tmp_path / "report.html")
    for old, new in zip(then, now, strict=True):
        if "remarks" in old:  # a later version may have more to say
            new["remarks"] = [each for each in new["remarks"] if each in old["remarks"]]
        if curve := old.get("curve"):  # it has gained names, and may differ in the last digit
            kept = {name: new["curve"][name] for name in curve}
            assert kept.pop("points") == [pytest.approx(x, 1e-9) for x in curve.pop("points")]
            assert kept == pytest.approx(curve, 1e-12)
            new["curve"] = curve
        assert {name: new[name] for name in old} == old


def test_settings_files_of_every_version_are_read():
    settings = api.read_settings(FROZEN / "settings-1.toml")
    assert (settings.sensitivity, settings.minutes, settings.weighting) == (2, (0.3, 1), "1/x")
    assert settings.blanks == (str(FROZEN / "blank.cdf"),)


def test_an_edited_table_is_pointed_out_when_it_is_read_again(rows, talk, day):
    rows(*JOBS["screen"], "--save", "day.msls")
    assert "has changed" not in talk(10, 7, "day.msls", 13, "window=7", "")
    Path("levels.csv").write_text(Path("levels.csv").read_text().replace("40,40", "80,80"))
    said = flat(talk(10, 7, "day.msls", 13, "window=7", ""))
    assert "levels.csv: it has changed since the analysis read it" in said


@pytest.mark.parametrize("job", ["runs", "screen"])
def test_its_own_copies_stand_in_for_tables_that_have_gone(rows, library, day, job):
    then = rows(*JOBS[job], "--save", "day.msls")
    for file in day.glob("*.csv"):
        file.unlink()
    assert rows(JOBS[job][0], "a.cdf", "b.cdf", "--settings", "day.msls") == then
    with pytest.warns(api.MslsWarning, match="what the analysis kept of it is used"):
        again = api.to_rows(api.analyse(library, api.open_analysis("day.msls"), column="DB-5"))
    figure = "ri" if job == "runs" else "amount"
    assert [each[figure] for each in again] == [each[figure] for each in then]


def test_a_folder_moves_whole_though_the_files_lie_beside_the_runs(rows, day, monkeypatch):
    (day.parent / "out").mkdir()
    then = rows(*JOBS["runs"], "--save", "../out/d.msls", "--write-settings", "../out/d.toml")
    moved = day.parent / "moved"
    moved.mkdir()
    monkeypatch.chdir(day.parent)
    for each in ("day", "out"):
        shutil.move(each, moved)
    monkeypatch.chdir(moved / "day")
    for file in ("d.msls", "d.toml"):
        assert rows("run", "a.cdf", "b.cdf", "--settings", f"../out/{file}") == then


def test_decisions_that_are_nowhere_else_are_pointed_out_and_spared(msls, talk, starter, saved):
    Path("a.cdf").rename("away.cdf")
    talk(10, 7, saved, 12, "r", "q")
    Path("away.cdf").rename("a.cdf")
    assert "differ between" in msls("open", saved, "--format=csv", "--library", starter).err
    former = saved.read_bytes()
    assert "day.old-1.msls" in msls("run", "b.cdf", "--save", saved, "--library", starter).err
    assert Path("day.old-1.msls").read_bytes() == former


@pytest.mark.parametrize("command", ["run", "search"])
def test_it_is_not_taken_for_a_run_or_for_spectra(msls, starter, saved, command):
    ran = msls(command, saved, "--library", starter)
    assert ran.status == 1 and "it is a saved analysis" in ran.err and "json" not in ran.err
