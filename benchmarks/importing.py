"""`msls import` beside matchms merely reading the same file; and at ten times the size."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
from matchms import set_matchms_logger_level
from matchms.importing import load_from_msp

from benchmarks.common import MSLS, data_file, enlarged, entries, seconds, whole_process
from engine.formats.writing import write_spectra

LIBRARY = "massbank/library.msp.gz"


def import_once(file: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as library:
        return whole_process(*MSLS, "import", file, "--library", library)


def main() -> None:
    set_matchms_logger_level("ERROR")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.msp"), Path(folder, "large.msp")
        small.write_bytes(gzip.decompress(data_file(LIBRARY).read_bytes()))
        turns = [
            (import_once(small), seconds(lambda: list(load_from_msp(str(small))))) for _ in range(3)
        ]
        (ours, memory), theirs = min(each[0] for each in turns), min(each[1] for each in turns)
        print(f"msls import, whole process: {ours:.2f} s, {memory:.0f} MB")
        print(f"matchms load_from_msp alone: {theirs:.2f} s; ratio {ours / theirs:.2f}")

        real = entries(LIBRARY)
        write_spectra(enlarged(real, 10 * len(real)), large)
        # In turns again, since a machine's speed drifts.
        turns = [(import_once(large), [import_once(small)[0] for _ in range(4)]) for _ in range(2)]
        time, more = np.mean([each[0] for each in turns], axis=0)
        ours = np.mean([each[1] for each in turns])
        print(
            f"ten times the records, {large.stat().st_size / small.stat().st_size:.1f} times the "
            f"bytes: {time / ours:.1f} times the time, {more / memory:.1f} times the memory"
        )


if __name__ == "__main__":
    main()
