"""The command line itself: its help, its options, and the way out of a slip."""

from contextlib import redirect_stdout

import pytest

from tests.samples import BATCH
from tui.commands.root import run


def test_a_name_given_to_export_as_its_file_is_pointed_out(msls, write_run):
    assert "wrote 17 records to the file ethanol" in msls("export", "ethanol").err
    assert not msls("export", "all.msp").err


@pytest.mark.parametrize("options", [(), ("--by-samples",)])
def test_slips_in_a_runs_options(msls, write_run, options):
    line = ("run", write_run("a.cdf", ("ETHANOL", 0.5)), *options)
    assert "covers 0.00-1.99 min" in msls(*line, "--time", "300-600").err
    assert "the column 'foo' is not known" in msls(*line, "--column", "foo").err
    for known in ("DB-5", "polar foo", "non-polar foo"):
        ran = msls(*line, "--column", known, "--min-area", "0,5 %", "--time", "0.2-9")
        assert (ran.status, ran.err) == (0, "") and "Ethanol" in ran.out


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("serch x", "msls search"),
        ("help", "Did you mean 'msls --help'"),
        ("a.cdf", "msls run a.cdf"),
        (str(BATCH), "msls search"),
        ("run a.cdf --min-area some", "must be a number from 0 to 100"),
        ("run a.cdf --sensitivity nan", "must be a number from 0.01 to 20"),
        ("run a.cdf --jobs 1.5", "must be a whole number from 1 to 60"),
    ],
)
def test_bad_usage_gets_a_way_out(msls, write_run, line, advice):
    write_run("a.cdf", ("ETHANOL", 0.5))
    ran = msls(*([line] if line == str(BATCH) else line.split()))
    assert ran.status == 2 and advice in ran.err


@pytest.mark.parametrize(
    "command", [("import", BATCH), ("fetch", "--from", BATCH), ("check", "--rebuild")]
)
def test_read_only_allows_no_change(msls, starter, command):
    before = (starter / "data.mdb").read_bytes()
    ran = msls("--read-only", *command, "--library", starter)
    assert ran.status == 1 and "--read-only" in ran.err
    assert (starter / "data.mdb").read_bytes() == before


def test_wildcards_are_expanded_where_the_shell_leaves_them(msls, starter, two_runs, monkeypatch):
    monkeypatch.setattr("tui.commands.root._SHELL_LEAVES_WILDCARDS", True)
    ran = msls(
        "run", two_runs[0].with_name("*.cdf"), "--library", starter, "-j", 1, "--format", "json"
    )
    assert [row["name"] for row in ran.json] == ["ANTHRACENE", "DIMETHYL ADIPATE"]


def test_a_report_saved_on_windows_keeps_its_greek_letters(starter, tmp_path, monkeypatch):
    (file := tmp_path / "one.msp").write_text("Name: α-pinene\nNum Peaks: 1\n93 999\n", "utf-8")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with (tmp_path / "report.txt").open("w", encoding="cp1252") as report, redirect_stdout(report):
        run(["search", str(file), "--library", str(starter)])
    assert "α-pinene" in (tmp_path / "report.txt").read_text("utf-8")


def test_no_command_has_its_help_cut_off(msls, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    listed = msls("--help").out.partition("Commands:")[2]
    assert "..." not in listed and max(map(len, listed.splitlines())) <= 80
    assert "and add its EI spectra to the library." in " ".join(listed.split())
