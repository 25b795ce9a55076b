"""Ordering, marking, deleting and comparing in the browser."""

import re
from dataclasses import replace

import pytest

import msls as api
from engine.library.store import Library
from tests.samples import ADIPATE, ANTHRACENE, ETHANOL, LABORATORIES, entries, simulated
from tests.tui.app.operator import LARGE, SMALL, Operator, console_on, seated_at


def rows(operator):
    return re.findall(r"(?m)^([ *]) ([0-9A-F]{12}) ", operator.screen)


def listed(operator):
    return [key for _, key in rows(operator)]


def marked(operator):
    return [key for mark, key in rows(operator) if mark == "*"]


def chosen(operator):
    return operator.app.screen.records.record


async def test_keys_and_headings_order_the_list(library):
    quality = library.add(simulated({31: 1}, "C3H8O", "Poor"))
    no_formula = library.add(simulated({300: 1}, None, "zero", fields={"Electron_energy": "20"}))
    async with seated_at(library, LARGE) as operator:
        await operator.press("f2", "ctrl+o", "n")
        names = [library[key].name.casefold() for key in listed(operator)]
        assert names == sorted(names) and "NAME▲" in operator.screen
        await operator.click("NAME▲")
        assert chosen(operator).name == "zero" and "NAME▼" in operator.screen
        await operator.click("FORMULA  ")
        carbons = [library[key].key.carbons for key in listed(operator)[:-1]]
        assert carbons == sorted(carbons) and listed(operator)[-1] == str(no_formula)
        await operator.click("FORMULA▲")
        assert (chosen(operator).name, listed(operator)[-1]) == ("CHOLESTEROL", str(no_formula))
        await operator.press("ctrl+o", "q")
        assert set(listed(operator)[:2]) == {str(quality), str(no_formula)}
        await operator.press("ctrl+o", "e")
        assert chosen(operator).name == "zero"
        await operator.press("ctrl+o", "d")
        assert chosen(operator).came_from == "a script" and "ADDED▼" in operator.screen
        await operator.press("ctrl+o", "escape")
        assert "ADDED▼" in operator.screen
        await operator.press("ctrl+o")
        await operator.click("as usual")
        assert listed(operator) == sorted(listed(operator)) and "INSTRUMENT" in operator.screen


async def test_marks_outlast_a_filter_and_are_what_is_exported(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with seated_at(library) as operator:
        await operator.press("f2", "down", "down", "ctrl+t")
        keys, records = listed(operator), operator.app.screen.records
        await operator.pilot.click(records, (0, 3))
        await operator.pilot.click(records, (30, 0), control=True)
        await operator.pilot.click(records, (30, 1))
        await operator.settle()
        assert marked(operator) == [keys[0], ETHANOL, keys[3]]
        await operator.press("up", "insert")
        await operator.pilot.press(*"adipate")
        await operator.press("ctrl+a")
        assert "3 marked (2 not listed)" in operator.screen and marked(operator) == [ADIPATE]
        await operator.press("f5")
        await operator.pilot.press(*"a.msp", "enter")
        await operator.until(lambda: not operator.app.screen.is_modal)
        written = [each.name for each in entries(tmp_path / "a.msp")]
        assert written == [library[key].name for key in (ETHANOL, keys[3], ADIPATE)]
        await operator.pilot.click(offset=(0, 2))
        await operator.settle()
        assert "marked" not in operator.screen and not marked(operator)


async def test_a_delete_asks_returns_to_its_place_and_can_be_undone(library):
    async with seated_at(library) as operator:
        await operator.pilot.press("f2", *"mw:1-999")
        await operator.press("ctrl+o", "m", "ctrl+o", "m", "pagedown", "down", "down")
        await operator.press("up", "up", "up", "ctrl+t", "ctrl+t", "up")
        before, doomed = listed(operator), marked(operator)
        await operator.press("ctrl+d")
        assert operator.question == "DELETE 2 RECORDS? (Y/N)" and doomed[1] in operator.screen
        await operator.answer("n")
        assert (len(library), listed(operator), marked(operator)) == (17, before, doomed)
        await operator.click("Delete")
        await operator.answer("y")
        assert len(library) == 15 and not any(key in library for key in doomed)
        assert "FILTER : mw:1-999" in operator.screen and "MW▼" in operator.screen
        assert str(chosen(operator).key) == before[before.index(doomed[1]) + 1]
        assert "marked" not in operator.screen and "2 RECORDS DELETED" in operator.transcript
        await operator.press("ctrl+z")
        await operator.answer("y")
        assert len(library) == 17 and "17 records" in operator.screen


async def test_a_change_returns_to_the_record_under_its_new_key(library):
    async with seated_at(library) as operator:
        await operator.answer("3")
        await operator.pilot.press("f2", *"has:O")
        await operator.press("ctrl+t", "up", "f8")
        await operator.answer("3", "C20H42O", "7")
        record = chosen(operator)
        assert (record.name, record.formula) == ("ETHANOL", "C20H42O")
        assert marked(operator) == [str(record.key)] and "FILTER : has:O" in operator.screen
        await operator.press("f8", "escape", "enter")
        assert (operator.question, operator.typed) == ("ENTER USER KEY", str(record.key))


async def test_one_key_shows_the_last_import(library, tmp_path):
    api.write_spectra(entries(LABORATORIES)[:5], file := tmp_path / "[b]new.msp")
    keys = api.import_files(library, file).keys
    library.add(simulated({31: 1}), came_from="\x1b[2J")
    async with seated_at(library, LARGE) as operator:
        await operator.press("f2", "ctrl+l")
        assert listed(operator) == sorted(map(str, keys))
        assert operator.screen.count("[b]new.msp") == len(keys) + 1
        await operator.press("ctrl+l", *"from:2j")
        assert operator.screen.count(r"\x1b[2J") == 2 and "\x1b" not in operator.screen


async def test_a_comparison_gives_the_match_of_a_search(library):
    first, second = library.find("anthracene")
    library.delete(second)
    hit = api.search_spectrum(library, replace(second)).best.hits[0]
    library.undo()
    async with seated_at(library) as operator:
        await operator.pilot.press("f2", *"anthracene")
        await operator.press("f3")
        assert f"MATCH 999 REV. 999 AGAINST {first.key}" in operator.screen
        await operator.press("down")
        assert hit.match < 999 and f"MATCH {hit.match} REV. {hit.reverse} " in operator.screen
        await operator.press("f3")
        assert "MATCH" not in operator.screen


async def test_a_read_only_library_offers_no_change(starter):
    with Library(starter, read_only=True) as library:
        async with seated_at(library) as operator:
            await operator.press("f2", "ctrl+t", "ctrl+d", "ctrl+z", "f8")
            assert "1 marked" in operator.screen and "Delete" not in operator.screen


def test_plain_lines_delete_by_keys(talk, library):
    assert "no record with the key" in talk(f"!delete {ETHANOL} 05DE7FEFE009")
    assert "2 RECORDS DELETED" in talk(f"!delete {ETHANOL} {ANTHRACENE} {ETHANOL.lower()}", "y")
    assert (ETHANOL in library, len(library)) == (False, 15)


@pytest.mark.parametrize("size", [SMALL, LARGE], ids=["80x24", "160x48"])
def test_snapshots(snap_compare, starter, monkeypatch, size):
    async def play(pilot):
        operator = Operator(pilot)
        await operator.settle()
        await operator.press("f2", "ctrl+o", "n", "down", "ctrl+t", "f3", "ctrl+t", "down", "down")
        await operator.press("ctrl+t", "up", "up", "up")

    monkeypatch.chdir(starter.parent)
    with Library(starter.name) as library:
        assert snap_compare(console_on(library), terminal_size=size, run_before=play)
