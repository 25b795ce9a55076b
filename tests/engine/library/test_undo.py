import random
import time
from dataclasses import replace

from engine.library.store import Library
from tests.children import python, until
from tests.engine.library.storage.test_processes import many, sound_names
from tests.samples import ETHANOL


def test_repeated_undo_goes_back_through_deletes_and_imports(msls, starter, tmp_path):
    def do(*command, typed=""):
        return msls(*command, "--library", starter, typed=typed)

    states = [do("export").out]
    for step in (
        ["import", many(tmp_path / "a.msp", 5, "a", 8)],
        ["delete", "--name", "simulated", "--yes"],
        ["import", many(tmp_path / "b.msp", 3, "b", 8)],
        ["delete", "--key", ETHANOL, "--yes"],
    ):
        assert do(*step).status == 0
        states.append(do("export").out)
    assert "NOTHING WAS CHANGED" in do("undo", typed="n\n").out
    for state in states[-2::-1]:
        assert do("undo", typed="y\n").status == 0
        assert do("export").out == state
    assert "no import, fetch or delete" in do("undo", "--yes").err
    assert "ALL SOUND" in do("check").out


def test_delete_shows_its_selection_and_needs_a_filter_and_a_yes(msls, starter):
    assert msls("delete", "--library", starter).status == 2
    ran = msls("delete", "--key", ETHANOL, "--library", starter, typed="n\n")
    assert ETHANOL in ran.err and "NOTHING WAS DELETED" in ran.out
    assert (
        msls("--read-only", "delete", "--key", ETHANOL, "--yes", "--library", starter).status == 1
    )
    assert len(sound_names(starter)) == 17


def test_undo_keeps_what_was_changed_or_restored_since(msls, starter, tmp_path):
    msls("import", many(tmp_path / "a.msp", 4, "a", 8), "--library", starter)
    with Library(starter) as library:
        renamed, moved, *rest = library.find(name="simulated")
        library.change(renamed, replace(renamed, names=("renamed",)))
        library.change(moved, replace(moved, formula="C9H20"))
        library.delete_all(rest)
        library.restore(library.history()[0])
    undo = ["undo", "--yes", "--format=json", "--library", starter]
    assert msls(*undo).json[0]["restored"] == 1
    undone = msls(*undo).json[0]
    assert (undone["removed"], undone["kept"]) == (2, 2)
    assert len(sound_names(starter)) == 19


def test_the_console_deletes_many_and_takes_it_back(talk, starter):
    before = sound_names(starter)
    assert "1 RECORD DELETED" in talk("8", "9", ETHANOL, "y")
    assert len(sound_names(starter)) == 16
    assert "1 RECORDS RESTORED" in talk("8", "8", "y")
    assert sound_names(starter) == before


def test_a_killed_undo_of_5000_records_is_whole_or_absent(msls, starter, tmp_path):
    msls("import", many(tmp_path / "many.msp", 5000, peaks=3), "--library", starter)
    data = starter / "data.mdb"
    before = data.stat().st_mtime_ns
    with python("-m", "tui", "undo", "--yes", "--library", str(starter)) as child:
        until(lambda: data.stat().st_mtime_ns != before or child.poll() is not None)
        time.sleep(random.Random(0).uniform(0, 0.002))
    with Library(starter) as library:
        assert (len(library), bool(library.last_action())) in ((5017, True), (17, False))
    msls("undo", "--yes", "--library", starter)
    assert len(sound_names(starter)) == 17
