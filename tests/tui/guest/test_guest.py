"""`msls --guest`, as a real process, since it confines itself for good."""

import ast
import io
import os
import re
import signal
import subprocess
import sys
import tarfile
import time
import traceback
import zipfile
from pathlib import Path

import pytest

import msls as api
from tests.engine.analysis.day import lay_out
from tests.samples import REFERENCES, flat
from tui.dialogue.questions import Questions
from tui.dialogue.tours import tours

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a guest is confined only on POSIX")
ROOT = Path(__file__).parents[3]
MSLS = (sys.executable, "-m", "tui")
OUTSIDE = "a guest has only the files in their own folder"
RUN, TABLE, LIST = "10|1|a.cdf", "10|6|a.cdf|", "10|2|1|targets.csv"
WAYS_TO_A_PATH = (
    *("5|{}", "7|2|{}", "8|3|{}", "!save {}", "8|5|{}", "8|7|{}", "8|10|{}", "8|11|{}"),
    *("!library|8|4|{}|<|<|!library", "!show ethanol|!export|{}", "!show ethanol|!export {}"),
    *("10|1|{}", *(f"{RUN}|{each}|{{}}" for each in (6, 8, 10, 18))),
    *(f"{RUN}|17|{each}={{}}|" for each in ("settings", "write-settings", "ladder", "blank")),
    *("10|2|1|{}", "10|2|2|{}", *(f"{LIST}|{each}|{{}}" for each in (3, 6, 8))),
    *("10|3|1|port|{}", "10|3|1|{}|heard.txt", "10|3|2|examples/jma3500-listing.txt|{}"),
    *("10|4|{}", "10|5|{}", "10|5|example|59,114,143|2|{}"),
    *("10|6|{}", "10|6|a.cdf|{}", f"{TABLE}|5|{{}}", f"{TABLE}|12|{{}}", "10|7|{}"),
    *("10|8|{}", "10|8|.|{}", "10|8|levels.csv|{}", "11|1|{}"),
)
"""The answers, from the first menu. Each is followed by enough of < to come back to it."""


def typed(ways, paths):
    return [x for way in ways for path in paths for x in (*way.format(path).split("|"), *"<<<<")]


@pytest.fixture
def folder(tmp_path):
    return lay_out(tmp_path / "guest")


@pytest.fixture
def guest(starter, folder):
    """It is given its folder as the server gives it."""

    def call(*lines, options=()):
        ran = subprocess.run(
            [*MSLS, "--guest", "--library", starter, *options],
            input="".join(f"{each}\n" for each in lines),
            env=os.environ | {"MSLS_GUEST_FOLDER": str(folder)},
            capture_output=True,
            encoding="utf-8",
        )
        assert (ran.returncode, ran.stderr) == (0, "")
        return re.sub(r"\d{4}-\d\d-\d\d at \d\d:\d\d", "", ran.stdout)

    return call


def contents(folder):
    return {each: each.is_file() and each.read_bytes() for each in folder.rglob("*")}


def test_the_walk_reaches_every_prompt_that_takes_a_path(talk, folder, monkeypatch):
    def takes_a_path(node):
        return isinstance(node, ast.Call) and (
            getattr(node.func, "attr", "") in ("ask_path", "ask_path_or_none", "ask_new_file")
            or any(x.arg == "wants_file" for x in node.keywords)
        )

    def ask(self, *arguments, **more):
        reached.update((Path(x.filename).name, x.lineno) for x in traceback.extract_stack())
        return real(self, *arguments, **more)

    reached, real = set(), Questions.ask
    monkeypatch.setattr(Questions, "ask", ask)
    monkeypatch.chdir(folder)
    (folder / "examples").symlink_to(ROOT / "fixtures")
    talk(*typed(WAYS_TO_A_PATH, ["<"]))
    prompts = {
        (file.name, node.lineno)
        for file in (ROOT / "tui/dialogue").glob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if takes_a_path(node)
    }
    assert len(prompts) > 20
    assert prompts - reached == set()


def test_no_prompt_reads_writes_or_tells_of_a_file_outside(guest, folder, tmp_path):
    """All that the guest sees is the same whether the host's files are there or not."""
    hosts = lay_out(tmp_path / "hosts")
    (hosts / "secret.csv").write_text("Name: SECRET\nNum Peaks: 1\n31 999\n")
    (folder / "link").symlink_to(hosts)
    paths = (hosts / "a.cdf", "../hosts", "link/secret.csv")
    before, lines = contents(hosts), typed(WAYS_TO_A_PATH, paths)
    seen = guest(*lines)
    assert contents(hosts) == before and "SECRET" not in seen and "WRITTEN" not in seen
    assert flat(seen).count(OUTSIDE) > 40
    hosts.rename(tmp_path / "gone")
    assert guest(*lines) == seen


def test_neither_the_library_nor_the_program_nor_an_account_can_be_named(guest, starter):
    there = (starter / "data.mdb", REFERENCES, sys.executable, "~root", "../library/../guest/a.cdf")
    seen = guest(*typed(["7|2|{}"], there), "!show ethanol", "!export ~/mine.msp")
    assert flat(seen).count("no such file or folder") == len(there)
    assert "*** ~root: no such" in seen and "WRITTEN" in seen


def test_a_path_inside_an_uploaded_file_leads_nowhere(guest, folder, tmp_path, msls, starter):
    hosts = lay_out(tmp_path / "hosts")
    msls("run", hosts / "a.cdf", "--library", starter, "--save", folder / "theirs.msls")
    (folder / "day.csv").write_text(f"file\n{hosts}/a.cdf\n../hosts/b.cdf\n")
    (folder / "method.toml").write_text(f"ladder = '{hosts}/ladder.csv'\n")
    with zipfile.ZipFile(folder / "up.zip", "w") as archive:
        archive.writestr("../hosts/new.msp", "Name: INSIDE\nNum Peaks: 1\n31 999\n")
    with tarfile.open(folder / "up.tar", "w") as archive:
        link = tarfile.TarInfo("link.csv")
        link.type, link.linkname = tarfile.SYMTYPE, str(hosts / "ladder.csv")
        archive.addfile(link, io.BytesIO())
    ways = ("10|8|day.csv|", f"{RUN}|17|settings=method.toml|", "10|7|theirs.msls|2|59")
    before, lines = contents(hosts), typed((*ways, "7|2|up.zip", "7|2|up.tar"), [""])
    seen = guest(*lines)
    assert contents(hosts) == before and "names a path outside" in seen
    hosts.rename(tmp_path / "gone")
    assert guest(*lines) == seen


def test_changes_go_to_a_scratch_library_and_never_to_the_hosts(guest, starter):
    before = (starter / "data.mdb").read_bytes()
    seen = flat(guest("!change ethanol", "8", "8", "3", "ethanol", "y", "!show ethanol"))
    assert seen.count("a guest cannot change the host's library") == 2
    assert "NOW ON THE SCRATCH LIBRARY" in seen and "DELETED" in seen
    assert "switched at the first menu" in flat(guest("3", "!library"))
    again = guest("3", "ethanol", "y", "!library", "!show ethanol").partition("HOST'S LIBRARY")[2]
    assert "C 2 H 6 O" in flat(again) and (starter / "data.mdb").read_bytes() == before


def test_a_guest_cannot_fetch_copy_or_open_a_port(guest):
    ways = ("!library|8|4|a.cdf", "8|12|a.cdf", "8|7|copy", "8|10|copy", "10|3|1|loop://|x.txt")
    seen = guest(*typed(ways, [""]))
    for work, count in (("fetch a library", 2), ("copy a library", 2), ("open a serial port", 1)):
        assert seen.count(f"*** a guest cannot {work}") == count


def test_a_new_job_is_closed_by_default(starter, folder, tmp_path):
    """Even to compiled code, where Linux has Landlock."""
    (tmp_path / "secret").write_text("secret")
    script = f"""
import ctypes, glob, lmdb, os, shutil, socket, subprocess, sys
from pathlib import Path
from engine.instrument.serial_line import receive_listings
from engine.instrument.watching import Watcher
from engine.jobs.fetching import fetch_release
from engine.library.salvaging import salvage
from tui.guest.guard import confine
from tui.guest.limits import GuestLimits
system, listener = ctypes.CDLL(None), socket.create_server(("127.0.0.1", 0))
confine(Path({str(folder)!r}), Path({str(starter)!r}), GuestLimits())
jobs = '''open("../secret")
os.stat("../secret")
os.listdir("/")
os.rename("a.cdf", "../a.cdf")
os.symlink("/", "root")
shutil.rmtree("../library")
lmdb.open("../library")
subprocess.run(["true"])
socket.socket().connect(listener.getsockname())
Watcher(Path("."))
fetch_release("a.cdf")
next(receive_listings("a.cdf"))
salvage(Path("."), Path("copy"))'''
for job in jobs.splitlines():
    try:
        eval(job)
    except Exception as error:
        print("a guest" in str(error))
print(not (glob.glob("../*") or os.access("../secret", os.R_OK)))
has_landlock = sys.platform == "linux" and system.syscall(444, None, 0, 1) > 0
print(not has_landlock or system.open(b"../secret", 0) == -1)
"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"True"] * 15


def test_every_kind_of_work_and_export_serves_a_guest(guest, folder, starter):
    exports = [f"!export out.{each}" for each in ("html", "xlsx", "msp", "msls", "toml")]
    seen = guest(
        *("7", "", "", "", "!export plot.pdf", "!suggest", "8", "8", "6", "11", "4", *"<<<"),
        *("10", "1", "a.cdf", "12", "a", "q", "9"),
        *("10", "6", "a.cdf", "b.cdf", "", *exports, "6", "10", "7", "out.msls", "6"),
        *(each for number in range(len(tours())) for each in ("9", number + 1)),
        "!save all.txt",
    )
    assert OUTSIDE not in flat(seen) and seen.count("WRITTEN TO") >= 6
    assert "** SUGGESTIONS **" in seen and "ALL SOUND" in seen
    assert seen.count("END OF THE WALK-THROUGH") == len(tours())
    written = "".join((folder / each).read_text("utf-8") for each in ("out.html", "all.txt"))
    assert api.open_analysis(folder / "out.msls").library.path == "the host's library"
    assert not any(str(each) in written for each in (starter, folder, ROOT, sys.prefix))


def test_the_host_can_switch_off_export(guest, folder):
    ways = ("8|5|x.msp", "!show ethanol|!export x.sdf|!export x.csv|!save x.txt", f"{LIST}|6|x.csv")
    seen = guest(*typed((*ways, f"{RUN}|18|x.msls|!export t.csv"), [""]), options=["--no-export"])
    assert flat(seen).count("the host allows no export") == 6
    assert not [*folder.glob("x.*")] and (folder / "t.csv").exists()


def test_a_limit_must_be_a_number(msls):
    ran = msls("--guest", "--job-seconds=nan")
    assert ran.status == 2 and "must be a number" in ran.err


def test_a_job_past_a_limit_is_stopped_and_the_session_goes_on(guest, folder):
    seen = flat(guest("10", "1", "example", "!show ethanol", options=["--job-seconds=0.01"]))
    assert "past the limit of 0.01 seconds" in seen and "C 2 H 6 O" in seen
    (folder / "large").write_bytes(bytes(1 << 20))
    assert "past its limit of 1 MB" in flat(guest("!save x.txt", options=["--disk-mb=1"]))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's memory")
def test_a_job_past_the_memory_is_stopped(guest, folder):
    with zipfile.ZipFile(folder / "large.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as it:
        it.writestr("large.json", b'[{"name": "X", "peaks": [' + b"[],[]," * 4_000_000 + b"[]]}]")
    seen = flat(guest("7", "2", "large.zip", *"<<", "!show ethanol", options=["--memory-mb=300"]))
    assert "not enough memory" in seen and "C 2 H 6 O" in seen


@pytest.mark.parametrize("end", ["idle", signal.SIGHUP if os.name == "posix" else None])
def test_nothing_is_left_however_a_session_ends(starter, tmp_path, end):
    (temporary := tmp_path / "temporary").mkdir()
    with subprocess.Popen(
        [*MSLS, "--guest", "--library", starter, f"--idle-minutes={0.01 if end == 'idle' else 1}"],
        env=os.environ | {"TMPDIR": str(temporary)},
        **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
    ) as process:
        if end != "idle":
            next(each for each in process.stdout if b"SELECT FUNCTION" in each)
            assert [*temporary.iterdir()]
            time.sleep(0.05)
            process.send_signal(end)
        assert process.wait() == 1 and not [*temporary.iterdir()]
        assert (b"idle past the limit of 0.01" in process.stderr.read()) == (end == "idle")


def test_a_guest_gets_no_command(msls):
    assert msls("--guest", "export", "x.msp").status == 2
    assert msls("--no-export").status == 2
