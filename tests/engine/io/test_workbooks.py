"""A workbook is read as it looks, whichever kind of table it holds."""

import gzip
import zipfile

import openpyxl
import pytest

import msls as api
from tests.samples import FAULTS, flat

AMOUNTS = FAULTS / "amounts"
LADDER = [["carbon", "rt"], [10, 1.0], [11, 2.0], [12, 3.0]]


@pytest.fixture
def book_of(tmp_path):
    def write(change=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture
def calibrated(msls, starter):
    def screen(levels, *more):
        files = (AMOUNTS / "true-5.cdf", "--targets", AMOUNTS / "targets.csv")
        options = ("--calibration", AMOUNTS / levels, "--library", starter, "--format=json")
        return msls("screen", *files, *options, *more)

    return screen


@pytest.mark.parametrize("levels", ["levels-percent.csv", "levels-percent.xlsx"])
def test_cells_formatted_as_percent(calibrated, levels):
    found = calibrated(levels).json[1]
    assert (found["amount"], found["unit"]) == (pytest.approx(5, rel=0.01), "%")


def test_a_response_factor_in_percent_is_a_ratio(book_of, library):
    def as_percent(book):
        book.active["D2"].number_format = "0%"

    rows = [["name", "rt", "peaks", "RF"], ["naphthalene", 4.0, "128:999 127:130", 0.85]]
    (found,) = api.screen(library, AMOUNTS / "true-5.cdf", book_of(as_percent, a=rows))
    assert found.target.response_factor == 0.85


def test_a_hidden_sheet_is_read_only_when_named(calibrated):
    ran = calibrated("levels-hidden-sheet.xlsx")
    assert ran.json[1]["amount"] == pytest.approx(5, rel=0.01)
    assert "read the sheet 'current', and passed over the hidden 'old'; --sheet" in ran.err
    ran = calibrated("levels-hidden-sheet.xlsx", "--sheet", "OLD")
    assert (ran.json[1]["amount"], ran.err) == (pytest.approx(10, rel=0.01), "")


def test_formulas_without_values(calibrated):
    ran = calibrated("levels-formulas.xlsx")
    assert ran.status == 1
    assert "2 cells hold formulas without values (line 3, column 2; line 4" in ran.err


def test_the_visible_list_of_targets(msls, starter):
    targets = ("--targets", FAULTS / "files/hidden-targets.xlsx")
    ran = msls("screen", AMOUNTS / "s1.cdf", *targets, "--library", starter, "--format=json")
    assert [each["target"].lower() for each in ran.json] == ["ethanol"]


@pytest.mark.parametrize(("stored", "is_read"), [(b"<v>2</v>", True), (b"<v>0</v>", False)])
def test_a_formula_counts_only_with_a_true_value(book_of, tmp_path, stored, is_read):
    """XlsxWriter stores 0 for every formula, and marks the workbook for calculation."""
    written = book_of(a=[[*row, "=NOW()"] for row in (*LADDER[:2], [11, "=1+1"])])
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            whole = old.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            new.writestr(name, whole.replace(b"1+1</f><v />", b"1+1</f>" + stored))
    if is_read:
        assert api.read_ladder(tmp_path / "b.xlsx").minutes == (1, 2)
    else:
        with pytest.raises(api.InputError, match=r"1 cell holds a formula .*line 3, column 2"):
            api.read_ladder(tmp_path / "b.xlsx")


def test_hidden_rows_and_columns(book_of):
    def hide(book):
        book.active.row_dimensions[3].hidden = True
        book.active.column_dimensions["B"].hidden = True

    rows = [["carbon", "rt", "new rt"], [10, 1, 1.5], [11, 2, 2.5], [12, 3, 3.5]]
    with pytest.warns(api.MslsWarning) as said:
        assert api.read_ladder(book_of(hide, a=rows)).minutes == (1.5, 3.5)
    assert "1 hidden row, from line 3" in str(said[0].message)
    assert "took 'new rt'" in str(said[1].message)


def test_each_kind_of_table_finds_its_own_sheet(book_of, library, recwarn):
    def merge(book):
        book["targets"].merge_cells("D3:D4")

    targets = [
        ["name", "R.T.", "peaks", "internal standard", "RF"],
        ["d8", 2.0, "98:999 100:620"],
        ["other", 3.0, "91:999 92:600", "d8", 1],
        ["naphthalene", 4.0, "128:999 127:130", None, 1],
        ["Total", None, None, None, 2],
    ]
    book = book_of(merge, notes=[["made on Monday"]], targets=targets, ladder=LADDER)
    found = api.screen(library, AMOUNTS / "true-5.cdf", book, ladder=book)
    assert [each.target.internal_standard for each in found] == [None, "d8", "d8"]
    assert ["sums up" in str(each.message) for each in recwarn] == [True]


def test_a_choice_of_visible_sheets_is_told(book_of, talk):
    book = book_of(May=LADDER, June=[[10, 1.5], [11, 2.5]])
    with pytest.warns(api.MslsWarning, match="read the sheet 'May', and not 'June'; sheet="):
        assert api.read_ladder(book).minutes == (1, 2, 3)
    assert api.read_ladder(book, sheet="June").minutes == (1.5, 2.5)
    assert "READ WITH sheet=june" in talk("!read sheet=June")


def test_indices_of_a_hidden_sheet_are_not_imported(book_of, library):
    def hide(book):
        book["old"].sheet_state = "hidden"

    now = [["name", "RI"], ["anthracene", 1790], ["ethanol", 0], ["toluene", "NA"]]
    with pytest.warns(api.MslsWarning):
        book = book_of(hide, now=now, old=[["name", "RI"], ["anthracene", 1900]])
        assert api.import_files(library, book).indices_listed == 1
    assert {each.expected_ri.value for each in library.find(name="anthracene")} == {1790}


def test_the_limit_counts_cells(file_of, library):
    wide = gzip.compress(b"name,rt\n" + (b"a," * 400_000 + b"\n") * 20)
    with pytest.raises(api.InputError, match=r"line \d+: .* limit of 6,000,000 cells"):
        api.screen(library, AMOUNTS / "s1.cdf", file_of(wide, "wide.csv.gz"))


def test_a_target_may_be_only_an_ion_and_a_time(msls, data, starter, tmp_path):
    from scipy.io import netcdf_file

    run = data / "runs/chem153-standard-1.cdf"
    targets = ("--targets", FAULTS / "files/targets-ion-and-time.csv")
    ran = msls(
        "screen",
        run,
        *targets,
        "--library",
        starter,
        "--format=json",
        "--report",
        tmp_path / "r.html",
    )
    (found,) = ran.json
    assert (ran.status, found["grade"], found["similarity"], found["quantifier"]) == (
        0,
        None,
        None,
        98,
    )
    with netcdf_file(run, mmap=False) as file:
        raw = {name: each[:] for name, each in file.variables.items() if each.shape}
    seconds = raw["scan_acquisition_time"].repeat(raw["point_count"])
    inside = (abs(raw["mass_values"] - 98.2) < 0.5) & (abs(seconds - 60 * 2.89) < 9)
    step = float(raw["scan_acquisition_time"][1] - raw["scan_acquisition_time"][0])
    assert found["area"] == pytest.approx(raw["intensity_values"][inside].sum() * step, rel=0.05)


def formatted(**formats):
    def change(book):
        for cell, its in formats.items():
            book.active[cell].number_format = its

    return change


@pytest.mark.parametrize("seconds", ['0" s"', r"0.0\ \s", 'General" sec"', '0 "s"_);(0)'])
def test_a_unit_of_time_that_only_the_format_shows(book_of, library, seconds):
    ladder = book_of(formatted(B2=seconds, B3=seconds), a=[["carbon", "rt"], [10, 30], [11, 90]])
    assert api.read_ladder(ladder).minutes == (0.5, 1.5)
    rows = [["name", "rt", "peaks"], ["naphthalene", 240, "128:999 127:130"]]
    (found,) = api.screen(library, AMOUNTS / "true-5.cdf", book_of(formatted(B2=seconds), a=rows))
    assert found.target.minutes == 4


@pytest.mark.parametrize(
    ("heading", "formats", "unit", "said"),
    [
        ("naphthalene", ['0" mg/L"', '0" mg/L"'], "mg/L", ""),
        ("naphthalene (ppm)", ['0" mg/L"', "0"], "ppm", "line 2 shows mg/L, but the column's ppm"),
        ("naphthalene", ['0" µg/L"', '0" mg/L"'], None, "line 3: '2' is in mg/L, but line 2 is in"),
        ("naphthalene", ["General", "0%"], "%", "line 2: '1' lacks the others' % sign"),
    ],
)
def test_units_of_amounts_that_only_the_format_shows(
    book_of, calibrated, heading, formats, unit, said
):
    rows = [["file", heading], [str(AMOUNTS / "s0.cdf"), 1], [str(AMOUNTS / "s1.cdf"), 2]]
    ran = calibrated(book_of(formatted(B2=formats[0], B3=formats[1]), a=rows))
    assert (ran.json[1]["unit"] if ran.status == 0 else None) == unit
    assert said in flat(ran.err)


def test_a_ladder_whose_times_are_all_formulas_without_values(book_of):
    with pytest.raises(api.InputError, match="2 cells hold formulas without values"):
        api.read_ladder(book_of(a=[["name", "rt"], ["decane", "=90/60"], ["undecane", "=2"]]))


def test_a_sheet_of_indices_that_is_named_after_a_polar_phase(book_of, library):
    with pytest.warns(api.MslsWarning, match="'DB-1701' may name a polar phase"):
        api.import_files(library, book_of(**{"DB-1701": [["name", "RI"], ["anthracene", 1950]]}))
