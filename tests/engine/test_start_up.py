"""What a search of one spectrum must not spend its time importing."""

import subprocess
import sys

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


def test_a_search_imports_neither_other_readers_nor_what_writes(starter, file_of):
    file = file_of("Name: SIMULATED\nNum Peaks: 2\n31 999\n45 500\n")
    command = [sys.executable, "-c", SCRIPT, "search", file, "--library", starter]
    status, *imported = subprocess.check_output(command).splitlines()[-1].decode().split()
    assert (status, UNNEEDED & set(imported)) == ("0", set())
    assert "engine.formats.msp" in imported
