"""Tables claim no more than was measured, and a slip gets a way out. The runs are simulated."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

import msls as api
from engine.errors import missing_extra
from engine.retention import phase_of
from engine.runs.review.decision import Decision, Fingerprint
from tests.runs import run_of, write_andi
from tests.samples import BATCH

AIR = {14: 60, 16: 20, 28: 1000, 32: 270, 40: 20}
SILOXANE = {73: 300, 96: 90, 133: 100, 191: 100, 207: 1000, 208: 210, 209: 130, 281: 200}
TWINS = {41: 80, 65: 70, 77: 90, 91: 250, 105: 60, 115: 50, 117: 120, 119: 1000, 120: 99, 134: 270}
STRANGE = {61: 300, 97: 1000, 123: 500, 159: 200}


@pytest.fixture
def run(tmp_path, monkeypatch, starter):
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    monkeypatch.chdir(tmp_path)
    return lambda name, *peaks, **options: write_andi(tmp_path / name, run_of(*peaks, **options))


def rows_of(ran):
    return list(csv.DictReader(io.StringIO(ran.out)))


def flat(text):
    return " ".join(text.split())


def test_a_runs_table_shows_doubt_and_calls_air_air(msls, run, library):
    for name in ("ONE", "ITS TWIN"):
        library.add(api.Entry(spectrum=TWINS, names=name, formula="C10H14"))
    file = run("a.cdf", (AIR, 0.3), (TWINS, 0.7), (STRANGE, 1.1), ("HEXACHLOROBENZENE", 1.5))
    rows = rows_of(msls("run", file, "--format", "csv", "-o", "t.xlsx", "--report", "r.html"))
    labels = [each["label"] for each in rows]
    assert labels[0] == "air" and labels[1].endswith(" or isomer")
    assert labels[2:] == ["unknown, m/z 97 123 61 159", "HEXACHLOROBENZENE"]
    assert [each["sure"].lower() for each in rows] == ["false"] * 3 + ["true"]
    assert [rows[0][each] for each in ("name", "origin", "nearest_hit")] == ["unknown", "bleed", ""]
    sheet = list(openpyxl.load_workbook("t.xlsx").active.values)
    assert [each[2] for each in sheet] == ["label", *labels]
    assert labels[1] in file.with_name("r.html").read_text("utf-8")


def test_a_verdict_that_is_not_the_rows_is_explained(run, library):
    (finding,) = api.analyse_run(library, run("a.cdf", ("HEXACHLOROBENZENE", 1)))
    assert api.to_rows(finding)[0]["remarks"] == ""
    rejected = replace(
        finding, decision=Decision("rejected", None, finding.component, Fingerprint(1, 1, 1))
    )
    (row,) = api.to_rows(rejected)
    assert row["label"].startswith("rejected") and row["verdict"] == "identified"
    assert row["remarks"].count("before the operator's decision") == 1


def test_a_time_that_a_run_did_not_record_is_not_a_dash(msls, run):
    long = run("long.cdf", ("ETHANOL", 0.5), (STRANGE, 1), ("ANTHRACENE", 3), minutes=4)
    short = run("short.cdf", ("ETHANOL", 0.5))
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
def test_a_blank_that_ends_too_soon_is_warned_of(msls, run, options):
    sample = run("a.cdf", ("ETHANOL", 0.5), ("ANTHRACENE", 3), minutes=4)
    line = ("run", sample, "--blank", run("blank.cdf", ("ETHANOL", 0.5)), *options)
    assert "blank.cdf: this blank covers only 0.00-1.99 min, so 1 peak" in msls(*line).err
    assert "blank covers" not in msls(*line, "--time", "0-1.5").err


def test_areas_of_peaks_that_elute_together_are_marked(msls, run):
    peaks = ("ETHANOL", 0.5), ("HEXACHLOROBENZENE", 1.5), ("ANTHRACENE", 1.52)
    line = ("run", run("a.cdf", *peaks), run("b.cdf", *peaks, seed=2), "--by-samples")
    assert [each["overlapped"] for each in msls(*line, "--format", "json").json] == [0, 1, 1]
    counts = [each.count("~") for each in msls(*line).out.splitlines() if each[7:9] == "  "]
    assert counts[-3:] == [0, 2, 2]


@pytest.mark.parametrize("options", [(), ("--by-samples",)])
def test_slips_in_a_runs_options(msls, run, options):
    line = ("run", run("a.cdf", ("ETHANOL", 0.5)), *options)
    assert "covers 0.00-1.99 min" in msls(*line, "--time", "300-600").err
    assert "the column 'foo' is not known" in msls(*line, "--column", "foo").err
    for known in ("DB-5", "polar foo", "non-polar foo"):
        ran = msls(*line, "--column", known, "--min-area", "0,5 %", "--time", "0.2-9")
        assert (ran.status, ran.err) == (0, "") and "ETHANOL" in ran.out


def test_a_cyanopropyl_column_is_not_taken_for_a_phenyl_one():
    assert (phase_of("CP-Sil 88"), phase_of("CP-Sil 8 CB")) == (None, "semi-non-polar")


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
def test_bad_usage_gets_a_way_out(msls, run, line, advice):
    run("a.cdf", ("ETHANOL", 0.5))
    ran = msls(*([line] if line == str(BATCH) else line.split()))
    assert ran.status == 2 and advice in ran.err


def test_unknowns_in_the_starter_library_bring_the_advice_to_fetch(msls, run, library, file_of):
    strange, spectrum = run("a.cdf", (STRANGE, 1)), file_of("61 300\n97 999\n123 500\n159 200\n")
    lines = [("run", strange), ("run", strange, "--by-samples"), ("search", spectrum, "--summary")]
    assert all("msls fetch" in msls(*each).err for each in lines)
    assert msls("run", run("b.cdf", ("ETHANOL", 1))).err == ""
    library.delete(next(iter(library)))
    library.add(api.Entry(spectrum={78: 999, 77: 283}, names="benzene", formula="C6H6"))
    assert not any("msls fetch" in msls(*each).err for each in lines)


def test_the_footer_says_what_a_minor_row_is(msls, run):
    peaks = [("ANTHRACENE", 0.3 + at / 4, 1e6) for at in range(11)]
    out = flat(msls("run", run("a.cdf", *peaks, (SILOXANE, 3.5, 2e4), minutes=4)).out)
    assert "1 OF THEM IS BLEED" in out and "0.2% IF UNKNOWN" in out


def test_a_name_that_its_source_broke_off_ends_in_an_ellipsis(msls, run, library):
    library.add(api.Entry(spectrum=STRANGE, names="5-METHYL-2-(1-M", formula="C8H17NS"))
    assert "5-METHYL-2-(1-M…" in msls("run", run("a.cdf", (STRANGE, 1))).out


@pytest.mark.parametrize("keyword", ["blank", "blanks"])
def test_python_takes_blank_and_blanks(run, library, keyword):
    file = run("a.cdf", ("ANTHRACENE", 1))
    assert api.analyse_run(library, file, **{keyword: file})[0].origin == "blank"
    targets = [{"name": "anthracene", "rt_min": 1}]
    (plain,), (blanked,) = (
        api.screen(library, file, targets, **it) for it in ({}, {keyword: file})
    )
    assert len(blanked.flags) > len(plain.flags)
    with pytest.raises(api.KeywordError):
        api.analyse_run(library, file, blanc=file)


@pytest.mark.parametrize(
    ("mark", "command"),
    [
        ("pipx_metadata.json", "pipx inject msls pyserial"),
        ("uv-receipt.toml", 'uv tool install --force ".[serial]"'),
        ("pyvenv.cfg", "-m pip install pyserial"),
    ],
)
def test_a_missing_extra_names_the_command_for_this_install(tmp_path, monkeypatch, mark, command):
    (tmp_path / mark).touch()
    monkeypatch.setattr("sys.prefix", str(tmp_path))
    assert command in str(missing_extra("it is needed", "serial"))


def test_the_console_says_what_time_a_run_covers(talk, run):
    out = talk("10", "1", run("a.cdf", ("ETHANOL", 0.5)), "11", "300-600", "", "9", "6")
    assert "covers 0.00-1.99 min" in flat(out)
