"""Input that is too large, or that tries to be more than text."""

import csv
import gzip
import io
import os
import subprocess
import sys
import tarfile
import zipfile

import pytest

from tests.engine.library.storage.test_processes import limited
from tests.samples import MSLS, simulated
from tests.tui.app.operator import LARGE, seated_at

MB = 1 << 20


def endless(start, block, megabytes):
    """Gzip members joined, which unpack to that size from a small file."""
    return gzip.compress(start) + gzip.compress(block * (16 * MB // len(block))) * (megabytes // 16)


def tar_of(name, size=0):
    info = tarfile.TarInfo(name)
    info.size = size
    return gzip.compress(info.tobuf(tarfile.GNU_FORMAT) + bytes(2048))


def zip_of(name):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr(name, "Name: A\n31 1\n")
    return packed.getvalue()


def nested(content, depth):
    return nested(gzip.compress(content), depth - 1) if depth else content


CASES = {
    "peaks": (lambda: b"Name: A\n" + b"31 1\n" * 100_001, "limit of 100,000"),
    "peaks without end": (lambda: endless(b"Name: A\n", b"31 1;32 1;\n", 800), "limit of 100,000"),
    "table without end": (lambda: endless(b"mz,intensity\n", b"31,1\n", 800), "limit of 100,000"),
    "repeat count": (
        lambda: b"##TITLE=A\n##XYDATA=(X++(Y..Y))\n1As99999999999\n##END=\n",
        "limit of 100,000",
    ),
    "m/z": (lambda: b"Name: A\n10001 1\n", "limit of 10,000"),
    "line": (lambda: endless(b"Name: ", b"x", 800), "1 MB a line"),
    "unpacked size": (lambda: endless(b"", b"Name: A\n31 1\n\n", 4200), "limit of 4 GB"),
    "size in an archive": (lambda: tar_of("large.msp", 5 << 30), "limit of 4 GB"),
    "archives in archives": (lambda: nested(b"Name: A\n31 1\n", 9), "deep"),
    "tar path": (lambda: tar_of("../outside.msp"), "outside its folder"),
    "zip path": (lambda: zip_of("C:\\outside.msp"), "outside its folder"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused_under_a_cap_on_memory(case, file_of, tmp_path):
    make, message = CASES[case]
    ran = subprocess.run(
        [*MSLS, "import", file_of(make()), "--library", tmp_path / "new"],
        preexec_fn=limited("RLIMIT_AS", 600 * MB),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert (ran.returncode, (tmp_path / "new").exists()) == (1, False)
    assert message in ran.stderr


@pytest.mark.parametrize("where", ["engine.library.bulk", "engine.library.writer"])
def test_the_limit_on_records(msls, starter, file_of, monkeypatch, where):
    monkeypatch.setattr(f"{where}.MAX_RECORDS", 20)
    ran = msls(
        "import", file_of("".join(f"Name: {n}\n31 1\n\n" for n in range(21))), "--library", starter
    )
    assert (ran.status, "limit of 20 records" in ran.err) == (1, True)
    assert len(msls("show", "--library", starter, "--format=json").json) == 17


NAME = "=cmd|[bold red]X[/] \x1b[2J\x9b0m"
SHOWN = r"=cmd|[bold red]X[/] \x1b[2J\x9b0m"


def test_a_hostile_name_stays_text_in_every_output(msls, talk, starter, file_of):
    file = file_of(
        f"Name: {NAME}\nFormula: C7H8\n91 1000\n92 600\n65 100\n39 80\n\nName: {NAME}\n31 x\n"
    )
    printed = [msls("import", file, "--library", starter).err, talk("4", "2", "cmd")]
    for command in (["show", "--name=cmd"], ["search", file], ["poisk", file]):
        printed.append(msls(*command, "--library", starter).out)
        rows = list(
            csv.reader(msls(*command, "--library", starter, "--format=csv").out.splitlines())
        )
        assert f"'{SHOWN}" in rows[1] and not any(cell.startswith("=") for cell in rows[1])
    assert all(SHOWN in text and "\x1b" not in text for text in printed)
    assert msls("show", "--name=cmd", "--library", starter, "--format=json").json[0]["name"] == NAME


async def test_a_hostile_name_stays_text_on_the_screen(library):
    library.add(simulated({91: 1000, 92: 600}, "C7H8", NAME))
    async with seated_at(library, LARGE) as operator:
        await operator.answer("7", "1", "91 1000 92 600 /", "")
        for keys in ([], ["f3"], ["escape", "f2", *"cmd"]):
            await operator.press(*keys)
            assert "[bold red]X[/]" in operator.screen and "\x1b" not in operator.screen
