"""Every setting means the same on the command line, in the console, in Python and in a file."""

import csv
import tomllib
import warnings
from pathlib import Path

import pytest
from openpyxl import Workbook

import msls as api
from engine.analysis import SETTINGS, settings_for
from tests.engine.analysis.test_day import write_day
from tests.samples import flat

CURVES = {"calibration": "levels.csv"}
TABLE = {"samples": "sheet/day.csv", "by_samples": True}
INJECTED = (
    *((f"s{n}", "standard", "", "", "", (n, n), (n, n)) for n in (2, 5, 10, 20)),
    *((f"q{n}", "qc", "", "", "", (10, 10), (n, 10)) for n in (6, 10, 11)),
    ("rinse", "blank", "", "", "", None, (9, 0)),
    ("well", "sample", "", "", "", None, (12, 0)),
)
CASES = {
    "samples": ("sheet/day.csv", {"by_samples": True}),
    "quadratic": (True, TABLE),
    "qc_limits": ("1-1000", TABLE),
    "normalise_to": ("ANTHRACENE", TABLE),
    "drop_blank_rows": (True, TABLE),
    "least_present": (100, TABLE),
    "most_qc_rsd": (15, TABLE),
    "extraction": ("apex", {}),
    "scans": ("76:60,95", {}),
    "sensitivity": (0.1, {}),
    "ladder": ("ladder.csv", {"ladder": "alkanes.cdf"}),
    "carbons": ("11", {"ladder": "alkanes.cdf"}),
    "column": ("DB-WAX", {"ladder": "ladder.csv"}),
    "mode": ("S2", {}),
    "scanned": ("60-150", {}),
    "ignore_mz": ("59,114", {}),
    "popularity": (False, {}),
    "by_samples": (True, {}),
    "targets": ("other.csv", {}),
    "calibration": ("levels.csv", {}),
    "weighting": ("1/x2", CURVES),
    "through_origin": (True, CURVES),
    "leave_out": ("DIMETHYL ADIPATE=high.cdf", CURVES),
    "blanks": ("blank.cdf", {}),
    "subtract_blank": (True, TABLE),
    "review": (False, {}),
    "minutes": ("0.4-0.7", {}),
    "least_area": (20, {}),
    "window_seconds": (0.2, {}),
    "aligned_seconds": (0, {}),
    "high_similarity": (100, {}),
    "low_similarity": (100, {"high_similarity": 100}),
    "qt_tolerance": (0, {}),
    "follow_drift": (True, {"targets": "drifted.csv"}),
    "encoding": ("cp1251", {"ladder": "cyrillic.csv"}),
    "decimal": ("comma", {"ladder": "commas.csv"}),
    "time_unit": ("s", {"ladder": "ladder.csv"}),
    "scan_type": ("sim", {}),
    "sheet": ("old", {"ladder": "ladders.xlsx"}),
    "take_column": ("3", {"ladder": "two.csv"}),
}
"""For each setting: a value that is not its default, and the settings that let it show."""
SEEN_IN_OTHER_TESTS = {"aligned_seconds", "encoding", "decimal", "column", "mode", "popularity"}
"""These leave the rows of this day's files as they are, or decide whether a file can be read."""


@pytest.fixture
def files(day, talk, once):
    Path("other.csv").write_text("name,rt_min\nANTHRACENE,0.8\n")
    Path("indices.csv").write_text("name,ri\nDIMETHYL ADIPATE,1200\nHEXACHLOROBENZENE,1340\n")
    Path("drifted.csv").write_text(
        "name,rt_min,internal_standard\nDIMETHYL ADIPATE,0.35,\nANTHRACENE,0.67,DIMETHYL ADIPATE\n"
    )
    Path("cyrillic.csv").write_bytes("carbons,rt,x\n10,0.1,дек\n18,1.0,окт\n".encode("cp1251"))
    Path("commas.csv").write_text("carbons;rt\n10;0,100\n18;1,000\n")
    Path("two.csv").write_text("carbons,rt,rt\n10,0.1,0.2\n18,1.0,1.05\n")
    book = Workbook()
    for sheet, last in ((book.active, 0.5), (book.create_sheet("old"), 0.3)):
        for row in (("carbons", "rt"), (10, 0.1), (12, last), (18, 1.0)):
            sheet.append(row)
    book.save("ladders.xlsx")
    review = Path(".a.cdf.review.json")

    def decided():
        talk(10, 1, "a.cdf", 12, "r", "q")
        talk(10, 2, 1, "targets.csv", 3, "a.cdf", 15, "g 3", "n", "q")
        return review.read_bytes()

    review.write_bytes(once("the day's decisions", decided))


def flags(values):
    for name, value in values.items():
        flag = SETTINGS[name].flag
        yield (
            f"--{'' if value else 'no-'}{flag}" if isinstance(value, bool) else f"--{flag}={value}"
        )


def by_dialogue(talk, job, values):
    typed = [f"{SETTINGS[name].flag}={its}" for name, its in values.items() if name != "by_samples"]
    if "samples" in values and job == "screen":
        talk(10, 8, values["samples"], values["targets"], 13, *typed, "", "!export console.csv")
    elif job == "screen":
        table = [4] if "by_samples" in values else []
        talk(10, 2, 13, *typed, "", 3, "a.cdf", *table, "!export console.csv")
    elif "by_samples" in values:
        talk(10, 6, "a.cdf", "", 8, *typed, "", "!export console.csv")
    else:
        talk(10, 1, "a.cdf", 17, *typed, "", "!export console.csv")
    return table_in("console.csv")


def table_in(file):
    with Path(file).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_no_setting_of_a_job_is_without_its_case():
    assert set(CASES) == {each.name for job in ("run", "screen") for each in settings_for(job)}


@pytest.mark.parametrize(
    ("job", "name"), [(job, each.name) for job in ("run", "screen") for each in settings_for(job)]
)
def test_command_dialogue_python_and_files_give_the_same_rows(
    files, rows, talk, starter, job, name
):
    value, others = CASES[name]
    listed = {"targets": "indices.csv" if "ladder" in others else "targets.csv"}
    if name == "samples" or "samples" in others:
        Path("sheet").mkdir()
        write_day(Path("sheet"), INJECTED)
        listed = {"targets": "sheet/targets.csv"}
    before = (listed if job == "screen" else {}) | others
    values = before | {name: value}
    kept = "-o", "command.csv", "--write-settings", "kept.toml", "--save", "kept.msls"
    runs = () if "samples" in values else ("a.cdf",)
    by_command = rows(job, *runs, *flags(values), *kept)
    assert by_command
    assert by_dialogue(talk, job, values) == table_in("command.csv")
    assert rows(job, *runs, "--settings", "kept.toml") == by_command
    assert rows("open", "kept.msls") == by_command

    with api.Library(starter) as library, warnings.catch_warnings(action="ignore"):
        kept = api.open_analysis("kept.msls", library)
        assert api.read_settings("kept.toml") == kept.settings
        plain = api.analyse(library, None if "samples" in before else "a.cdf", **before)
        api.save_analysis(plain, "plain.msls")
        changed = api.analyse(library, api.open_analysis("plain.msls"), **{name: value})
        direct = api.analyse(library, *runs, **values)
    assert api.to_rows(direct) == api.to_rows(changed) == api.to_rows(kept)
    if name not in SEEN_IN_OTHER_TESTS and api.to_rows(plain) == api.to_rows(direct):
        other = rows("open", "plain.msls", "-o", "plain.csv"), table_in("plain.csv")
        assert other != (by_command, table_in("command.csv"))


def test_a_written_file_has_every_setting_with_its_help(msls, day):
    assert msls("run", "--write-settings", "m.toml", "--sensitivity", 2, "--time", "2-").status == 0
    text = Path("m.toml").read_text("utf-8")
    read = tomllib.loads(text)
    assert (read["version"], read["sensitivity"], read["time"]) == (1, 2, "2-")
    for each in settings_for("run"):
        assert f"{each.flag} = " in text and each.help in flat(text.replace("\n# ", " "))


def test_flags_override_a_file_both_ways(rows, day):
    Path("m.toml").write_text('by-samples = true\ntime = "0.4-0.7"\n')
    assert [set(e["areas"]) for e in rows("run", "a.cdf", "--settings", "m.toml")] == [{"a.cdf"}]
    apart = rows("run", "a.cdf", "--settings", "m.toml", "--no-by-samples", "--time", "0-0.4")
    assert [(each["file"], each["name"]) for each in apart] == [("a.cdf", "ETHYL DICHLOROACETATE")]


def test_a_settings_file_names_files_from_its_own_folder(rows, day, monkeypatch):
    expected = rows("run", "a.cdf", "--ladder", "ladder.csv", "--write-settings", "m.toml")
    monkeypatch.chdir(day.parent)
    day.rename("moved")
    again = rows("run", "moved/a.cdf", "--settings", "moved/m.toml")
    assert [each["ri"] for each in again] == [each["ri"] for each in expected] != [None] * 4


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b'column = "DB-5"\nsensitivty = 2\n', "line 2: there is no setting 'sensitivty'; did you"),
        (b"\n\nsensitivity = 0\n", "line 3: sensitivity must be a number from"),
        (b"extract = 7\n", "line 1: extract is deconvolution or apex"),
        (b"ladder = 7\n", "line 1: ladder must be the name of a file"),
        (b"column = DB-5\n", "not valid TOML"),
        (b'blank = "runs\\blank.cdf"', "line 1: a backslash in double quotes is misread"),
        (b"version = 2\n", "a later version"),
        (b"", "holds no setting"),
        (bytes(range(256)), "neither a settings file nor a saved analysis"),
    ],
)
def test_a_faulty_settings_file_is_refused_with_its_place(msls, starter, day, content, said):
    Path("m.toml").write_bytes(content)
    ran = msls("run", "a.cdf", "--settings", "m.toml", "--library", starter)
    assert (ran.status, ran.out) == (1, "")
    assert "m.toml" in ran.err and said in flat(ran.err)


def test_a_file_from_notepad_is_read(rows, day):
    Path("m.toml").write_bytes('time = "0.4-0.7"\r\n'.encode("utf-8-sig"))
    assert len(rows("run", "a.cdf", "--settings", "m.toml")) == 1


def test_the_console_writes_and_reads_settings(talk, rows, day):
    talk(10, 1, "a.cdf", 17, "time=0.4-0.7", "write-settings=m.toml", "")
    assert len(rows("run", "a.cdf", "--settings", "m.toml")) == 1
    assert "1 COMPONENT\n" in talk(10, 1, "b.cdf", 17, "settings=m.toml", "")


def test_the_column_needs_no_ladder(talk, library, day):
    assert api.screen(library, "a.cdf", "targets.csv", column="DB-WAX")[0].grade
    library.close()
    assert "POLAR COLUMN" in flat(talk(10, 1, "a.cdf", 16, "DB-WAX"))


def test_a_report_lists_the_settings_wherever_it_was_made(talk, msls, starter, day):
    talk(10, 1, "a.cdf", 15, "76 60 95", "!export console.html")
    msls("run", "a.cdf", "--scans=76:60,95", "--report", "command.html", "--library", starter)
    for page in ("console.html", "command.html"):
        assert "<b>scans</b> 76:60,95<" in Path(page).read_text("utf-8")


def test_the_other_jobs_settings_are_named_and_kept(msls, starter, day):
    Path("m.toml").write_text('# mine\ntargets = "targets.csv"\n')
    ran = msls("run", "a.cdf", "--settings=m.toml", "--write-settings=m.toml", "--library", starter)
    assert "run does not use these settings: targets" in ran.err
    assert tomllib.loads(Path("m.toml").read_text("utf-8"))["targets"] == "targets.csv"
    assert Path("m.old-1.toml").read_text().startswith("# mine")
