"""What the full screen does besides the dialogue: lists, clicks, the palette and export."""

import csv
from dataclasses import replace

from textual import events

from engine.formats import read_files
from engine.key import UserKey
from tests.samples import ANTHRACENE, ETHANOL
from tests.tui.app.operator import LARGE, seated_at

KEY = UserKey.parse(ETHANOL)


async def test_typing_in_a_list_reaches_the_prompt_and_a_clicked_row_types_nothing(library):
    async with seated_at(library) as operator:
        await operator.send("7", "", "", "")
        title = operator.main_screen.gallery.border_title
        await operator.click("Dimethyl adipate")
        assert operator.main_screen.gallery.options.highlighted == 1
        assert operator.typed == "" and operator.main_screen.gallery.border_title == title
        assert "15DC7FBFB000" not in title
        await operator.pilot.press(*"trace")
        await operator.press("enter")
        assert operator.question == "ENTER USER KEY TO TRACE"


async def test_the_hits_and_the_trace_follow_the_chosen_unknown_side_by_side(library):
    async with seated_at(library, (200, 50)) as operator:
        await operator.send("7", "3", "1-3", "")
        assert "** SUMMARY **" in operator.screen
        assert (
            operator.main_screen.gallery.region.x
            > operator.main_screen.transcript.size.width - 1
            > 131
        )
        await operator.press("tab", "down")
        assert "S1: IDENTIFIED: DIMETHYL ADIPATE" in operator.screen
        await operator.press("t", "enter")
        assert "** TRACE **  15DC7FBFB000" in operator.transcript
        await operator.send("4", "")
        assert operator.main_screen.gallery.border_title == "S1: IDENTIFIED: DIMETHYL ADIPATE"


async def test_a_search_opens_on_its_hits_and_no_plot_hides_its_printout(library):
    async with seated_at(library, LARGE) as operator:
        await operator.send("7", "", "", "")
        for size in (LARGE, (188, 70)):
            await operator.pilot.resize_terminal(*size)
            await operator.settle()
            assert "*** BEST MATCH ***" in operator.screen.splitlines()[1]
            assert operator.main_screen.transcript.size.width >= 132
            assert "VERDICT" in operator.screen and "┃" in operator.screen


async def test_quitting_asks_only_once_something_was_changed(library):
    async with seated_at(library) as operator:
        await operator.send("2", ETHANOL, "6", "MINE")
        await operator.press("ctrl+q")
        assert "NOTHING IS STORED YET" in operator.screen
        await operator.press("n")
        await operator.send("7", "2", ETHANOL, "4", "4", "31 100")
        await operator.press("ctrl+q")
        assert "NOTHING IS STORED YET" in operator.screen
        await operator.press("n")
        await operator.send("<")
        await operator.pilot.press("ctrl+q")
        await operator.until(lambda: operator.app._exit)


async def test_a_letter_says_what_enter_will_do(library):
    async with seated_at(library, LARGE) as operator:
        await operator.send("7", "", "", "")
        assert "a letter, then Enter: t trace" in operator.screen
        await operator.press("tab", "t")
        assert "Press Enter to trace" in operator.screen
        await operator.press("r")
        assert "Press Enter" not in operator.screen and operator.typed == "tr"


async def test_a_structure_stands_by_its_plot_or_takes_its_place(library):
    async with seated_at(library) as operator:
        await operator.send("7", "3", "METHYLPARATHION LAB 3", "")
        assert not operator.shows_structure
        await operator.press("f7")
        assert operator.shows_structure and "263" not in operator.screen
        await operator.press("f7")
        await operator.pilot.resize_terminal(*LARGE)
        await operator.settle()
        assert operator.shows_structure and "┃" in operator.screen


async def test_menus_and_peaks_can_be_clicked(library):
    async with seated_at(library) as operator:
        await operator.click("SEARCH  ")
        assert "SEARCH FUNCTION" in operator.question
        await operator.click("OUTPUT")  # in the menu before
        assert "SEARCH FUNCTION" in operator.question
        await operator.send("3", "", "")
        await operator.click("AGAIN")  # in the repeated menu
        assert "SEARCH MODE" in operator.question
        await operator.send("<", "8", "11", "2", "4", ETHANOL, "")
        await operator.click(" 45 ")
        assert operator.typed == "45 " and "m/z 45: " in operator.screen


async def test_the_palette_and_the_quit_keys_keep_a_draft(library):
    async with seated_at(library) as operator:
        await operator.send("1", "MINE")
        await operator.pilot.press("6", "4", "ctrl+p", *"clus")
        await operator.until(
            lambda: "predict a" in operator.screen and "correct a" not in operator.screen
        )
        await operator.pilot.press("enter")
        await operator.until(lambda: "FORMULA" in operator.question)
        await operator.send("CCl4")
        assert (operator.question, operator.typed) == ("ENTER CAS NUMBER", "64")
        for key in ("ctrl+c", "ctrl+q"):
            await operator.press(key)
            assert "NOTHING IS STORED YET" in operator.screen
            await operator.press("n")
        await operator.send("!do end", "n", "u", "C2H6O", "31 100 /", "", "", "7")
        assert library[KEY.with_serial(1)].name == "MINE"
        await operator.pilot.press("ctrl+q")
        await operator.until(lambda: operator.app._exit)


async def test_a_pasted_record_is_one_answer_and_keeps_its_name(library):
    peaks = "".join(f"{mz} {mz % 97 + 1}\r\n" for mz in range(40, 208))
    async with seated_at(library) as operator:
        await operator.send("7", "1")
        before = len(operator.transcript.splitlines())
        operator.app.post_message(events.Paste(f"Name: SIMULATED\r\nNum Peaks: 168\r\n{peaks}"))
        await operator.until(lambda: "SEARCH MODE" in operator.question)
        await operator.settle()
        assert len(operator.transcript.splitlines()) - before < 12
        (unknown,) = operator.app.terminal.exports.spectra()
        assert (unknown.name, len(unknown.spectrum)) == ("SIMULATED", 168)


async def test_errors_help_the_question_and_the_footer_are_in_view(library):
    async with seated_at(library) as operator:
        await operator.send("4", "1", ETHANOL, "")
        assert "═ENTER 1 OR 2═" in operator.screen
        await operator.send("1")
        await operator.press("f4")
        await operator.send("99")
        assert "is not on the menu" in operator.screen
        await operator.press("f4")
        await operator.send("?")
        assert "2 CHANGE: correct a record" in operator.screen
        for key in ("tab", "f2"):
            await operator.press(key)
            keys = operator.app.screen.query("FooterKey")
            assert "f1 Help" in operator.screen and "f5 Export" in operator.screen
            assert max(each.region.right for each in keys) <= 81


async def test_the_export_key_writes_by_the_ending_and_asks_before_replacing(
    library, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "test-240.svg").write_text("mine")
    async with seated_at(library) as operator:
        await operator.send("7", "", "", "")
        await operator.press("f5")
        assert "test-240.html" in operator.screen
        await operator.press("down", "enter")
        assert "EXISTS" in operator.screen and (tmp_path / "test-240.svg").read_text() == "mine"
        await operator.pilot.press("enter")
        await operator.until(lambda: operator.app.screen is operator.main_screen)
        assert "<svg" in (tmp_path / "test-240.svg").read_text()
        await operator.send("!export", "", "!export hits.csv", "!export hits.doc")
    assert "NONADECANOIC ACID" in (tmp_path / "test-240.html").read_text()
    with (tmp_path / "hits.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "NONADECANOIC ACID"
    assert "its ending must ask for" in operator.transcript and not (tmp_path / "hits.doc").exists()


async def test_the_browser_tells_replicates_apart_and_acts(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fields = (("Instrument", "[b]QUAD"), ("Ionization_energy", "20 eV"))
    twin = library.add(replace(library[KEY], fields=fields))
    async with seated_at(library) as operator:
        await operator.pilot.press("f2", *"c2h6o")
        await operator.press("f3", "down")
        heading, _, second = operator.screen.splitlines()[2:5]
        assert second.index("[b]QUAD") == heading.index("INSTRUMENT")
        assert second.index(" 20 ") == heading.index(" eV ") and f"AGAINST {KEY}" in operator.screen
        await operator.press("f5")
        await operator.pilot.press(*"a.msp", "enter")
        await operator.until((tmp_path / "a.msp").exists)
        await operator.until(lambda: not operator.app.screen.is_modal)
        assert len(list(read_files([tmp_path / "a.msp"]))) == 2
        await operator.press("f8")
        await operator.send("6", "changed", "7")
        assert library[twin].comment == "changed"
        await operator.pilot.press("ctrl+u", *ANTHRACENE[:4])
        await operator.press("end", "down", "f4")
        await operator.send("")
        assert "IDENTIFIED: ANTHRACENE" in operator.screen
        await operator.press("f2", "enter")
        assert operator.main_screen.gallery.border_title == "RECORD"


async def test_keys_that_come_at_once_edit_an_exports_name_in_order(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with seated_at(library) as operator:
        await operator.answer("!show ethanol")
        await operator.press("f5")
        assert "EXPORT" in operator.screen
        for key in (*"bx", "backspace", "home", "a", "end", *".msp", "enter"):
            operator.app._driver.send_message(events.Key(key, key if len(key) == 1 else None))
        await operator.until(lambda: list(tmp_path.glob("*.msp")))
    assert [each.name for each in tmp_path.glob("*.msp")] == ["ab.msp"]
