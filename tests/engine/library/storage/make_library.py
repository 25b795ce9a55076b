"""Makes the sample library of the present format.

    python -m tests.engine.library.storage.make_library

It is the format 1 sample after an upgrade, so it has the same records and history.
"""

import shutil
import tempfile
from pathlib import Path

from engine.library.storage.layout import FORMAT_VERSION
from engine.library.store import Library

SAMPLES = Path(__file__).with_name("libraries")


def main():
    target = SAMPLES / f"format-{FORMAT_VERSION}"
    shutil.rmtree(target, ignore_errors=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Library(shutil.copytree(SAMPLES / "format-1", Path(folder, "old"))) as library,
    ):
        library.backup(target)
    shutil.copy(SAMPLES / "format-1/records.json", target)


if __name__ == "__main__":
    main()
