"""`msls import` beside matchms merely reading the same file."""

import gzip
import tempfile
from pathlib import Path

from matchms import set_matchms_logger_level
from matchms.importing import load_from_msp

from benchmarks.common import MSLS, data_file, seconds, whole_process

LIBRARY = "massbank/library.msp.gz"


def import_once(file: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as library:
        return whole_process(*MSLS, "import", file, "--library", library)


def main() -> None:
    set_matchms_logger_level("ERROR")
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.msp")
        small.write_bytes(gzip.decompress(data_file(LIBRARY).read_bytes()))
        turns = [
            (import_once(small), seconds(lambda: list(load_from_msp(str(small))))) for _ in range(3)
        ]
        (ours, memory), theirs = min(each[0] for each in turns), min(each[1] for each in turns)
        print(f"msls import, whole process: {ours:.2f} s, {memory:.0f} MB")
        print(f"matchms load_from_msp alone: {theirs:.2f} s; ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
