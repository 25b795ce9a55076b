"""The dialogue, by lines piped into the real command."""

import pytest

from tests.samples import ADIPATE, BATCH, LABORATORIES, flat, named
from tests.samples import ETHANOL as KEY
from tests.tui.commands.test_show import ALLENE, ETHANOL, PROPYNE

NEW_KEY = "05DE7FEFE001"
ITEMS = ("SIMULATED ¥ TWO /", "64175", "C2H6O", "31 1000 45 500 /", "", "")


@pytest.fixture
def stored(msls, starter):
    return lambda key: msls("show", "--library", starter, "--key", key, "--format=json").json


def test_the_original_session(talk):
    expected = f"""\
***** SESSION START *****

* GC - MS MAR. 26.83_02 *

SELECT FUNCTION NUMBER
 1 INPUT    2 CHANGE    3 DELETE    4 OUTPUT    5 BATCH    6 END
:
4

OUT PUT FUNCTIONS

1 KEY      NUMBER
2 SUBSTANCE NAME
3 MOLECULAR FORMULA
4 MOLECULAR WEIGHT(S)
5 CAS NUMBER

SELECT FUNCTION NUMBER
:
1

ENTER KEY      NUMBER      FROM_VALUE
:
051EFFE7F000

TO_VALUE
:


FROM_VALUE TO_VALUE
      051EFFE7F000      051EFFE7F000
ENTER 1 OR 2
1 = PRINT ONLY INPUT DATA.  2 = PRINT ALL DATA
:
1

{PROPYNE}"""
    lines = talk("4", "1", "051EFFE7F000", "", "1", "6", options=["--classic"]).splitlines(True)
    assert "".join(lines).startswith(expected)


def test_the_classic_menu_hides_the_added_jobs_which_still_answer(talk):
    said = talk("11", options=["--classic"])
    assert "7 SEARCH" not in said and "POISK" in said


@pytest.mark.parametrize(
    ("lines", "printout"),
    [
        (["1", "051EFFE7F000", "051EFFE7F001", "2"], ALLENE),
        (["key number", "051EFFE7F000", "", "1"], PROPYNE),
        (["2", "ethanol"], ETHANOL),
        (["3", "c 2 h 6 o 1"], ETHANOL),
        (["４", "４６", ""], ETHANOL),
        (["cas", "64-17-5"], ETHANOL),
    ],
)
def test_output(talk, lines, printout):
    assert printout in talk("output", *lines)


def test_input_stores_every_item_at_execute(talk, stored):
    out = talk(
        "1",
        "SIMULATED ¥ TWO /",
        "64175",
        "C₂H₆O",
        "m/z\tintensity",
        "31\t1000",
        "45\t500",
        "",
        "0 920,5",
        "note",
        "7",
    )
    (record,) = stored(NEW_KEY)
    assert f"USER KEY : {NEW_KEY}" in out
    assert (record["name"], record["synonyms"], record["comment"]) == ("SIMULATED", ["TWO"], "note")
    assert record["peaks"] == [[31, 1000], [45, 500]]
    assert record["retention_indices"] == [{"value": 920.5, "column": "PEG-20M", "scale": "alkane"}]


def test_nothing_is_stored_before_execute(talk, stored):
    assert "nothing was stored" in talk("1", *ITEMS)
    assert "DISCARD" in talk("1", *ITEMS, "<", "y", "6")
    assert stored(NEW_KEY) == []


def test_wrong_answers_explain_themselves_and_keep_the_rest(talk, stored):
    out = talk(
        "1",
        "",
        "X",
        "abc",
        "64-17-6",
        "C2Xx",
        "?",
        "C2H6O",
        "31 1000",
        "31 5",
        "45",
        "45 -1",
        "45 500 /",
        "",
        "",
        "77",
        "7",
    )
    for said in ("needs a name", "not a CAS number", "check digit of 64-17-6 should be 5", "unknown element 'Xx'",
                 "such as C2H6O", "m/z 31 is given twice", "without an intensity", "out of range", "not on the menu"):  # fmt: skip
        assert said in flat(out)
    assert stored(NEW_KEY)[0]["peaks"] == [[31, 1000], [45, 500]]


def test_going_back_in_input_returns_to_the_item_before(talk, stored):
    talk("1", "FIRST", "<", "SECOND", *ITEMS[1:], "7")
    assert stored(NEW_KEY)[0]["name"] == "SECOND"


def test_stage_three_edits_peaks(talk, stored):
    out = talk(
        "2", KEY, "4", "1", "31 5", "48 12", "2", "99", "14 15", "3", "45 600", "5", "6", "7"
    )
    peaks = dict(stored(KEY)[0]["peaks"])
    assert (peaks[48], peaks[45], peaks[46], 14 in peaks, 15 in peaks) == (
        12,
        600,
        202,
        False,
        False,
    )
    assert "is there already" in out and "no peak at m/z 99" in out and "1(  48,   12)" in out
    talk("2", KEY, "4", "4", "31,5 99,5", "46,5 20,25 /", "6", "7")
    assert stored(KEY)[0]["peaks"] == [[31.5, 99.5], [46.5, 20.25]]


def test_a_new_formula_announces_the_new_key_and_can_be_undone_after_a_restart(talk, stored):
    before = stored(KEY)
    assert f"{KEY} IS NOW 041EFFF7E000" in talk("2", KEY, "3", "CH4O", "7")
    assert stored(KEY) == []
    talk("8", "2", "1", "y")
    assert (stored(KEY), stored("041EFFF7E000")) == (before, [])


def test_delete_shows_the_record_and_asks(talk, stored):
    assert "ETHYL ALCOHOL" in talk("3", KEY, "n")
    before = stored(KEY)
    talk("3", KEY, "y")
    assert before and stored(KEY) == []
    talk("8", "2", "1", "y")
    assert stored(KEY) == before


def test_batch_loads_a_file_once(talk):
    assert "2 RECORDS ADDED" in talk("5", "nowhere.msp", BATCH)
    assert "2 SKIPPED" in talk("5", f"'{BATCH}'")


@pytest.mark.parametrize("lines", [["1"], ["2"], ["3"], ["5"], ["8", "2"]])
def test_guests_cannot_write(talk, lines):
    assert "read-only" in talk(*lines, options=["--read-only"])


def test_searching_typed_peaks_then_tracing(talk):
    peaks = " ".join(f"{mz:g} {i:g}" for mz, i in named("DIMETHYL ADIPATE").spectrum.peaks)
    out = talk("7", "1", peaks, "", "", "5", ADIPATE)
    assert f"  1  1.000  0.000  {ADIPATE}" in out
    assert "NIES     RANK 1" in out


def test_searching_a_file_with_options(talk):
    out = talk("7", "6", "1", "100-300", "6", "2", "0.5", "6", "3", "nies", "6", "4", "listed=1", "",
               "2", LABORATORIES, "anthracene lab 4", "m2")  # fmt: skip
    assert "BETA=0.500" in out and "*** PBM ***" not in out
    assert "\n  1  1.000" in out and "\n  2  1.000" not in out


def test_the_transcript_can_be_saved(talk, tmp_path):
    out = talk(
        "4",
        "2",
        "ethanol",
        "8",
        "3",
        tmp_path / "saved.txt",
        "6",
        options=["--transcript", tmp_path / "log.txt"],
    )
    assert ETHANOL in (tmp_path / "saved.txt").read_text("utf-8")
    assert (tmp_path / "log.txt").read_text("utf-8") == out


def test_browsing_in_plain_lines(talk):
    assert "165D7F8FF001   178  C14H10" in talk("8", "1", "anthr")


def test_what_was_printed_last_is_exported_in_plain_lines(talk, tmp_path):
    spectra, plot = tmp_path / "one.msp", tmp_path / "one.pdf"
    out = talk(f"!export {spectra}", f"!show {KEY}", f"!export {spectra}", f"!export {plot}")
    assert "nothing to export yet" in out and "1 SPECTRUM WRITTEN" in out
    assert "ETHANOL" in spectra.read_text() and plot.read_bytes().startswith(b"%PDF")


def test_delete_many_takes_no_unfinished_term_and_no_part_for_a_whole(talk):
    said = talk("8", "9", "mw:", "anthra", "name:anthra", "n")
    assert "mw: needs a value" in said and "no record matches" in said
    assert "DELETE 2 RECORDS?" in said


def test_saving_spectra_says_what_the_format_loses(talk, tmp_path):
    said = flat(talk("10", "1", "EXAMPLE", "8", tmp_path / "run.dat"))
    assert "WARNING" in said.partition("SPECTRA WRITTEN TO")[2]


def test_the_console_says_what_time_a_run_covers(talk, write_run):
    out = talk("10", "1", write_run("a.cdf", ("ETHANOL", 0.5)), "11", "300-600", "", "9", "6")
    assert "covers 0.00-1.99 min" in flat(out)


def test_the_options_of_search_do_not_govern_a_run(talk, two_runs):
    options = (7, 6, 1, "250-300", 8)
    assert "Anthracene" in talk(*options, 10, 1, two_runs[0]).split("** RUN **")[1]
    assert "OPTIONS IN FORCE: MW 250-300" in talk(*options, 10, 1, two_runs[0], 4, 1, 1)
