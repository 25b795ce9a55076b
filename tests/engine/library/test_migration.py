import json
import shutil

import pytest

from engine.library.store import Library
from tests.children import PATIENCE, python
from tests.engine.library.storage.test_stored_format import KEY, RELEASED, raw
from tests.samples import BATCH, ETHANOL

STOPPED_HALFWAY = """
import sys, time
from contextlib import nullcontext
from engine.library.store import Library

def stop(share):
    print("halfway", flush=True)
    time.sleep(60)

Library(sys.argv[1], stages=lambda name: nullcontext(stop))
"""


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(RELEASED / "format-1", tmp_path / "old")


def version(path):
    with raw(path, b"meta") as txn:
        return txn.get(b"format")


def test_a_killed_upgrade_leaves_format_1_and_the_next_one_finishes(msls, old):
    with python("-c", STOPPED_HALFWAY, str(old)) as child:
        assert child.stdout.readline() == "halfway\n"
        child.kill()
        child.wait(PATIENCE)
    assert "ALL SOUND" in msls("check", "--library", old).out
    assert version(old) == b"1"
    shown = msls("show", "--library", old, "--format=json").json
    expected = json.loads((old / "records.json").read_text())
    assert [each["key"] for each in shown] == [each["key"] for each in expected]
    assert version(old) == b"2"


@pytest.mark.parametrize(
    "command",
    [
        ["show", "--depth=all"],
        ["show", "--name", "ethanol"],
        ["show", "--cas", "64-17-5"],
        ["search", BATCH],
        ["poisk", BATCH],
        ["export"],
        ["stats"],
        ["evaluate", BATCH],
        ["check"],
    ],
)
def test_format_1_is_read_as_it_is(msls, old, command):
    before = (old / "data.mdb").read_bytes()
    ran = msls("--read-only", *command, "--library", old)
    assert (ran.status, bool(ran.out)) == (0, True), ran.err
    assert (old / "data.mdb").read_bytes() == before


def test_odd_records_of_the_first_release_keep_their_keys(msls, old):
    with raw(old, b"names") as txn:
        items = json.loads(txn.get(KEY)) | {"cas": "abc", "inchikey": "not one"}
        txn.put(KEY, json.dumps(items).encode())
    assert msls("show", "--key", ETHANOL, "--library", old, "--format=json").json[0]["cas"] == "abc"
    assert "ALL SOUND" in msls("check", "--library", old).out


def test_an_upgrade_names_the_damage_that_it_meets(msls, old):
    with raw(old, b"names") as txn:
        other = next(key for key, _ in txn.cursor() if key != KEY)
        txn.put(other, b'{"names":5}')
    with raw(old, b"spectra") as txn:
        txn.put(KEY, txn.get(KEY)[:-2] + b"\x8f\x40")
    checked = msls("check", "--library", old).out
    assert other.hex().upper() in checked and ETHANOL in checked
    err = msls("show", "--library", old).err
    assert f"record {other.hex().upper()}: its name data" in err
    assert f"record {ETHANOL}: its spectrum may have changed" in err
    with Library(old) as library:
        assert other.hex() not in library
