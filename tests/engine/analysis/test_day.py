"""A simulated day, whose concentrations are known, from its sheet to its report and its workbook."""

import csv
import hashlib
import io
import re
import statistics
from functools import cache

import numpy as np
import openpyxl
import pytest

import msls as api
from tests.runs import run_of, write_andi
from tests.samples import flat

A, B, ISTD = "DIMETHYL ADIPATE", "HEXACHLOROBENZENE", "ANTHRACENE"
TARGETS = f"name,rt_min,internal_standard\n{A},0.5,{ISTD}\n{B},1.0,{ISTD}\n{ISTD},1.5,\n"
# The name, type, group, dilution and sample amount; what is stated; and what was truly injected.
DAY = (
    ("std2", "standard", "", "", "", (2, 2), (2, 2)),
    ("std5", "standard", "", "", "", (5, 5), (5, 5)),
    ("std10", "standard", "", "", "", (10, 10), (10, 10)),
    ("std20", "standard", "", "", "", (20, 20), (20, 20)),
    ("rinse", "blank", "", "", "", None, (0, 1.5)),
    ("first QC", "qc", "", "", "", (10, 10), (10, 10)),
    ("well 1", "sample", "well", "", "", None, (8, 17)),
    ("well 2", "sample", "well", "", "", None, (9, 18)),
    ("second QC", "QC", "", "", "", (10, 10), (10.4, 10)),
    ("sludge", "sample", "", "10", "2", None, (12, 4)),
    ("spring", "", "", "", "", None, (0.8, 0)),
    ("last QC", "qc", "", "", "", (10, 10), (6, 10)),
    ("leachate", "sample", "", "", "", None, (30, 19)),
)


@cache
def injected(number, heights):
    peaks = zip((A, B, ISTD), (0.5, 1.0, 1.5), heights, strict=True)
    return run_of(*(each for each in peaks if each[2]), seed=number)


def write_day(folder, day=DAY, response=lambda amount: amount):
    lines = [f"file,name,type,group,dilution,sample amount,{A} (mg/L),{B} (mg/L)"]
    for number, (name, *cells, stated, true) in enumerate(day):
        volume = 1 + 0.1 * np.sin(number)  # which the internal standard must take out
        heights = (*(1e4 * response(each) * volume for each in true), 1e5 * volume)
        write_andi(folder / f"{number}.cdf", injected(number, heights))
        lines.append(",".join(map(str, (f"{number}.cdf", name, *cells, *(stated or ("", ""))))))
    (folder / "targets.csv").write_text(TARGETS)
    (folder / "day.csv").write_text("\n".join(lines) + "\n")
    return folder / "day.csv"


@pytest.fixture
def sheet(tmp_path, monkeypatch, starter):
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    monkeypatch.chdir(tmp_path)
    return write_day(tmp_path)


@pytest.fixture
def screen(sheet, msls):
    def call(*options):
        return msls("screen", "--samples", sheet.name, "--targets", "targets.csv", "-j1", *options)

    return call


def by_sample(ran):
    return {(each["sample"], each["target"]): each for each in ran.json}


def edit(sheet, old, new):
    sheet.write_text(sheet.read_text().replace(old, new))


def test_concentrations_and_what_is_reported(screen):
    ran = screen("--format=json")
    rows = by_sample(ran)
    assert ran.status == 0
    for name, _, _, dilution, amount, _, true in DAY:
        for target, injected in zip((A, B), true, strict=True):
            expected = injected * float(dilution or 1) / float(amount or 1)
            assert (rows[name, target]["concentration"] or 0) == pytest.approx(expected, 0.02, 0.06)
    assert re.fullmatch(
        r"(59\.[5-9]|60\.[0-5]) mg/L per sample amount", rows["sludge", A]["reported"]
    )
    assert rows["spring", A]["reported"] == "<2.0 mg/L"
    assert rows["spring", B]["reported"] == "not detected (<2.0 mg/L)"
    assert re.fullmatch(r"(1\.9\d|2\.0\d) mg/L", rows["std2", A]["reported"])
    assert rows["leachate", A]["reported"] == ">20 mg/L"
    assert rows["well 1", A]["group_mean"] == pytest.approx(8.5, 0.01)
    assert rows["well 1", A]["group_rsd_pct"] == pytest.approx(
        100 * statistics.stdev((8, 9)) / 8.5, 0.1
    )


@pytest.mark.parametrize("job", [("run", "--by-samples"), ("screen", "--targets=targets.csv")])
def test_workers_give_what_one_process_gives(sheet, msls, job):
    one, two = (msls(*job, "--samples", sheet, "--format=json", jobs) for jobs in ("-j1", "-j2"))
    assert one == two and one.json


def test_a_dilution_and_a_sample_amount_as_people_type_them(screen, sheet):
    edit(sheet, ",10,2,", ",1:10,2.0 g,")
    row = by_sample(screen("--format=json"))["sludge", A]
    assert row["concentration"] == pytest.approx(60, 0.01)
    assert row["concentration_unit"] == "mg/L per g"


def test_a_failed_check_flags_the_samples_that_it_covers_and_no_others(screen):
    rows = by_sample(screen("--format=json"))

    def flagged(flag):
        return {
            key
            for key, row in rows.items()
            if flag in row["flags"] and row["sample_type"] == "sample"
        }

    assert [round(rows[x, A]["recovery_pct"], -1) for x in ("first QC", "last QC")] == [100, 60]
    assert rows["sludge", A]["recovery_pct"] is None
    assert flagged("QC failed") == {("sludge", A), ("spring", A), ("leachate", A)}
    assert flagged("in blank") == {("sludge", B)}
    rows = by_sample(screen("--format=json", "--qc-limits", "50-150"))
    assert not flagged("QC failed")
    rows = by_sample(screen("--format=json", "--subtract-blank"))
    assert rows["sludge", B]["concentration"] == pytest.approx((4 - 1.5) * 5, 0.03)
    assert rows["std2", B]["amount"] == pytest.approx(2, 0.03)


def test_the_printout_the_report_and_the_workbook_agree(screen, tmp_path):
    out = flat(screen("--report", "day.html", "-o", "day.xlsx", "--save", "day.msls").out)
    page = (tmp_path / "day.html").read_text("utf-8")
    front = flat(re.sub("<[^>]*>", " ", page.partition("<body>")[2].partition("<header>")[0]))
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert book.sheetnames == [
        "Summary",
        "Checks",
        "Groups",
        "Results",
        "Calibration",
        "Runs",
        "Settings",
    ]
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["spring"] == ("<2.0 mg/L !", "ND (<2.0 mg/L)") and "std2" not in summary
    assert "spring &lt;2.0 mg/L ! ND (&lt;2.0 mg/L)" in front and "Signature" in front
    for text in (out, front):
        assert re.search(rf"FAILED {A} in last QC: recovery (59|60)\.\d %", text)
        assert f"FAILED {B} in rinse: 1.5 mg/L" in text and "sludge, spring, leachate" in text
    assert [row[1] for row in book["Checks"].values if "FAILED" in row] == ["last QC", "rinse"]
    checksum = hashlib.sha256((tmp_path / "9.cdf").read_bytes()).hexdigest()
    assert checksum in page and any(
        checksum in row and "sludge" in row for row in book["Runs"].values
    )
    assert f"The area of {ISTD} through the sequence" in page


def test_it_opens_again_without_its_sheet_and_its_runs(screen, msls, tmp_path):
    before = screen("--format=json", "--save", "day.msls").json
    for each in (*tmp_path.glob("*.cdf"), tmp_path / "day.csv"):
        each.unlink()
    assert msls("open", "day.msls", "--format=json").json == before


def test_every_fault_is_named_with_its_row_before_any_run_is_read(screen, sheet, monkeypatch):
    for old, new in (
        ("1.cdf,std5", "gone.cdf,std5"),
        ("well 2", "well 1"),
        (",blank,", ",blanc,"),
        (",10,2,", ",0,2,"),
    ):
        edit(sheet, old, new)
    monkeypatch.setattr("engine.runs.readers.reading._read_run", None)
    ran = screen()
    assert (ran.status, ran.out) == (1, "")
    for said in (
        "day.csv, line 3: gone.cdf: there is no such file",
        "line 6: the type 'blanc' is not one of",
        "line 9: the name 'well 1' is used twice, first in line 8",
        "line 11: the dilution must be a number above 0",
    ):
        assert said in flat(ran.err)


@pytest.mark.parametrize("number", [1, 4, 9])
def test_an_unreadable_run_loses_nothing_else(screen, msls, tmp_path, number):
    (tmp_path / f"{number}.cdf").write_bytes(b"CDF\x01 cut short")
    ran = screen("--format=json", "--report", "day.html")
    rows, name = by_sample(ran), DAY[number][0]
    assert ran.status == 1 and f"{number}.cdf" in ran.err
    assert (rows[name, A]["reported"], rows[name, A]["amount"]) == ("unread", None)
    assert rows["well 1", A]["concentration"] == pytest.approx(8, 0.02)
    assert f"{name}: unread" in (tmp_path / "day.html").read_text("utf-8")
    if number == 9:
        assert (
            " unread"
            in msls("run", "--samples", "day.csv", "--by-samples", "-j1", "--report", "r.html").out
        )


def test_a_saved_curve_keeps_its_standards(screen, msls, tmp_path):
    screen("--write-targets", "kept.csv")
    assert "3.cdf" in msls("screen", "--targets", "kept.csv", "--curves").out
    curve = msls("screen", "9.cdf", "--targets", "kept.csv", "--format=json").json[0]["curve"]
    assert (
        curve["checksums"]["0.cdf"] == hashlib.sha256((tmp_path / "0.cdf").read_bytes()).hexdigest()
    )
    assert curve["fitted"].endswith("from day.csv")


def test_units_that_disagree_are_refused(screen, sheet):
    screen("--write-targets", "kept.csv")
    sheet.write_text("file,name,unit\n6.cdf,well,ug/L\n")
    ran = screen("--targets", "kept.csv")
    assert ran.status == 1 and f"line 2: its unit is ug/L, but {A} is in mg/L" in ran.err
    sheet.write_text(f"file,type,{A} (µg/L)\n5.cdf,qc,10\n")
    ran = screen("--targets", "kept.csv")
    assert ran.status == 1 and "is in µg/L here, but its curve is in mg/L" in ran.err


def test_nothing_passes_that_could_not_be_checked(screen, sheet):
    sheet.write_text(f"file,type,{A}\n0.cdf,standard,\n5.cdf,qc,0\n8.cdf,qc,\n6.cdf,,\n")
    ran = screen("--by-samples")
    assert f"CALIBRATION FAILED {A}: no curve" in flat(ran.out)
    assert f"BLANKS FAILED {A} in 5: detected" in flat(ran.out)
    assert "line 4 gives no amount, so the QC 8.cdf has no recovery" in ran.err


def test_a_table_by_samples_has_the_reported_values_under_the_samples_names(screen, tmp_path):
    screen("--by-samples", "-o", "table.csv")
    first = next(csv.DictReader(io.StringIO((tmp_path / "table.csv").read_text("utf-8-sig"))))
    assert first["spring"] == "<2.0 mg/L !"
    assert float(first["concentration sludge"]) == pytest.approx(60, 0.01)


def test_a_parabola_follows_a_response_that_bends(screen, tmp_path):
    write_day(tmp_path, response=lambda amount: amount * (1 - amount / 70))
    line, parabola = (
        by_sample(screen("--format=json", *more))["well 2", A] for more in ((), ("--quadratic",))
    )
    assert parabola["amount"] == pytest.approx(9, 0.01) and line["amount"] != pytest.approx(9, 0.05)
    x, y = np.array([(each["amount"], each["response"]) for each in line["curve"]["points"]]).T
    assert parabola["curve"]["curvature"] == pytest.approx(np.polyfit(x, y, 2)[0])
    slope, intercept = np.polyfit(x, y, 1)
    sigma = np.sqrt(((y - slope * x - intercept) ** 2).sum() / (len(x) - 2))
    assert (line["curve"]["lod"], line["curve"]["loq"]) == pytest.approx(
        (3.3 * sigma / slope, 10 * sigma / slope)
    )


def test_python_and_the_console_take_the_sheet_too(sheet, talk, starter):
    out = flat(talk("10", "8", sheet, sheet.with_name("targets.csv")))
    assert "** CHECKS ** FAILED: 2 OF" in out and "ND (<2.0 mg/L)" in out
    sheet.with_name("6.cdf").write_bytes(b"CDF\x01 cut short")
    with api.Library(starter) as library, pytest.warns(api.MslsWarning, match="6.cdf"):
        results = api.screen(library, samples=sheet, targets="targets.csv")
    (sludge,) = (x for x in results if (x.injection.name, x.target.name) == ("sludge", A))
    assert sludge.concentration == pytest.approx(60, 0.01)


def test_a_table_by_samples_is_normalised_refined_and_written_as_a_matrix(sheet, msls, tmp_path):
    def run(*options):
        return msls(
            "run", "--samples", "day.csv", "--by-samples", "-j1", "--normalise-to", *options
        )

    rows = {
        each["name"]: each for each in run("anthracene", "--format=json", "--matrix", "m.csv").json
    }
    relative = rows[A]["relative"]
    assert relative["9.cdf"] / relative["2.cdf"] == pytest.approx(1.2, 0.02)
    assert set(rows[ISTD]["relative"].values()) == {1} and rows[ISTD]["origin"] == "sample"
    heading, *matrix = csv.reader(io.StringIO((tmp_path / "m.csv").read_text("ascii")))
    assert heading[:2] == ["Sample", "Group"] and all(x.endswith("_relative") for x in heading[2:])
    assert [each[:2] for each in matrix[4:6]] == [["first_QC", "QC"], ["well_1", "well"]]
    assert matrix[9][3] == "NA"
    refined = run("1.5", "--subtract-blank", "--max-qc-rsd", "10", "--format=json").json
    assert [each["name"] for each in refined] == [B, ISTD]
    relative = refined[0]["relative"]
    assert relative["9.cdf"] / relative["2.cdf"] == pytest.approx((4 - 1.5) / (10 - 1.5), 0.1)
    ran = run("no such", "--matrix", "not.csv")
    assert not (tmp_path / "not.csv").exists() and "are not applied to areas" in flat(ran.err)
    assert (
        ran.status == 1 and "no row is named 'no such'" in flat(ran.err) and "BY SAMPLES" in ran.out
    )


def test_rows_of_the_blank_and_rare_rows_can_be_left_out(tmp_path, msls, write_run):
    write_run("blank.cdf", (A, 0.5))
    for name, more in (("a1", [(B, 1.0)]), ("a2", []), ("b1", []), ("b2", [])):
        write_run(f"{name}.cdf", (A, 0.5), *more, (ISTD, 1.5))
    rows = "".join(f"{name}.cdf,,{name[0]}\n" for name in ("a1", "a2", "b1", "b2"))
    (tmp_path / "s.csv").write_text(f"file,type,group\nblank.cdf,blank,\n{rows}")

    def names(*options):
        ran = msls("run", "--samples", "s.csv", "--by-samples", "-j1", "--format=json", *options)
        return [each["name"] for each in ran.json]

    assert names("--min-present", "50") == [A, B, ISTD]
    assert names("--min-present", "51") == [A, ISTD]
    assert names("--drop-blank-rows") == [B, ISTD]
    names("--matrix", "m.csv")
    assert "adipate" in (tmp_path / "m.csv").read_text()


def test_runs_with_different_ladders_are_aligned_by_index(tmp_path, msls, write_run):
    write_run("early.cdf", (A, 0.4), (ISTD, 0.9), minutes=3)
    write_run("late.cdf", (A, 1.3), (ISTD, 2.3), minutes=3)
    (tmp_path / "early.csv").write_text("carbon,min\n12,0.3\n14,0.5\n18,0.9\n20,1.1\n")
    (tmp_path / "late.csv").write_text("carbon,min\n12,1.1\n14,1.5\n18,2.3\n20,2.7\n")
    (tmp_path / "s.csv").write_text(
        "file,type,ladder\nearly.csv,ladder,\nearly.cdf,,\nlate.cdf,,late.csv\n"
    )
    apart = msls("run", "--samples", "s.csv", "-j1", "--format=json").json
    assert [each["ri"] for each in apart] == pytest.approx([1300, 1800] * 2, abs=3)
    rows = msls("run", "--samples", "s.csv", "--by-samples", "-j1", "--format=json").json
    assert [each["ri"] for each in rows] == pytest.approx([1300, 1800], abs=3)
    assert [each["times"]["late.cdf"] for each in rows] == pytest.approx([1.3, 2.3], abs=0.01)
    (tmp_path / "t.csv").write_text(f"name,ri\n{ISTD},1800\n")
    found = msls("screen", "--samples", "s.csv", "--targets", "t.csv", "-j1", "--format=json").json
    assert [each["rt_min"] for each in found] == pytest.approx([0.9, 2.3], abs=0.01)


def test_the_chem153_runs_by_one_sheet(data, massbank, msls, tmp_path):
    """Its source documents the standards, and the vendor's areas put the toluene at 0.27 of 8 %."""
    runs = data / "runs"
    levels = [
        f"{runs}/{line}" for line in (runs / "chem153-levels.csv").read_text().split("\n")[1:4]
    ]
    samples = [f"{runs}/chem153-gasoline-{number}.cdf,,," for number in (1, 2)]
    (tmp_path / "day.csv").write_text(
        "\n".join(["file,toluene (%),benzene (%),MTBE (%)", *levels, *samples])
    )
    names = {2.89: "toluene-d8", 2.97: "toluene", 1.68: "benzene", 1.22: "MTBE"}
    with api.Library(massbank, read_only=True) as library:
        listed = api.targets_from_standards(
            library, runs / "chem153-standard-1.cdf", names=names, internal_standard="toluene-d8"
        )
        results = api.screen(library, samples=tmp_path / "day.csv", targets=listed)
    said = {x.target.name: x.reported for x in results if x.injection.name == "chem153-gasoline-1"}
    assert (said["toluene"], said["benzene"], said["MTBE"]) == (
        "2.2 %",
        "<0.4 %",
        "not detected (<0.4 %)",
    )


def test_a_first_sheet_of_the_reaction_series_serves_to_normalise_it(
    data, massbank, msls, tmp_path
):
    sheet, library = tmp_path / "series.xlsx", ("--library", massbank)
    assert msls("run", data / "series", "--write-samples", sheet, *library).status == 0
    first = dict(zip(*list(openpyxl.load_workbook(sheet).active.values)[:2], strict=True))
    assert (first["name"], first["acquired"], first["operator"]) == (
        "RAU-R505-0",
        "2024-06-06 14:31",
        "Iris",
    )
    rows = msls(
        "run",
        "--samples",
        sheet,
        "--by-samples",
        "--normalise-to",
        "6.30",
        "--format=json",
        *library,
    ).json
    ours = min(rows, key=lambda each: abs(each["rt_min"] - 6.056))["relative"]
    with (data / "series/areas.csv").open() as file:
        areas = {
            (x["file"], round(float(x["rt_min"]), 1)): float(x["area"])
            for x in csv.DictReader(file)
        }
    assert len(ours) == 7
    for path, value in ours.items():
        name = path[-len("reaction-00.d") :]
        assert value == pytest.approx(areas[name, 6.1] / areas[name, 6.3], 0.07)


def test_watch_names_the_file_of_each_result(tmp_path, msls, starter):
    folder = tmp_path / "inbox"
    folder.mkdir()
    for form in ("report", "json", "csv"):
        (folder / f"{form}.msp").write_text("Name: scan 12\nNum Peaks: 3\n31 999\n45 500\n46 200\n")
        out = msls(
            "watch", folder, "--once", "--settle=0.01", "--library", starter, "--format", form
        ).out
        assert f"{form}.msp" in out
