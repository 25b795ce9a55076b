"""`msls fetch --from` of a simulated release, with the real one's numbers of EI and other records.

The records are those of the sample release over and over, under new accessions. An argument names
the checkout of another release of msls, to be timed too.
"""

import io
import re
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from benchmarks.common import MSLS, data_file, seconds

EI, OTHERS = 13_342, 110_000


def write_release(path: Path) -> None:
    with tarfile.open(data_file("massbank/release-sample.tar.gz")) as sample:
        texts = [sample.extractfile(each).read() for each in sample if each.name.endswith(".txt")]
    ei = [each for each in texts if re.search(rb"INSTRUMENT_TYPE: (GC-)?EI-", each)]
    others = [each for each in texts if each not in ei]
    with tarfile.open(path, "w:gz", compresslevel=1) as release:
        for number, text in enumerate([*islice(cycle(ei), EI), *islice(cycle(others), OTHERS)]):
            accession = f"MSBNK-SIMULATED-{number:06}"
            data = re.sub(rb"ACCESSION: \S+", f"ACCESSION: {accession}".encode(), text, count=1)
            member = tarfile.TarInfo(f"MassBank-data-2025.05.1/SIMULATED/{accession}.txt")
            member.size = len(data)
            release.addfile(member, io.BytesIO(data))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_release(release := Path(folder, "release.tar.gz"))
        for number, checkout in enumerate([".", *sys.argv[1:]]):
            command = [*MSLS, "fetch", "--from", release, "--library", Path(folder, str(number))]
            fetch = partial(subprocess.run, command, cwd=checkout, capture_output=True, check=True)
            print(f"{checkout}: {seconds(fetch):.1f} s", flush=True)
