"""Nothing that msls reads or writes may touch the lock file of a library that it has open."""

import os
import shutil
import subprocess
import sys
from contextlib import nullcontext
from functools import partial
from subprocess import PIPE
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import pytest

import msls as package
from engine.jobs import import_files
from msls import InputError, Library, MslsWarning
from tests.children import PATIENCE
from tests.runs import run_of, write_andi
from tests.samples import BATCH, simulated

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows' locks outlast a close")

# As LMDB does on opening: whoever gets this lock believes that it is alone.
IS_ALONE = """
import fcntl, sys
try:
    fcntl.lockf(open(sys.argv[1], "r+b"), fcntl.LOCK_EX | fcntl.LOCK_NB, 1)
except OSError:
    sys.exit(3)
"""
ADDING = """
import sys, msls
with msls.Library(sys.argv[1]) as library:
    print(library.add(msls.Entry(spectrum={40: 999}, names="THEIRS")))
"""


def holds_its_lock(library):
    command = [sys.executable, "-S", "-c", IS_ALONE, library / "lock.mdb"]
    return subprocess.run(command, timeout=PATIENCE).returncode == 3


@pytest.fixture
def bench(starter, tmp_path, monkeypatch):
    """A folder with the library, links to it, spectra and a run."""
    shutil.copy(BATCH, tmp_path)
    write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 0.4, 1e5)))
    (tmp_path / "targets.csv").write_text("name,rt\nanthracene,0.4\n")
    (tmp_path / "soft.msp").symlink_to(starter / "lock.mdb")
    (tmp_path / "hard.msp").hardlink_to(starter / "lock.mdb")
    (tmp_path / "folder").symlink_to(starter)
    (tmp_path / "run.d").mkdir()
    (tmp_path / "run.d/data.ms").symlink_to(starter / "lock.mdb")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_check_below_can_fail(library):
    assert holds_its_lock(library.path)
    (library.path / "lock.mdb").read_bytes()
    assert not holds_its_lock(library.path)


COMMANDS = """
import {}
search {}
run {}
run run.cdf --ladder {}
run run.cdf --blank {}
run run.cdf -o {}
run run.cdf --settings {}
open {} --format json
screen run.cdf --targets targets.csv --calibration {}
screen run.cdf --targets {}
screen run.cdf --write-targets {}
export -o {}
plot {} -o figure.svg
poisk {}
watch {} --once --settle 0.01
watch . --once --settle 0.01 --ledger {}
listen {}
listen nowhere --save {}
--transcript {}
backup {}
check --salvage {}
"""


@pytest.mark.parametrize("command", COMMANDS.strip().splitlines())
def test_no_command_drops_the_lock(msls, library, bench, command):
    for name in (".", "library", "folder", "library/lock.mdb", "soft.msp", "hard.msp", "run.d"):
        ran = msls(*command.format(name).split(), "--library", library.path)
        assert ran.status != 2, ran.err
    assert holds_its_lock(library.path)
    assert (bench / "hard.msp").samefile(library.path / "lock.mdb")


@pytest.mark.parametrize(
    "command",
    [
        "run run.cdf --save link.msls",
        "run run.cdf --write-settings link.toml",
        "run run.cdf --report link.html",
        "screen run.cdf --write-targets link.csv",
    ],
)
def test_no_look_at_a_file_to_be_replaced_drops_the_lock(msls, library, bench, command):
    link = bench / command.split()[-1]
    link.symlink_to(library.path / "lock.mdb")
    ran = msls(*command.split(), "--library", library.path)
    assert holds_its_lock(library.path)
    assert ran.status == 1 and "a library's own files" in ran.err
    assert list(bench.glob("link.*")) == [link]


@pytest.mark.parametrize("name", [".", "library/lock.mdb", "hard.msp"])
def test_no_name_typed_in_the_console_drops_the_lock(talk, library, bench, name):
    talk("5", name, "n")
    talk(f"!save {name}", "y")
    assert holds_its_lock(library.path)
    assert (bench / "hard.msp").samefile(library.path / "lock.mdb")


def test_a_librarys_folder_is_never_read_as_spectra(msls, library, tmp_path):
    shutil.copy(BATCH, library.path)
    library.backup(tmp_path / "backup")
    shutil.copy(BATCH, tmp_path)
    ran = msls("convert", tmp_path, "--format", "json")
    assert len(ran.json) == 2
    for folder in (library.path, tmp_path / "backup"):
        assert f"{folder}: passed over: it is a library's folder" in ran.err
        with pytest.raises(InputError, match="belongs to an msls library"):
            next(package.read_spectra(folder))
    assert len(list(package.read_spectra(library.path / BATCH.name))) == 2


def test_every_acknowledged_record_is_there_after_loading_the_librarys_surroundings(
    library, tmp_path
):
    entries = [simulated({50: 999, 60 + n: 100}, name="OURS") for n in range(200)]
    package.write_spectra(entries, tmp_path / "ours.msp")
    others = []

    def let_another_write(stage, share):
        if stage != "Reading" and not others:
            command = [sys.executable, "-c", ADDING, library.path]
            others.append(subprocess.Popen(command, stdout=PIPE, stderr=PIPE, text=True))
            others[0].stderr.readline()  # until it says that it waits, or ends

    summary = import_files(
        library, [tmp_path], stages=lambda name: nullcontext(partial(let_another_write, name))
    )
    theirs = others[0].communicate(timeout=PATIENCE)[0].strip()
    with Library(library.path) as again:
        assert [again[key].name for key in (*summary.keys, theirs)] == ["OURS"] * 200 + ["THEIRS"]


@pytest.mark.skipif(sys.platform != "linux", reason="takes /dev/shm for a disk of its own")
@pytest.mark.parametrize(("system", "warns"), [("nfs4", 1), ("fuse.sshfs", 1), ("xfs", 0)])
def test_a_network_disk_is_warned_of(system, warns, monkeypatch, recwarn):

    with TemporaryDirectory(dir="/dev/shm") as disk:
        mounts = [("/", "ext4"), (disk, "autofs"), (disk, system), (f"{disk}/lib", "cifs")]
        listed = [SimpleNamespace(mountpoint=at, fstype=kind) for at, kind in mounts]
        monkeypatch.setattr("psutil.disk_partitions", lambda all: listed)
        Library(f"{disk}/library", create=True).close()
    said = [str(each.message) for each in recwarn if each.category is MslsWarning]
    assert ["network disk" in each for each in said] == ([True] if warns else [])
