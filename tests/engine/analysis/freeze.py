"""Adds the present code's files to `frozen`: python -m tests.engine.analysis.freeze VERSION.

Run it once for a new version of the format. A released version's files never change.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.engine.analysis.day import JOBS, lay_out
from tests.samples import MSLS, REFERENCES

FROZEN = Path(__file__).parent.absolute() / "frozen"


def freeze(version):
    with tempfile.TemporaryDirectory() as scratch:
        day = lay_out(Path(scratch, "day"))

        def msls(*arguments, typed=""):
            command = [*MSLS, "--library", "library", *arguments]
            return subprocess.check_output(command, cwd=day, input=typed.encode())

        msls("import", REFERENCES)
        msls(typed="10\n1\na.cdf\n12\nr\nn\nMY OWN NAME\n1\nq\n")
        for name, job in JOBS.items():
            saved = f"{name}-{version}.msls"
            rows = msls(*job, "--save", saved, "--format=json")
            (FROZEN / saved).with_suffix(".json").write_bytes(rows)
            shutil.copy(day / saved, FROZEN)


if __name__ == "__main__":
    freeze(sys.argv[1])
