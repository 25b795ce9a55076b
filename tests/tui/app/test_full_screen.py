import asyncio
from dataclasses import replace

import pytest
from textual import events

from engine.key import UserKey
from engine.library.store import Library
from tests.samples import ANTHRACENE, BATCH, ETHANOL, FAULTS
from tests.tui.app.operator import LARGE, SMALL, Operator, console_on, seated_at

KEY = UserKey.parse(ETHANOL)


async def test_a_first_search_needs_only_7_and_enter(library):
    async with seated_at(library) as operator:
        await operator.answer("7", "", "", "")
        assert "NONADECANOIC ACID" in operator.screen
        assert "VERDICT: IDENTIFIED" in operator.screen and "more lines: PgDn" in operator.screen
        assert "NO MATCH PROB FORMULA" in operator.screen and "5 TRACE" in operator.screen
        assert "** SAMPLE DATA **" not in operator.screen
        await operator.press("f1")
        assert "The chance that this is the compound" in operator.screen


async def test_wide_printouts_scroll_sideways_and_survive_resizing(library):
    async with seated_at(library) as operator:
        await operator.answer("7", "", "2", "")
        while "TEST 247  M/Z  144" not in operator.screen:
            assert operator.main_screen.transcript.scroll_offset.y
            await operator.press("pageup")
        assert "   87   86   84" not in operator.screen
        await operator.press("shift+right", "shift+right")
        assert "   87   86   84" in operator.screen
        for size in ((20, 6), (200, 50)):
            await operator.pilot.resize_terminal(*size)
            await operator.settle()
        assert "TEST 247  M/Z  144" in operator.screen and "   87   86   84" in operator.screen


async def test_input_change_delete_restore_and_end(library):
    async with seated_at(library) as operator:
        await operator.answer("1", "[b]X", "u", "C2H6O")
        operator.app.post_message(events.Paste("31\t1000\r\n45\t500\r\n46\t200\r\n"))
        await operator.settle()
        await operator.answer("/", "", "", "7")
        key = KEY.with_serial(1)
        assert (library[key].name, len(library[key].spectrum)) == ("[b]X", 3)
        assert "[b]X" in operator.screen

        await operator.answer("2")
        await operator.press("f3", "enter")
        assert operator.typed == str(key)
        await operator.answer("", "4", "2", "46", "6", "7")
        assert len(library[key].spectrum) == 2
        await operator.answer("3", key, "y")
        assert len(library) == 17
        await operator.answer("8", "2", "1", "y")
        assert "18 records" in operator.screen
        await operator.pilot.press("6", "enter")
        await operator.until(lambda: not operator.app.is_running or operator.app._exit)
        assert "SESSION END" in operator.transcript


async def test_a_change_made_meanwhile_is_noticed_and_kept(library):
    async with seated_at(library) as operator:
        await operator.answer("2", ETHANOL, "6", "mine")
        library.change(library[KEY], replace(library[KEY], names=("THEIRS",)))
        await operator.answer("7")
        assert "by someone else" in operator.transcript
        assert library[KEY].comment == "DX-300(NIES)"
        await operator.answer("7")
        assert (library[KEY].name, library[KEY].comment) == ("THEIRS", "mine")


async def test_a_wrong_answer_is_offered_again_and_escape_goes_back(library):
    async with seated_at(library) as operator:
        await operator.answer("4", "3", "C2H6Q")
        assert operator.typed == "C2H6Q"
        await operator.press("end", "backspace")
        await operator.answer("O")
        assert "ETHYL ALCOHOL" in operator.transcript
        await operator.press("up")
        assert operator.typed == "C2H6O"
        await operator.press("down")
        await operator.answer("4", "1")
        await operator.press("escape", "escape")
        assert "1 INPUT" in operator.app.terminal.waiting_at.question


async def test_file_names_are_completed(library, file_of, monkeypatch):
    monkeypatch.chdir(file_of(BATCH.read_text(), "some/samples.dat").parents[1])
    async with seated_at(library) as operator:
        await operator.answer("5")
        await operator.press("x", "tab")
        assert [each.message for each in operator.app._notifications] == ["No file starts so."]
        await operator.press("backspace", "s", "tab", "tab", "enter")
        assert "2 RECORDS ADDED" in operator.transcript


async def test_the_hit_list_traces_subtracts_and_zooms(library):
    async with seated_at(library, LARGE) as operator:
        await operator.answer("7", "3", "4", "2")
        await operator.press("tab", "t", "enter")
        assert f"** TRACE **  {ANTHRACENE}" in operator.transcript
        assert "266*" in operator.screen  # pentachlorophenol's, which anthracene leaves unmatched
        await operator.press("tab", "plus", "plus")
        assert "266*" not in operator.screen
        await operator.press("right", "right", "right", "right", "right", "right")
        assert "266*" in operator.screen
        await operator.press("m", "enter")
        assert f"** FIRST COMPONENT **  {ANTHRACENE}" in operator.transcript
        assert operator.screen.count("RESIDUAL") >= 1 and "PENTACHLOROPHENOL" in operator.screen


async def test_the_browser_filters_and_hands_over_a_key(library):
    async with seated_at(library) as operator:
        await operator.answer("3")
        await operator.press("f2", *"c14", "down", "tab")
        assert "2 records, by formula" in operator.screen and "C = 14" in operator.screen
        await operator.press("enter")
        assert operator.typed == ANTHRACENE


async def test_a_key_in_the_transcript_can_be_clicked(library):
    async with seated_at(library, LARGE) as operator:
        await operator.answer("4", "2", "ethanol", "3")
        row, line = next(
            each for each in enumerate(operator.screen.splitlines()) if ETHANOL in each[1]
        )
        await operator.pilot.click(offset=(line.index(ETHANOL) + 3, row))
        await operator.settle()
        assert operator.typed == ETHANOL


async def test_the_browser_reads_only_the_rows_in_view(massbank):
    with Library(massbank, read_only=True) as library:
        async with seated_at(library) as operator:
            await operator.answer("8", "1")
            await operator.press("pagedown", "ctrl+end")
            assert "12,054 records" in operator.screen
            assert len(operator.app.screen.records.lines) < 50
            await operator.press("escape")
            await operator.answer("4", "4", "1", "999")
            assert "PRINTED. ENTER = MORE" in operator.app.terminal.waiting_at.question


async def test_long_work_shows_progress_and_can_be_cancelled(library, file_of):
    many = file_of("".join(f"Name: SIMULATED {n}\nNum Peaks: 1\n41 1\n\n" for n in range(200_000)))
    async with seated_at(library) as operator:
        await operator.answer("5")
        operator.app.post_message(events.Paste(f"{many}\n"))
        await operator.until(lambda: "Esc cancels" in operator.screen)
        await operator.press("escape")
        assert ("CANCELLED" in operator.transcript, len(library)) == (True, 17)


async def test_help_and_themes(library):
    async with seated_at(library, LARGE) as operator:
        await operator.press("f1")
        assert "browse the library" in operator.screen and "1 INPUT: enter a new" in operator.screen
        await operator.press("escape", "f6")
        assert operator.app.theme == "paper"


async def test_no_color_is_honoured(library, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with seated_at(library) as operator:
        await operator.answer("7", "", "", "")
        styles = [
            s.style
            for strip in operator.app.screen._compositor.render_strips()
            for s in strip
            if s.style
        ]
        assert all(
            each.is_default for style in styles for each in (style.color, style.bgcolor) if each
        )


async def test_a_walk_through_plays_pauses_and_is_taken_over(library, monkeypatch):
    monkeypatch.setattr("tui.app.tour_bar._SECONDS_A_STEP", 0.1)
    monkeypatch.setattr("tui.app.tour_bar._SECONDS_A_WORD", 0)
    async with seated_at(library) as operator:
        await operator.answer("9", "edit")
        await operator.pilot.press("p")
        await operator.until(lambda: "ENTER SUBSTANCE NAME" in operator.transcript)
        await operator.press("p")
        paused = operator.transcript
        await asyncio.sleep(0.3)
        assert operator.transcript == paused
        await operator.press("o", "escape")
        assert "The keyboard is yours" in operator.transcript
        await operator.answer("?")
        assert "goes back one stage" in operator.transcript


SCENES = {
    "start": ([], []),
    "mixture": (["7", "3", "4", "4"], ["tab", "down"]),
    "browser": ([], ["f2", *"chloro", "down"]),
    "tour": (["9", "1"], ["space"] * 4),
}


@pytest.mark.parametrize("size", [SMALL, LARGE], ids=["80x24", "160x48"])
@pytest.mark.parametrize("scene", SCENES)
def test_snapshots(snap_compare, starter, monkeypatch, scene, size):
    async def play(pilot):
        operator = Operator(pilot)
        await operator.settle()
        await operator.answer(*SCENES[scene][0])
        await operator.press(*SCENES[scene][1])
        await operator.until(lambda: scene != "browser" or operator.shows_structure)
        await operator.settle()

    monkeypatch.chdir(starter.parent)
    with Library(starter.name) as library:
        theme = "paper" if scene == "browser" else "phosphor"
        assert snap_compare(console_on(library, theme), terminal_size=size, run_before=play)


async def test_moving_along_a_run_and_sending_a_component_to_search(library):
    async with seated_at(library, LARGE) as operator:
        await operator.answer("10", "1", "example", "2", "284 178")
        await operator.press("down", "down", "plus")
        assert "m/z 284" in operator.screen and "2.300 MIN" in operator.screen
        await operator.press("f")
        await operator.answer("")
        assert "IDENTIFIED: HEXACHLOROBENZENE" in operator.transcript


async def test_each_selected_ion_is_drawn(library, monkeypatch):
    monkeypatch.chdir(FAULTS)
    async with seated_at(library, LARGE) as operator:
        await operator.answer("10", "1", "sim-two-windows.cdf")
        assert "M/Z   FROM     TO" in operator.screen and "m/z 91" in operator.screen
        await operator.press("tab", "down", "down", "down")
        assert "m/z 153" in operator.screen and "m/z 91" not in operator.screen
        await operator.press("f5")
        assert "the table" in operator.screen and "the spectra" not in operator.screen


async def test_suspects_open_in_the_browser(library):
    library.add(replace(library[KEY], names=("TWIN",)))
    async with seated_at(library, LARGE) as operator:
        await operator.answer("11", "4", "8")
        assert (
            "SUSPECTS: 2 records" in operator.screen
            and "SUSPECT: the same peaks as" in operator.screen
        )


async def test_screening_overlays_the_traces_and_a_formula_is_added_by_key(library):
    async with seated_at(library, LARGE) as operator:
        await operator.answer("10", "2", "2", "example", "", "", "3", "example sample")
        await operator.press("down")
        assert "Q: m/z 284" in operator.screen and "T: m/z 286" in operator.screen
        await operator.press("escape")
        await operator.answer("", "11", "2", "4", "235FFFCFF000", "C,Cl", "282")
        await operator.press("tab", "a", "enter")
        assert "** CALCULATED SPECTRUM **  C6Cl6" in operator.transcript
