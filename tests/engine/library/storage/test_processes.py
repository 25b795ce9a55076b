"""Real processes: killed, racing one another, and short of disk."""

import os
import random
import re
import subprocess
import time
from contextlib import ExitStack

import pytest

from engine import Library, write_spectra
from engine.library.checking import check
from tests.children import PIPES, started
from tests.samples import BATCH, ETHANOL, MSLS, simulated

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals and resource limits")


def many(path, count, tag="", peaks=100):
    dice = random.Random(count)
    spectra = ({mz: dice.randint(1, 999) for mz in range(30, 30 + peaks)} for _ in range(count))
    write_spectra(
        (
            simulated(each, f"C{20 + n % 30}H40", f"SIMULATED {tag}{n}")
            for n, each in enumerate(spectra)
        ),
        path,
    )
    return path


def sound_names(path):
    with Library(path) as library:
        assert check(library).is_sound
        return [record.name for record in library]


def entering(name):
    return f"1\n{name}\nU\nC2H6O\n31 1000 45 500 /\n\n\n7\n"


def test_an_import_killed_at_any_moment_is_whole_or_absent(starter, tmp_path):
    dice, size = random.Random(0), 17
    for turn in range(6):
        file, before = (
            many(tmp_path / "many.msp", 1500, f"{turn}."),
            (starter / "data.mdb").stat().st_size,
        )
        with started([*MSLS, "import", file, "--library", starter], **PIPES) as writer:
            # Every other turn waits until pages are reaching the disk, which is the commit itself.
            while (
                turn % 2
                and writer.poll() is None
                and (starter / "data.mdb").stat().st_size == before
            ):
                pass
            time.sleep(dice.uniform(0, 0.004 if turn % 2 else 1.5))
            writer.kill()
        size, was = len(sound_names(starter)), size
        assert size in (was, was + 1500)


def test_a_console_killed_among_its_edits_has_stored_all_that_it_announced(starter):
    dice = random.Random(0)
    for turn in range(6):
        had = sound_names(starter).count("NEW")
        with Library(starter) as library:
            serial = 1 + len(library.history()) + had
        # Each round enters two records and deletes the first of them.
        script = "".join(
            entering("NEW") * 2 + f"3\n{ETHANOL[:9]}{serial + 2 * n:03X}\nY\n" for n in range(150)
        )
        with started([*MSLS, "--library", starter], **PIPES) as console:
            console.stdin.write(script)
            console.stdin.flush()
            out = ""
            while "DELETED" not in out:
                out += (line := console.stdout.readline())
                assert line, out
            time.sleep(dice.uniform(0, 0.05))
            console.kill()
            out += console.stdout.read()
        announced = out.count("STORED. USER KEY") - out.count("DELETED. USER KEY")
        assert abs(sound_names(starter).count("NEW") - had - announced) <= 1, turn


@pytest.fixture
def children():
    with ExitStack() as stack:
        yield stack


def test_two_consoles_write_while_the_map_grows_and_others_search_and_back_up(
    starter, tmp_path, children
):
    def start(*arguments, script=""):
        (typed := tmp_path / f"{len(running)}.txt").write_text(script)
        with typed.open() as stdin, typed.with_suffix(".out").open("w") as stdout:
            running.append(
                children.enter_context(
                    started(
                        [*MSLS, "--library", starter, *arguments],
                        stdin=stdin,
                        stdout=stdout,
                        stderr=subprocess.STDOUT,
                    )
                )
            )

    running = []
    files = [many(tmp_path / f"{who}.msp", 700, who, peaks=500) for who in "AB"]
    for who, file in zip("AB", files, strict=True):
        edits = [entering(f"{who}{n}") for n in range(60)]
        start(script="".join([*edits[:30], f"5\n{file}\n", *edits[30:]]))
    start(script="7\n" + "3\n2\n1\n" * 250)
    while running[0].poll() is None:
        copy = tmp_path / f"copy{time.monotonic_ns()}"
        assert (
            subprocess.run([*MSLS, "backup", copy, "--library", starter], **PIPES).returncode == 0
        )
        assert len(sound_names(copy)) >= 17
    assert [each.wait() for each in running] == [0, 0, 0]

    outs = [(tmp_path / f"{n}.out").read_text() for n in range(3)]
    keys = re.findall(r"STORED\. USER KEY : (\w+)", outs[0] + outs[1])
    assert (len(set(keys)), len(sound_names(starter))) == (120, 17 + 120 + 1400)
    assert outs[2].count("IDENTIFIED: DIMETHYL ADIPATE") == 250
    assert (starter / "data.mdb").stat().st_size > 16 << 20


def limited(limit, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, limit), (size, size))


def test_a_full_disk_gets_a_message_and_changes_nothing(starter, tmp_path):
    command = [*MSLS, "import", many(tmp_path / "many.msp", 500), "--library", starter]
    ran = subprocess.run(command, preexec_fn=limited("RLIMIT_FSIZE", 400_000), **PIPES)
    assert (ran.returncode, "is the disk full?" in ran.stderr, len(sound_names(starter))) == (
        1,
        True,
        17,
    )


def without_the_right_to_override_permissions():
    if os.geteuid() == 0:
        import ctypes

        ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)  # PR_CAPBSET_DROP, CAP_DAC_OVERRIDE


def test_a_read_only_folder_can_be_searched_but_not_written(starter):
    for path in (*starter.iterdir(), starter):
        path.chmod(0o555)
    searching, importing = (
        subprocess.run(
            [*MSLS, job, BATCH, "--library", starter],
            preexec_fn=without_the_right_to_override_permissions,
            **PIPES,
        )
        for job in ("search", "import")
    )
    assert (searching.returncode, "DIMETHYL ADIPATE" in searching.stdout) == (0, True)
    assert (importing.returncode, f"{starter}: permission denied" in importing.stderr) == (1, True)


@pytest.mark.parametrize(
    ("keep", "message"),
    [(0, "is empty"), (100, "not an msls library"), (8192, "cut off"), (0.7, "cut off")],
)
def test_a_cut_off_data_file_gets_a_message_and_not_a_crash(starter, keep, message):
    data = starter / "data.mdb"
    os.truncate(data, keep if keep != 0.7 else int(keep * data.stat().st_size))
    ran = subprocess.run([*MSLS, "show", "--library", starter], **PIPES)
    assert (ran.returncode, message in ran.stderr) == (1, True)
