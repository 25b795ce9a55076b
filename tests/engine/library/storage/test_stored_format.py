import json
import shutil
from contextlib import contextmanager
from pathlib import Path

import lmdb
import pytest

from tests.samples import BATCH, ETHANOL, REFERENCES

RELEASED = Path(__file__).with_name("libraries")
KEY = bytes.fromhex(ETHANOL)


@contextmanager
def raw(path, table):
    with (
        lmdb.open(str(path), max_dbs=20) as env,
        env.begin(db=env.open_db(table), write=True) as txn,
    ):
        yield txn


@pytest.mark.parametrize("version", [each.name for each in RELEASED.iterdir()])
def test_a_library_of_each_released_format_opens_whole(msls, talk, tmp_path, version):
    old = shutil.copytree(RELEASED / version, tmp_path / "old")
    expected = json.loads((old / "records.json").read_text())
    found = msls("show", "--library", old, "--format=json").json
    for record, wanted in zip(found, expected, strict=True):
        wanted["inchikey"] = wanted["inchikey"] or record["inchikey"]  # a missing one is derived
    assert [
        {name: record[name] for name in wanted}
        for record, wanted in zip(found, expected, strict=True)
    ] == expected
    assert "ALL SOUND" in msls("check", "--library", old).out
    assert "IDENTIFIED: DIMETHYL ADIPATE" in msls("search", BATCH, "--library", old).out
    typed = "8\n2\n1\nY\n1\nNEW\nU\nC3H4\n40 1000 /\n\n\n7\n"
    out = msls("--library", old, typed=typed).out
    assert "RESTORED. USER KEY : 051EFFE7F001" in out and "STORED. USER KEY : 051EFFE7F002" in out


def test_a_newer_format_is_refused(msls, starter):
    with raw(starter, b"meta") as txn:
        txn.put(b"format", b"99")
    for command in (["show"], ["import", BATCH]):
        ran = msls(*command, "--library", starter)
        assert (ran.status, "format version 99" in ran.err) == (1, True)


def test_a_foreign_data_file_is_refused_and_left_alone(msls, tmp_path, file_of):
    with raw(tmp_path / "theirs", b"pictures") as txn:
        txn.put(b"a", b"b")
    for path in (tmp_path / "theirs", file_of(b"some other file " * 2000, "other/data.mdb").parent):
        before = (path / "data.mdb").read_bytes()
        ran = msls("import", REFERENCES, "--library", path)
        assert (ran.status, "is not an msls library" in ran.err) == (1, True)
        assert (path / "data.mdb").read_bytes() == before


@pytest.mark.parametrize(
    ("table", "key", "value", "said"),
    [
        (b"stored", KEY, b"\x1f\0\x01\0", "stored peaks"),
        (b"unit", KEY, None, "unit peaks"),
        (b"serials", KEY, None, "serial could be given out again"),
        (b"index", b"ions/" + bytes(6), bytes(170), "ions column is wrong"),
        (b"index", b"sketch/" + bytes(6), None, "sketch column has 0 rows"),
    ],
)
def test_check_finds_stale_derived_data_and_rebuilds_it(msls, starter, table, key, value, said):
    before = msls("search", REFERENCES, "--library", starter).out
    with raw(starter, table) as txn:
        txn.put(key, value) if value else txn.delete(key)
    ran = msls("check", "--library", starter)
    assert (ran.status, said in ran.out) == (1, True)
    assert msls("search", REFERENCES, "--library", starter).status in (0, 1)
    assert (
        msls("check", "--rebuild", "--library", starter).status
        == msls("check", "--library", starter).status
        == 0
    )
    assert msls("search", REFERENCES, "--library", starter).out == before


def test_an_unreadable_record_is_named_and_set_aside(msls, talk, starter):
    with raw(starter, b"names") as txn:
        txn.put(KEY, b"{broken")
    assert f"record {ETHANOL} cannot be read" in msls("show", "--library", starter).err
    assert f"record {ETHANOL}: its name data" in talk("8", "check", "y")
    assert msls("check", "--library", starter, "--format=json").json[0] == {
        "records": 16,
        "sound": True,
        "rebuilt": False,
        "faults": [],
    }
    with raw(starter, b"meta") as txn:
        assert txn.get(f"damaged/{ETHANOL}/names".encode())[:-4] == b"{broken"


def test_a_backup_opens_and_never_overwrites(msls, talk, starter, tmp_path):
    assert "17 RECORDS COPIED" in talk("8", "backup", tmp_path / "copy")
    assert (
        msls("export", "--library", tmp_path / "copy").out
        == msls("export", "--library", starter).out
    )
    ran = msls("backup", tmp_path / "copy", "--library", starter)
    assert (ran.status, "there already" in ran.err) == (1, True)
