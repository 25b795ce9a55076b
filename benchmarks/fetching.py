"""`msls fetch --from` of a simulated release, with the real one's numbers of EI and other records.

python -m benchmarks.fetching [CHECKOUT...]

The EI records hold the real library's compounds and peaks, since the same few compounds over and
over would be looked up only once. Their other lines, and all the other records, are those of the
sample release. An argument names the checkout of another release of msls, to be timed too.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from benchmarks.common import MSLS, compile_checkout, data_file, entries, seconds
from engine.record import Entry

EI, OTHERS = 13_342, 110_000
_IS_EI = re.compile(r"INSTRUMENT_TYPE: (GC-)?EI-")
_OF_THE_COMPOUND = re.compile(
    r"^(CH\$(NAME|FORMULA|SMILES|IUPAC|LINK: (CAS|INCHIKEY))|MS\$FOCUSED_ION: DERIVATIVE).*\n", re.M
)


def _contributor(accession: str) -> str:
    return accession.split("-")[1]


def _ei_record(entry: Entry, model: str) -> str:
    """The `model` record, with this entry's compound and peaks in place of its own."""
    parent = entry.field("Parent_formula")
    items = [
        *(("CH$NAME:", name) for name in entry.names),
        ("CH$FORMULA:", parent or entry.formula),
        ("CH$SMILES:", entry.field("SMILES")),
        ("CH$LINK: CAS", entry.cas),
        ("CH$LINK: INCHIKEY", entry.inchikey),
        ("MS$FOCUSED_ION: DERIVATIVE_FORM", parent and entry.formula),
        ("MS$FOCUSED_ION: DERIVATIVE_TYPE", entry.field("Derivative_type")),
        ("PK$NUM_PEAK:", len(entry.spectrum)),
        ("PK$PEAK:", "m/z int. rel.int."),
    ]
    scale = 999 / entry.spectrum.intensity.max()
    lines = [f"{tag} {value}" for tag, value in items if value]
    lines += [f"  {mz:g} {height:.9g} {height * scale:.0f}" for mz, height in entry.spectrum.peaks]
    return _OF_THE_COMPOUND.sub("", model.partition("PK$NUM_PEAK")[0]) + "\n".join([*lines, "//\n"])


def _records(share: float) -> Iterator[str]:
    with tarfile.open(data_file("massbank/release-sample.tar.gz")) as sample:
        files = [sample.extractfile(each) for each in sample if each.name.endswith(".txt")]
        texts = [each.read().decode() for each in files]
    models = {_contributor(each): each for each in texts if _IS_EI.search(each)}
    for entry in islice(cycle(entries("massbank/library.msp.gz")), int(EI * share)):
        yield _ei_record(entry, models[_contributor(entry.source_id)])
    yield from islice(cycle(each for each in texts if not _IS_EI.search(each)), int(OTHERS * share))


def write_release(path: Path, share: float = 1) -> None:
    """As GitHub's `git archive` packs it: one pax header for the commit, then plain tar headers."""
    with tarfile.open(path, "w:gz", compresslevel=6, pax_headers={"comment": "0" * 40}) as release:
        for number, text in enumerate(_records(share)):
            accession = f"MSBNK-SIMULATED-{number:06}"
            data = re.sub(r"ACCESSION: \S+", f"ACCESSION: {accession}", text, count=1).encode()
            member = tarfile.TarInfo(f"MassBank-data-2025.05.1/SIMULATED/{accession}.txt")
            member.size = len(data)
            release.addfile(member, io.BytesIO(data))


def _childrens_seconds() -> float:
    return os.times().children_user + os.times().children_system


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_release(release := Path(folder, "release.tar.gz"))
        for number, checkout in enumerate([".", *sys.argv[1:]]):
            compile_checkout(Path(checkout))
            command = [*MSLS, "fetch", "--from", release, "--library", Path(folder, str(number))]
            fetch = partial(subprocess.run, command, cwd=checkout, capture_output=True, check=True)
            before, elapsed = _childrens_seconds(), seconds(fetch)
            used = _childrens_seconds() - before
            print(f"{checkout}: {elapsed:.1f} s; {used:.1f} s of processor time", flush=True)
