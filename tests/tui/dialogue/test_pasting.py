"""Whole records at the prompt for peaks. The spectra here are simulated."""

from contextlib import nullcontext

import pytest

from tui.dialogue.draft import Draft
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_entry

PEAKS = [(31, 1000), (45, 500), (46, 200)]
PAIRS = "31 1000\n45 500\n46 200"
MSP = f"Name: SIMULATED 1\nFormula: C2H6O\nMW: 46\nCAS#: 64-17-5\nRI: 440\nNum Peaks: 3\n{PAIRS}"
RECORDS = {
    "msp": MSP,
    "mgf": f"BEGIN IONS\nTITLE=SIMULATED 1\n{PAIRS}\nEND IONS",
    "jcamp": "##TITLE=SIMULATED 1\n##JCAMP-DX=4.24\n##DATA TYPE=MASS SPECTRUM\n##NPOINTS=3\n"
    "##PEAK TABLE=(XY..XY)\n31,1000 45,500\n46,200\n##END=",
}


class Answers:
    """A terminal that hands over each answer whole, as the full screen does with a paste."""

    is_full_screen, is_attended, width = False, True, 80

    def __init__(self, answers):
        self.left = list(answers)

    def ask(self, prompt):
        return self.left.pop(0)

    def working(self, label):
        return nullcontext(lambda done: None)

    def say(self, *ignored):
        pass

    show = say


@pytest.fixture
def given(library):
    def call(*answers):
        session = Session(library, Answers(answers))
        entry = ask_entry(session)
        assert not session.terminal.left
        return entry, " ".join(session.transcript)

    return call


@pytest.mark.parametrize("kind", RECORDS)
def test_a_record_keeps_its_name_whether_pasted_or_typed(given, kind):
    text = RECORDS[kind]
    for answers in (
        [text],
        [text.replace("\n", "\r\n")],
        text.split("\n") + ([""] if kind == "msp" else []),
    ):
        entry, said = given(*answers)
        assert (entry.name, entry.spectrum.peaks) == ("SIMULATED 1", PEAKS)
        assert "READ 3 PEAKS OF SIMULATED 1" in said and "Passed over" not in said


@pytest.mark.parametrize(
    "answers",
    [
        ["No.\tm/z\tIntensity\n1\t31\t1000\n2\t45\t500\n3\t46\t200"],
        [PAIRS, ""],
        [f"{PAIRS}\n/"],
        ["31 1000 45 500\n46 200 /"],
        ["31 1000", "45 500\n46 200", "/"],
        ["31 1000\n45 500", "46 200/"],
        ["31 1000\n45 x", PAIRS, ""],
        ["Dear colleague,\nno peaks today", PAIRS, ""],
    ],
)
def test_tables_and_bare_pairs(given, answers):
    assert given(*answers)[0].spectrum.peaks == PEAKS


def test_pairs_side_by_side_are_not_taken_for_columns(given):
    entry, _ = given("27 200 29 300\n31 1000 43 100\n45 500 46 200", "")
    assert [mz for mz, _ in entry.spectrum.peaks] == [27, 29, 31, 43, 45, 46]


def test_one_of_several_pasted_records_is_chosen(given):
    assert given(f"{MSP}\n\n{MSP.replace('ED 1', 'ED 2')}", "2")[0].name == "SIMULATED 2"


def test_a_record_that_is_cut_short_is_not_taken_in_silence(given):
    short = MSP.rpartition("\n")[0]
    for answers in ([short], [*short.split("\n"), ""]):
        assert "the pasted text, line" in given(*answers)[1]


def test_input_takes_only_the_items_that_were_left_empty(library):
    def drafted(formula):
        draft = Draft(Session(library, Answers(["MINE", formula, MSP])))
        for ask in (draft.ask_names, draft.ask_formula, draft.ask_spectrum):
            ask()
        return draft.entry

    same, other = drafted("C2H6O"), drafted("CH2O2")
    assert (same.names, same.cas, same.retention[0].value) == (("MINE",), "64-17-5", 440)
    assert (other.formula, other.cas, other.spectrum.peaks) == ("CH2O2", None, PEAKS)


def test_a_piped_record_is_searched_under_its_name(talk):
    assert "** SAMPLE DATA **\n\nSIMULATED 1\n" in talk(7, 1, MSP, "", 1)
