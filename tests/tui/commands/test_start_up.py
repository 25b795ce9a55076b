"""How the program starts: what it leaves unimported, and what it tells NumPy first."""

import json
import os
import subprocess
import sys

import pytest

from tests.samples import BATCH, MSLS

UNNEEDED = {
    *("xml", "tarfile", "zipfile", "rdkit", "scipy"),
    *("engine.chemistry.facts", "engine.library.writer", "engine.formats.jcamp"),
}
SCRIPT = """
import sys
before = set(sys.modules)
from tui.commands.root import run
print(run(sys.argv[1:]), *sys.modules.keys() - before)
"""
THREADS_SCRIPT = """
import os, sys
def watch(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print("threads", os.getenv("OMP_NUM_THREADS"), os.getenv("OPENBLAS_NUM_THREADS"))
sys.addaudithook(watch)
from tui.commands import main
main()
"""


def test_a_search_imports_neither_other_readers_nor_what_writes(starter, file_of):
    file = file_of("Name: SIMULATED\nNum Peaks: 2\n31 999\n45 500\n")
    command = [sys.executable, "-c", SCRIPT, "search", file, "--library", starter]
    status, *imported = subprocess.check_output(command).splitlines()[-1].decode().split()
    assert (status, UNNEEDED & set(imported)) == ("0", set())
    assert "engine.formats.msp" in imported


@pytest.mark.parametrize(
    ("own", "expected"), [({}, "threads 1 1"), ({"OMP_NUM_THREADS": "3"}, "threads 3 None")]
)
def test_numpy_starts_with_one_thread_unless_the_user_says_otherwise(
    starter, file_of, own, expected
):
    file = file_of("Name: SIMULATED\nNum Peaks: 2\n31 999\n45 500\n")
    unset = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    command = [sys.executable, "-c", THREADS_SCRIPT, "search", file, "--library", starter]
    assert subprocess.check_output(command, env=unset | own).splitlines()[0].decode() == expected


@pytest.mark.skipif(os.name != "posix", reason="written for POSIX")
def test_the_command_runs_as_a_process_of_its_own(starter):
    ran = subprocess.run(
        [*MSLS, "search", "-", "--format=json", "--library", starter],
        input=BATCH.read_text(),
        capture_output=True,
        text=True,
    )
    assert json.loads(ran.stdout)[1]["best"][0]["name"] == "DIMETHYL ADIPATE"
