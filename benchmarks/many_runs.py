"""The memory that a day of ten runs takes, and one of a hundred. They are copies of a real run."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.common import MSLS, data_file, entries, library_of, whole_process

RUN = "runs/chem153-standard-1.cdf"


def main() -> None:
    references = entries("massbank/library.msp.gz")
    with library_of(references) as library, tempfile.TemporaryDirectory() as name:
        folder, common = Path(name), ("--library", library.path, "-j1")
        for number in range(100):
            shutil.copyfile(data_file(RUN), folder / f"{number}.cdf")
        targets, sheet = folder / "targets.csv", folder / "day.csv"
        whole_process(*MSLS, "screen", data_file(RUN), "--write-targets", targets, *common)
        for job in (("screen", "--targets", targets), ("run", "--by-samples")):
            for count in (10, 100):
                sheet.write_text("file\n" + "".join(f"{n}.cdf\n" for n in range(count)))
                seconds, memory = whole_process(*MSLS, *job, "--samples", sheet, *common)
                print(f"{job[0]}, {count} runs: {memory:.0f} MB, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    main()
