"""Points and commas, in every kind of file. All the spectra here are made up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from engine.errors import InputError
from engine.formats.reading import read_spectra
from engine.hints import Hint
from engine.io.numbers import NumberReader
from engine.io.read_options import ReadOptions
from engine.runs.ladder import read_ladder
from engine.screening.target_list import read_targets
from engine.user_input import parse_number, parse_whole
from tests.samples import FAULTS

COMMA_RECORD = "\nName: b\nRI: 986,97\nNum Peaks: 1\n41 10\n"
POINT_RECORD = "\nName: b\nNum Peaks: 1\n41 10.5\n"


def msp(field, peaks="41 10\n43 999", rest=""):
    return f"Name: 2,4-a\n{field}\nNum Peaks: 2\n{peaks}\n{rest}"


def targets_of(path, library, **options):
    with library.snapshot() as snapshot:
        return read_targets(path, snapshot, None, ReadOptions(**options))


@pytest.mark.parametrize("decimal", [None, "point"])
def test_an_index_with_a_thousands_comma(decimal):
    [entry] = read_spectra(FAULTS / "ri-thousands-comma.msp", decimal=decimal)
    assert entry.ri == 1182


@pytest.mark.parametrize(
    ("text", "ri"),
    [
        (msp("RI: 986,97"), 986.97),
        (msp("RI: 986.975"), 986.975),
        (msp("RI: 1.182", rest=COMMA_RECORD), 1182),
        (msp("RI: 1 182"), 1182),
        (msp("RI: 1.182,5"), 1182.5),
        (msp("RI: 986,975", rest=COMMA_RECORD), 986.975),
        (msp("RI: 986,975\nMW: 247,483"), 986.975),
        (msp("Comments: RI=1,182.5, by hand"), 1182.5),
        (msp("Retention_index: SemiStdNP=1,182/5/30"), 1182),
        ('name,ri,peaks\na,"1,182",41:10 43:999\n', 1182),
        ("BEGIN IONS\nRI=1,182\n41 10\nEND IONS\n", 1182),
        ("##TITLE=a\n##$RI=1,182\n##PEAK TABLE=(XY..XY)\n41,10 43,99\n##END=\n", 1182),
    ],
)
def test_indices(file_of, text, ri):
    assert next(read_spectra(file_of(text))).ri == ri


@pytest.mark.parametrize(("text", "mw"), [("1,200", 1200), ("128,174", 128.174), ("4.003", 4.003)])
def test_molecular_weights(file_of, text, mw):
    assert next(read_spectra(file_of(msp(f"MW: {text}")))).stated_mw == mw


@pytest.mark.parametrize("between", ["\n", "; "])
@pytest.mark.parametrize(
    ("written", "rest", "height"),
    [("1,200", POINT_RECORD, 1200), ("1,200", COMMA_RECORD, 1.2), ("1.200", COMMA_RECORD, 1200)],
)
def test_another_record_settles_an_intensity(file_of, between, written, rest, height):
    text = msp("", f"41 {written}{between}43 999", rest)
    assert next(read_spectra(file_of(text))).spectrum.peaks == [(41, height), (43, 999)]


@pytest.mark.parametrize("text", [msp("RI: 262,320"), msp("", "41 1,200; 43 999")])
def test_what_nothing_settles_is_asked(file_of, text):
    with pytest.raises(InputError) as refused:
        list(read_spectra(file_of(text)))
    assert refused.value.hint is Hint.DECIMAL
    point, comma = (next(read_spectra(file_of(text), decimal=each)) for each in ("point", "comma"))
    large, small = (
        each.retention[0].value if each.retention else each.spectrum.peaks[0][1]
        for each in (point, comma)
    )
    assert large == pytest.approx(1000 * small)


@pytest.mark.parametrize(
    ("text", "options", "minutes"),
    [
        ("rt\tri\n5.278\t1,200\n6.125\t1,300\n", {}, (5.278, 6.125)),
        ("1.200;5,278\n1.300;6,125\n", {}, (5.278, 6.125)),
        ("12;5,278\n13;6,125\n", {}, (5.278, 6.125)),
        ("time (s)\tri\n900\t1200\n1,200\t1300\n", {}, (15, 20)),
        ("60 1200\n120 1300\n", {"time_unit": "s"}, (1, 2)),
        ("190 1200\n210 1300\n", {"time_unit": "min"}, (190, 210)),
    ],
)
def test_ladders(file_of, text, options, minutes):
    ladder = read_ladder(file_of(text), options=ReadOptions(**options))
    assert (ladder.minutes, ladder.indices, ladder.notes) == (minutes, (1200, 1300), ())


def test_a_ladder_tells_its_guesses(file_of):
    ladder = read_ladder(file_of("Säule\n300 1200\n360 1300\n".encode("cp1252")))
    assert [note.hint for note in ladder.notes] == [Hint.ENCODING, Hint.TIME_UNIT]


@pytest.mark.parametrize(
    ("name", "factors"),
    [("targets-response-thousands.csv", [974_670]), ("targets-thousands.csv", [1500.5, 2500.5])],
)
def test_response_factors(file_of, library, name, factors):
    heading, *rows = (FAULTS / name).read_text().splitlines()
    lines = [f"{heading},peaks", *(f"{row},77:9 78:99 91:99 92:60" for row in rows)]
    targets, problems = targets_of(file_of("\n".join(lines)), library)
    assert ([each.response_factor for each in targets], problems) == (factors, [])


def test_an_amount_that_nothing_settles_is_asked(file_of, library):
    file = file_of("name;rt;amount\nanthracene;5;1,200\n")
    assert [each.hint for each in targets_of(file, library)[1]] == [Hint.DECIMAL]
    assert targets_of(file, library, decimal="point")[0][0].amount == 1200


def test_a_workbooks_true_numbers_need_no_mark(tmp_path, library):
    book = Workbook()
    book.active.append(["name", "rt", "amount"])
    book.active.append(["anthracene", "5,5", 1.234])
    book.save(tmp_path / "list.xlsx")
    [target], _ = targets_of(tmp_path / "list.xlsx", library, decimal="comma")
    assert (target.minutes, target.amount) == (5.5, 1.234)


def test_typed_numbers():
    assert (parse_number("1,25", "x"), parse_whole("1,200", "x", 1, 9999)) == (1.25, 1200)
    with pytest.raises(InputError, match=r"1200 or 1\.2"):
        parse_number("1,200", "the amount")


@given(st.integers(0, 10**10), st.integers(0, 4), st.booleans(), st.sampled_from(["", ","]))
def test_a_stated_mark_reads_every_number_back(digits, places, german, grouping):
    value = digits / 10**places
    text = f"{value:{grouping}.{places}f}"
    text = text.translate(str.maketrans(".,", ",.")) if german else text
    assert NumberReader("comma" if german else "point").read(text) == value
