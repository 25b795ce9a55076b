"""Tables as people write them: cut cells, failed formulas, units, and runs among spectra."""

import pytest

import msls as api
from engine.errors import InputError
from engine.formats.reading import read_files
from engine.hints import Hint
from engine.problems import Problem
from engine.screening.target_list import read_targets
from tests.samples import FAULTS, flat


@pytest.fixture
def targets(library, file_of):
    def read(text):
        with library.snapshot() as snapshot:
            return read_targets(file_of(text), snapshot, None)

    return read


def test_a_target_with_more_cells_than_headings_is_refused(targets):
    found, (problem,) = targets("name,rt_min,response_factor\nanthracene,5.278,974,670\n")
    assert not found
    assert "line 2" in problem.place
    assert "quotes" in problem.cause


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (api.read_ladder, "index,rt\n1100,4,5\n1200,5,3\n"),
        (api.read_spectra, "m/z,intensity\n41,100\n43,1,200\n57,300\n"),
        (api.read_spectra, "m/z intensity\n41 100\n43 1 200\n57 300\n"),
        (api.read_spectra, "name,peaks\nx,41:100,43:999\n"),
    ],
)
def test_other_rows_with_more_cells_than_headings_are_refused(file_of, read, text):
    with pytest.raises(InputError, match="more cells than headings"):
        list(read(file_of(text)))


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#WERT!", "#NAME?", "#####"])
@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_failed_formula_is_no_remark(file_of, cell, at):
    rows = ["4.5,1100", "6.1,1300"]
    rows.insert(at, f"{cell},1200")
    with pytest.raises(InputError, match=f"line {at + 1}"):
        api.read_ladder(file_of("\n".join(rows)))


@pytest.mark.parametrize(
    ("text", "options", "minutes"),
    [
        ("4.512,11\n5.278,12", {"time_unit": "s"}, 4.512 / 60),
        ("RT (s),carbons\n8.512,11\n9.278,12", {}, 8.512 / 60),
        ("4.5 1,100\n5.278 1,200", {"decimal": "point"}, 4.5),
        ("4.5 1,100\n5.278 1,200", {}, 4.5),
    ],
)
def test_points_in_ladders(file_of, text, options, minutes):
    rows = api.to_rows(api.read_ladder(file_of(text), **options))
    assert rows[0] == {"rt_min": pytest.approx(minutes), "ri": 1100}


def test_a_point_with_nothing_to_go_by_is_told(targets):
    _, problems = targets("name;rt_min;loq\nanthracene;5;974.670\n")
    assert [each.hint for each in problems] == [Hint.DECIMAL]
    assert not targets("name;rt_min;loq\nanthracene;5.3;974.670\n")[1]


@pytest.mark.parametrize(
    "text",
    [
        "name,rt\n,min\nanthracene,5.5",
        "name,rt,amount\n-,[s],ng\nanthracene,330,2",
        "name,rt_min\nanthracene,5.500 min",
        "name;rt\nanthracene;330,0 s",
        "name,Retention time (s)\nanthracene,330",
    ],
)
def test_units_of_a_target_list(targets, text):
    (target,), problems = targets(text)
    assert (target.minutes, problems) == (5.5, [])


def test_an_unknown_unit_is_named(targets):
    assert "'h'" in targets("name,rt\nanthracene,5 h")[1][0].cause
    with pytest.raises(InputError, match=r"line 2.*'scans'"):
        targets("name,rt\n,scans\nanthracene,5")


@pytest.mark.parametrize("is_run", [True, False])
def test_a_jcamp_run_is_told_from_a_library(file_of, is_run):
    scan = "##RETENTION_TIME={0}\n##XYDATA=(XY..XY)\n41,100\n43,999\n"
    block = f"##SCAN_NUMBER={{0}}\n{scan}" if is_run else f"##TITLE=compound {{0}}\n{scan}##END=\n"
    text = "##TITLE=all\n" + "".join(map(block.format, range(1, 61)))
    items = list(read_files([file_of(text)]))
    hints = [each.hint for each in items if isinstance(each, Problem)]
    assert (hints, len(items)) == ([Hint.ANALYSE_RUN] if is_run else [], 60 + is_run)


@pytest.mark.parametrize(
    ("command", "text"),
    [
        (["import"], "name,RI\nanthracene,1790\n\nname,RI (DB-WAX)\nethanol,930\n"),
        (["screen", "--targets"], "name,rt,mz\nanthracene,3,178\n\nname,mz,rt\nethanol,31,14\n"),
    ],
)
def test_a_second_table_is_not_read_by_the_first_heading(msls, starter, file_of, command, text):
    run = [FAULTS / "amounts/s1.cdf"] if command[0] == "screen" else []
    ran = msls(*command, file_of(text), *run, "--library", starter)
    assert ran.status == 1
    assert "line 4: a second table starts here" in flat(ran.err)


def test_a_heading_may_be_repeated_in_other_letters(targets):
    found, problems = targets("name,rt\nanthracene,3\nNAME,RT\nethanol,1\n")
    assert ([each.minutes for each in found], problems) == ([3, 1], [])


@pytest.mark.parametrize(
    ("text", "said", "index"),
    [
        ("name,RI,KI\n,DB-5,DB-WAX\nanthracene,1790,2740\n", "passed over the column 'KI DB", 1790),
        ("Indices on DB-1701\nname,RI\nanthracene,1950\n", "may name a polar phase", 1950),
    ],
)
def test_a_phase_above_or_below_the_heading_of_indices(library, file_of, text, said, index):
    with pytest.warns(api.MslsWarning, match=said):
        api.import_files(library, file_of(text))
    assert {each.expected_ri.value for each in library.find(name="anthracene")} == {index}
