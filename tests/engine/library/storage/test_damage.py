import json
import mmap
import random
import shutil
from dataclasses import replace

import lmdb.verify
import pytest

from benchmarks.damage import FAILURES, KINDS, damaged, used_size
from engine.library.storage.page_checks import structural_faults
from engine.library.storage.pages import heads_of
from engine.library.storage.remains import remains_of
from engine.library.store import Library
from tests.children import PATIENCE, python
from tests.engine.library.storage.test_stored_format import KEY, RELEASED, raw
from tests.samples import ETHANOL, REFERENCES

PAGE = mmap.PAGESIZE


@pytest.fixture
def used(starter):
    """With a deleted and a changed record, whose old pages are still in the file."""
    with Library(starter) as library:
        first, second = library.find()[:2]
        library.delete(first)
        library.change(second, replace(second, names=("renamed",)))
    return starter


def overwrite(library, at, content):
    with (library / "data.mdb").open("r+b") as file:
        file.seek(at)
        file.write(content)


def keys_and_names(msls, library):
    shown = msls("--read-only", "show", "--library", library, "--format=json").json
    return {each["key"]: each["name"] for each in shown}


def test_no_command_crashes_and_no_change_goes_unnoticed(used):
    with python("-m", "benchmarks.damage", "5", str(used)) as child:
        out, err = child.communicate(timeout=2 * PATIENCE)
    tally = json.loads(out)
    assert [tally[each] for each in FAILURES] == [0] * len(FAILURES), err
    assert tally["found by check"]


def test_the_walk_finds_whatever_py_lmdbs_own_verifier_finds(used, tmp_path):
    content, copy, found = (used / "data.mdb").read_bytes(), tmp_path / "data.mdb", 0
    for seed in range(120):
        copy.write_bytes(damaged(content, KINDS[seed % 3], random.Random(seed)))
        try:
            theirs = lmdb.verify.verify(str(tmp_path))
        except lmdb.verify.VerifyError:
            theirs = ["unreadable"]
        found += bool(theirs)
        assert structural_faults(copy) or not theirs, seed
    assert found > 10


@pytest.mark.parametrize("head", [0, 1])
@pytest.mark.parametrize("bit", [0, 1, 2, 40])
def test_a_changed_head_page_never_hides_the_last_write(msls, used, tmp_path, head, bit):
    before, at = keys_and_names(msls, used), head * PAGE + 144 + bit // 8
    overwrite(used, at, bytes([(used / "data.mdb").read_bytes()[at] ^ 1 << bit % 8]))
    ran = msls("show", "--library", used)
    assert (ran.status, "--salvage" in ran.err) == (1, True)
    msls("check", "--salvage", tmp_path / "new", "--library", used)
    assert keys_and_names(msls, tmp_path / "new") == before


def test_no_zeroed_page_makes_a_salvage_bring_a_former_version_back_in_silence(used):
    content = (used / "data.mdb").read_bytes()
    for at in range(0, used_size(content), PAGE):
        overwrite(used, at, bytes(PAGE))
        zeroed = (used / "data.mdb").read_bytes()
        remains = remains_of(zeroed, heads_of(used / "data.mdb"))
        if remains.is_latest:
            assert (remains.counts["names"], remains.counts["history"]) == (16, 2), at
        overwrite(used, at, content[at : at + PAGE])


@pytest.mark.parametrize("version", [1, 2])
def test_salvage_without_the_first_pages_brings_no_deleted_record_back(
    msls, used, tmp_path, version
):
    old = used if version == 2 else shutil.copytree(RELEASED / "format-1", tmp_path / "old")
    before = keys_and_names(msls, old)
    with Library(old, read_only=True) as library:
        history = [each.record.key for each in library.history()]
    overwrite(old, 0, bytes(2 * PAGE))
    assert "THE DATA FILE IS DAMAGED" in msls("check", "--library", old).out
    ran = msls("check", "--salvage", tmp_path / "new", "--library", old)
    assert (ran.status, "no longer says how the library last stood" in ran.out) == (1, True)
    assert keys_and_names(msls, tmp_path / "new") == before
    assert "ALL SOUND" in msls("check", "--library", tmp_path / "new").out
    with Library(tmp_path / "new") as library:
        assert [each.record.key for each in library.history()] == history != []


def test_a_changed_record_is_named_by_check_and_salvage_and_spoils_no_backup(msls, used, tmp_path):
    before = keys_and_names(msls, used)
    with raw(used, b"names") as txn:
        txn.put(KEY, txn.get(KEY).replace(b'":["', b'":["X', 1))
    assert f"record {ETHANOL}: its name data has changed" in msls("check", "--library", used).out
    assert "is damaged" in msls("backup", tmp_path / "copy", "--library", used).err
    ran = msls("check", "--salvage", tmp_path / "new", "--library", used, "--format=json")
    assert ran.json[0]["lost"] == [{"key": ETHANOL, "name": before.pop(ETHANOL).lower()}]
    assert keys_and_names(msls, tmp_path / "new") == before
    msls("import", REFERENCES, "--library", tmp_path / "new")
    assert ETHANOL not in keys_and_names(msls, tmp_path / "new")


@pytest.mark.parametrize("table", [b"history", b"meta", b"serials", b"stored", b"index"])
def test_a_changed_value_in_any_table_is_found_and_a_rebuild_clears_it(msls, used, table):
    with raw(used, table) as txn:
        key, value = list(txn.cursor())[-1]
        txn.put(key, bytes([value[0] ^ 1]) + value[1:])
    assert msls("check", "--library", used).status == 1
    msls("check", "--rebuild", "--library", used)
    assert "16 RECORDS CHECKED: ALL SOUND" in msls("check", "--library", used).out


def test_the_console_salvages_a_sound_library_whole(msls, talk, used, tmp_path):
    assert "NOTHING IS LOST" in talk("8", "10", tmp_path / "new")
    assert keys_and_names(msls, tmp_path / "new") == keys_and_names(msls, used)
    assert "1 RECORDS RESTORED" in msls("undo", "--yes", "--library", tmp_path / "new").out
    assert "there already" in msls("check", "--salvage", tmp_path / "new", "--library", used).err


def test_check_does_not_look_facts_up_again(msls, starter, monkeypatch):
    monkeypatch.setattr("engine.library.rebuilding.facts_of", None)
    assert "ALL SOUND" in msls("check", "--library", starter).out


def test_no_run_of_sound_writes_is_taken_for_damage(tmp_path):
    dice = random.Random(0)
    with lmdb.open(str(tmp_path), map_size=1 << 28, max_dbs=2, sync=False, lib_version=0) as env:
        tables, reader = [env.open_db(name) for name in (b"a", b"b")], None
        for _ in range(80):
            with env.begin(write=True, db=(table := dice.choice(tables))) as txn:
                if dice.random() < 0.05:
                    txn.drop(table, delete=False)
                for _ in range(dice.choice((0, 1, 40, 1500))):
                    key = b"%d" % dice.randrange(2000) * dice.choice((1, 9))
                    size = dice.choice((0, 7, 300, 300, 2030, 9000))
                    txn.put(key, bytes(size)) if dice.random() < 0.5 else txn.delete(key)
            if dice.random() < 0.2:
                reader = reader.abort() if reader else env.begin()
            assert structural_faults(tmp_path / "data.mdb") == []
