"""The walk-throughs as plain lines, and the jobs that they brought with them."""

import re

import pytest

from tests.samples import REFERENCES
from tui.dialogue.tours import tours

FILTERS = ("MOL-WT", "MOL-ION", "MASS-NUM1", "MASS-NUM2", "BASE-PK", "REARRANGE", "ISO-PK")
SEEN = {
    "search": "NIES     RANK 1",
    "output": "MOLION : 40",
    "key": "00000101110 1111001",
    "edit": "RESTORED. USER KEY : 05DE7FEFE001",
    "laboratories": "METHYLPARATHION LAB 12\n          M/Z",
    "mixture": "/ PENTACHLOROPHENOL / PCP /",
    "run": "PAIR MATCH",
    "screening": "TARGETS BY SAMPLES",
    "poisk": "030- CL2,\n040- 15\n050- 2\n\n** POISK 2 **  UNKNOWN\n\nSPECTRA COMPARED: 1",
    "formula": "C6Cl6 + C6Cl5 + ",
    "calibration": "IDENTIFIED: DIMETHYL ADIPATE",
    "statistics": "282 HEXACHLOROBENZENE",
    "history": "VSAM",
    "filters": "ALTERED DIMETHYL ADIPATE: M/Z 88 FROM 24 TO 400",
    "cases": "Your library has no benzene",
}


@pytest.mark.parametrize("name", [tour.name for tour in tours()])
def test_every_walk_through_runs_to_its_end(msls, tmp_path, name):
    out = msls("demo", name).out
    assert SEEN[name] in out
    assert out.endswith("END OF THE WALK-THROUGH.\n")
    complaints = [
        line for line in out.splitlines() if line.startswith("*** ") and not line.endswith("***")
    ]
    assert len(complaints) == (name == "edit")  # which makes one mistake on purpose
    assert not (tmp_path / "home").exists()


def test_a_walk_through_from_the_menu_leaves_the_library_alone(talk, library):
    assert (
        "05DE7FEFE000" in talk("9", "edit", "4", "2", "ethanol").split("END OF THE WALK-THROUGH")[1]
    )
    assert len(library) == 17


def narration(out):
    return " ".join(line[2:] for line in out.splitlines() if line.startswith("│ "))


@pytest.mark.parametrize("tour", tours(), ids=lambda tour: tour.name)
def test_under_classic_nothing_of_today_is_printed_or_spoken_of(msls, tour):
    out = msls("--classic", "demo", tour.name).out
    assert out.endswith("END OF THE WALK-THROUGH.\n")
    for added in ("BEST MATCH", "PAIR MATCH", "7 SEARCH", "MEASURED  RECORD", "Today's", "plot "):
        assert added not in out
    printed = [line for line in out.splitlines() if not line.startswith("│ ")]
    for step in (step for cue in tour.cues(classic=True) for step in cue.steps):
        assert all(pointer.rows(printed, 0) for pointer in step.pointers), step.text


def test_each_filter_is_the_first_to_reject_its_impostor_and_the_count_falls(msls):
    out = msls("demo", "filters").out
    traces = out.split("** TRACE **")[1:8]
    assert tuple(re.search(r"(\S+) +FAIL  ", each)[1] for each in traces) == FILTERS
    first, second, _ = ([21, *map(int, x.split())] for x in re.findall(r"ISO-PK\n( {14}.*)", out))
    for number, name in enumerate(FILTERS, 1):
        before, after = (first if number < 7 else second)[number - 1 : number + 1]
        assert after < before
        assert f"Filter {number}, {name}, leaves {after} of {before}." in narration(out)


def test_the_points_that_search_adds_up_are_those_of_the_trace(msls):
    out = msls("demo", "search").out
    rows = re.findall(r"(YES|NO) +(\d+) ", out.split("KSORT   M/Z")[1])[:15]
    earned = [int(worth) * (matched == "YES") for matched, worth in rows]
    whole = sum(int(worth) for _, worth in rows)
    said = re.findall(r"(\d+) of (\d+)(?: so far|, and KS)", narration(out))
    assert said == [(str(sum(earned[:n])), str(whole)) for n in (1, 2, 3, 10, 11, 15)]
    assert f"KS {sum(earned) / whole:.3f} (must be" in out


def test_keys_shows_the_range_that_the_first_filter_reads(talk):
    out = talk("!keys", "7", "3", "TEST 247", "1", "!keys")
    plain, cut = (re.findall(r"^([0-9A-F]{12}) (.*)", x, re.M) for x in out.split("** KEYS")[1:])
    assert len(plain) > 17 and "STARTS" not in str(plain)  # the search's hits follow the 17
    assert cut == sorted(cut) and len(cut) == 17 + 2
    start, stop = (at for at, (_, rest) in enumerate(cut) if "----" in rest)
    assert (cut[start][1].split()[0], cut[stop][1].split()[0]) == (
        "126",
        "288",
    )  # 144 - 18, 2 * 144
    assert stop - start - 1 == 9


def test_a_blend_has_the_shares_asked_for_and_says_that_it_is_simulated(talk):
    out = talk("7", "9", "ethanol", "hexachlorobenzene", "0", "25 %", "4")
    assert "from 1 to 99" in out
    assert "SIMULATED BLEND: 25% ETHANOL, 75% HEXACHLOROBENZENE" in out
    assert re.search(r"1 +999 +75% +\w+ +HEXACHLOROBENZENE +25% +\w+ +ETHANOL", out)


def test_the_poisk_command_heeds_classic(msls, starter):
    command = ("poisk", REFERENCES, "--library", starter)
    assert "MEASURED" in msls(*command).out
    classic = msls("--classic", *command).out
    assert "ANALOGUE  RECORD" in classic and "MEASURED" not in classic


@pytest.mark.parametrize("typed", ["1 TRAC=165D7F8FF001", "MW 100-300", "FOO=1", "beta 0.5"])
def test_a_mistyped_batch_option_is_not_taken_for_a_file(talk, tmp_path, monkeypatch, typed):
    monkeypatch.chdir(tmp_path)
    out = talk("10", "3", "2", REFERENCES, "1-2", typed, "mw tests.dat")
    assert "options are typed as in" in out and "2 SAMPLES WRITTEN TO mw tests.dat" in out
