"""The command line, the console and `watch` do each job the same way."""

import csv
import io
import re
import tarfile
import zipfile
from contextlib import redirect_stdout

import pytest

from engine.hints import Hint
from tests.runs import run_of, write_andi
from tests.samples import BATCH, REFERENCES, flat, named
from tui.commands.root import run
from tui.reports.hints import AT_THE_COMMAND_LINE, IN_THE_CONSOLE


@pytest.fixture
def runs(tmp_path):
    return [
        write_andi(tmp_path / f"{name.split()[0].lower()}.cdf", run_of((name, 0.6)))
        for name in ("ANTHRACENE", "DIMETHYL ADIPATE")
    ]


@pytest.fixture
def unitless(tmp_path):
    """A simulated JCAMP-DX run whose times are seconds, and do not say so."""
    run, lines = run_of(("ANTHRACENE", 0.6), minutes=1), ["##TITLE=simulated", "##JCAMP-DX=5"]
    for number, (minutes, row) in enumerate(zip(run.times, run.intensity, strict=True)):
        lines += [f"##SCAN_NUMBER={number}", f"##RETENTION_TIME={60 * minutes:.2f}"]
        lines += [
            "##XYDATA=(XY..XY)",
            *(f"{a},{b:.0f}" for a, b in zip(run.mz, row, strict=True) if b),
        ]
    (tmp_path / "in").mkdir()
    (path := tmp_path / "in" / "run.jdx").write_text("\n".join([*lines, "##END="]))
    return path


def test_the_options_of_search_do_not_govern_a_run(talk, runs):
    options = (7, 6, 1, "250-300", 8)
    assert "ANTHRACENE" in talk(*options, 10, 1, runs[0]).split("** RUN **")[1]
    assert "OPTIONS IN FORCE: MW 250-300" in talk(*options, 10, 1, runs[0], 4, 1, 1)


@pytest.mark.parametrize("kind", ["zip", "tar.gz"])
def test_an_archive_gives_all_its_runs(msls, talk, starter, runs, tmp_path, kind):
    archive = tmp_path / f"two.{kind}"
    with (
        zipfile.ZipFile(archive, "w") if kind == "zip" else tarfile.open(archive, "w:gz") as packed
    ):
        for file in (REFERENCES, *runs):
            (packed.write if kind == "zip" else packed.add)(file, f"./day/{file.name}")
    ran = msls("run", archive, "--library", starter, "--format", "json", "--jobs", 1)
    assert [(row["file"], row["name"]) for row in ran.json] == [
        (str(archive / "day/anthracene.cdf"), "ANTHRACENE"),
        (str(archive / "day/dimethyl.cdf"), "DIMETHYL ADIPATE"),
    ]
    assert "only its first run was read" in flat(talk(10, 1, archive))
    assert "DIMETHYL ADIPATE" in talk(10, 1, archive / "day/dimethyl.cdf")


def test_every_job_passes_on_a_guessed_time_unit(msls, talk, starter, unitless, tmp_path):
    for command in (
        ("run", unitless),
        ("tune", unitless),
        ("watch", unitless.parent, "--once", "--settle", 0.05),
        ("screen", unitless, "--write-targets", tmp_path / "targets.csv"),
        ("screen", unitless, "--targets", tmp_path / "targets.csv"),
    ):
        assert "taken as seconds; --time-unit" in msls(*command, "--library", starter).err
    assert "taken as seconds; to state it, type !read" in flat(talk(10, 1, unitless))
    stated = talk("!read time_unit=min", 10, 1, unitless)
    assert "taken as" not in stated and re.search(r" 3(5.9|6.0)\d\d .*ANTHRACENE", stated)


def test_the_time_unit_reaches_the_ladder(msls, starter, runs, file_of):
    ladder = file_of("30,1700\n42,1900\n", "ladder.csv")
    options = ("--ladder", ladder, "--time-unit", "s", "--format", "json")
    assert msls("run", runs[0], *options, "--library", starter).json[0]["ri"] == pytest.approx(
        1800, abs=2
    )


def test_the_csv_of_m2_has_the_third_component(msls, starter, file_of):
    names, blend = ("ANTHRACENE", "DIMETHYL ADIPATE", "HEXACHLOROBENZENE"), {}
    for name in names:
        for mz, height in named(name).spectrum.rounded().items():
            blend[mz] = blend.get(mz, 0) + height
    file = file_of("".join(f"{mz} {height}\n" for mz, height in sorted(blend.items())))
    ran = msls("search", file, "--mode", "M2", "--format", "csv", "--library", starter)
    rows = [row for row in csv.DictReader(io.StringIO(ran.out)) if row["method"] == "triple"]
    assert sorted(row["name"] for row in rows) == sorted(names)


@pytest.mark.parametrize(
    "command", [("import", BATCH), ("fetch", "--from", BATCH), ("check", "--rebuild")]
)
def test_read_only_allows_no_change(msls, starter, command):
    before = (starter / "data.mdb").read_bytes()
    ran = msls("--read-only", *command, "--library", starter)
    assert ran.status == 1 and "--read-only" in ran.err
    assert (starter / "data.mdb").read_bytes() == before


def test_wildcards_are_expanded_where_the_shell_leaves_them(msls, starter, runs, monkeypatch):
    monkeypatch.setattr("tui.commands.root._SHELL_LEAVES_WILDCARDS", True)
    ran = msls("run", runs[0].with_name("*.cdf"), "--library", starter, "-j", 1, "--format", "json")
    assert [row["name"] for row in ran.json] == ["ANTHRACENE", "DIMETHYL ADIPATE"]


def test_a_report_saved_on_windows_keeps_its_greek_letters(starter, tmp_path, monkeypatch):
    (file := tmp_path / "one.msp").write_text("Name: α-pinene\nNum Peaks: 1\n93 999\n", "utf-8")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with (tmp_path / "report.txt").open("w", encoding="cp1252") as report, redirect_stdout(report):
        run(["search", str(file), "--library", str(starter)])
    assert "α-pinene" in (tmp_path / "report.txt").read_text("utf-8")


@pytest.mark.parametrize("form", ["report", "json", "csv"])
def test_a_method_needs_nothing_of_the_reports(msls, starter, form):
    ran = msls("search", BATCH, "--method", "poisk", "--format", form, "--library", starter)
    assert "DIMETHYL ADIPATE" in ran.out and "fs" in ran.out.lower() and "100" in ran.out


def test_every_hint_is_worded_for_each_interface():
    assert set(AT_THE_COMMAND_LINE) == set(IN_THE_CONSOLE) == set(Hint)
    assert not [hint for hint in Hint if "--" in re.sub("'msls .*?'", "", hint.value)]
