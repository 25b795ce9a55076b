"""Where each record came from, and when. The spectra made here are simulated."""

import shutil
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from engine.formats.items import Found
from engine.library.bulk import take_in
from engine.library.store import Library
from tests.conftest import ADDED
from tests.engine.library.storage.test_stored_format import RELEASED
from tests.release.inputs import FROZEN
from tests.samples import ETHANOL, LABORATORIES, REFERENCES, simulated


def msp(name):
    return f"Name: {name}\nFormula: CH4O\nNum Peaks: 1\n31 999\n"


@pytest.fixture
def origins(msls, starter):
    def call(text, library=starter):
        found = msls("show", text, "--library", library, "--format=json").json
        return {each["name"]: each["came_from"] for each in found}

    return call


def test_each_record_has_its_own_file_and_the_time_of_its_import(
    msls, starter, file_of, tmp_path, origins
):
    file_of(msp("A"), "our standards/a.msp")
    file_of(msp("B"), "our standards/old/b.msp")
    with zipfile.ZipFile(tmp_path / "bought.zip", "w") as archive:
        archive.writestr("c.msp", msp("C"))
    files = (tmp_path / "our standards", tmp_path / "bought.zip", file_of(msp("D"), "d.msp"), "-")
    start = datetime.now(UTC).replace(microsecond=0)
    msls("import", *files, "--library", starter, typed=msp("E"))
    assert origins("import:last") == {
        "A": "our standards/a.msp",
        "B": "our standards/old/b.msp",
        "C": "bought.zip/c.msp",
        "D": "d.msp",
        "E": "standard input",
    }
    assert list(origins('from:"OUR standards" CH4O')) == ["A", "B"]
    (shown,) = msls("show", "from:d.msp", "--library", starter, "--format=json").json
    assert start <= datetime.fromisoformat(shown["added_at"]) <= datetime.now(UTC)


def test_the_printout_says_it_except_in_1986(msls, starter):
    show = ("show", "--key", ETHANOL, "--library", starter)
    assert "CAME FROM        : references.msp, on 2026-03-02 at 09:30" in msls(*show).out
    assert "CAME FROM" not in msls(*show, "--classic").out


def test_typing_scripts_runs_and_the_starters_say_so(talk, library, origins):
    talk("1", "TYPED", "U", "CH4O", "31 1000 /", "", "", "7")
    library.add(replace(library[ETHANOL], names=["COPIED"], formula="CH4O", cas=None))
    library.add(simulated({31: 2}, "CH4O", "TOLD"), came_from="Anna's notebook")
    library.add_all(simulated({31: 3}, "CH4O", "MANY"))
    peak = Found(simulated({31: 4}, "CH4O", "PEAK"), "river.cdf")
    library.store(take_in([peak]), action="storing of 1 peak")
    assert origins("mw:32") == {
        "TYPED": "typed in",
        "COPIED": "a script",
        "TOLD": "Anna's notebook",
        "MANY": "a script",
        "PEAK": "river.cdf",
    }
    with Library() as own:
        assert {each.came_from for each in own} == {"the starter library"}


def test_a_fetch_names_the_release(msls, data, starter, origins):
    msls("fetch", "--from", data / "massbank/release-sample.tar.gz", "--library", starter)
    assert set(origins("import:last").values()) == {"MassBank (release-sample.tar.gz)"}


def test_it_outlasts_every_change_and_every_copy(msls, library, starter, tmp_path):
    key = library.change(library[ETHANOL], simulated({31: 1}, "C3H8O"))
    library.change(library[key], replace(library[key], comment="again"))
    library.delete(key)
    library.undo()
    library.delete(key)
    library.restore(library.history()[0])
    assert msls("check", "--rebuild", "--library", starter).status == 0
    library.backup(tmp_path / "backup")
    msls("check", "--salvage", tmp_path / "salvage", "--library", starter)
    for folder in (starter, tmp_path / "backup", tmp_path / "salvage"):
        with Library(folder) as copy:
            assert str(key) != ETHANOL and copy[key].comment == "again"
            assert {(x.came_from, x.added_at) for x in copy} == {("references.msp", ADDED)}
            assert copy[copy.restore(copy.history()[-1])].provenance == ("references.msp", ADDED)


def test_a_spectrum_from_a_renamed_file_is_still_held(msls, starter, tmp_path, origins):
    renamed = shutil.copy(REFERENCES, tmp_path / "renamed.msp")
    assert "17 SKIPPED" in msls("import", renamed, "--library", starter).out
    assert origins("from:renamed") == {}


def test_the_last_import_follows_new_keys_and_goes_back_with_undo(msls, library, file_of):
    def last():
        return [each.name for each in library.find("import:last")]

    assert last() == []
    for name in "AB":
        msls("import", file_of(msp(name)), "--library", library.path)
    library.delete(ETHANOL)
    assert last() == ["B"]
    for formula in ("C2H6O", "C3H8O"):
        library.change(library["B"], replace(library["B"], formula=formula))
    assert last() == ["B"]
    library.undo()
    library.undo()
    assert last() == ["A"]


@pytest.mark.parametrize(
    "released", [*RELEASED.iterdir(), FROZEN / "library"], ids=lambda x: x.name
)
def test_a_released_library_says_not_recorded_and_takes_new_records(
    msls, tmp_path, origins, released
):
    old = shutil.copytree(released, tmp_path / "old")
    before = origins("", old)
    assert set(before.values()) == {None} and origins('from:"not recorded"', old) == before
    assert ": not recorded" in msls("show", "anthracene", "--depth=input", "--library", old).out
    msls("import", LABORATORIES, "--library", old)
    assert set(origins("import:last", old).values()) == {"other-laboratories.msp"}
    assert "ALL SOUND" in msls("check", "--library", old).out


def test_the_last_import_of_a_released_library_is_known_from_its_undo_steps(msls, tmp_path):
    old = ("--library", shutil.copytree(FROZEN / "library", tmp_path / "old"), "--format=json")
    before = {each["key"] for each in msls("show", *old).json}
    last = {each["key"] for each in msls("show", "import:last", *old).json}
    msls("undo", "--yes", *old)
    assert last == before - {each["key"] for each in msls("show", *old).json} != set()
