import os
import stat
from contextlib import contextmanager

import pytest

_winapi = pytest.importorskip("_winapi", reason="only Windows locks an open file")
ADVICE = "another program, such as Excel, probably has it open: close it there"


@contextmanager
def held(path, others_may_read):
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(path), access, others_may_read, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_writing_names_the_file_and_the_way_out(msls, talk, starter, file_of, name):
    file = file_of("as it was", name)
    with held(file, others_may_read=True):
        ran = msls("export", "-o", file, "--library", starter)
        assert (ran.status, name in ran.err, ADVICE in ran.err) == (1, True, True)
        assert ADVICE in " ".join(talk("8", "5", file, "Y").split())
    assert file.read_text() == "as it was"


def test_reading_names_the_file_and_the_way_out(msls, starter, file_of, tmp_path):
    msls("demo", "--write-examples", tmp_path)
    file, run = file_of("31,999\n", "table.csv"), tmp_path / "simulated-run.cdf"
    with held(file, others_may_read=False):
        for command in (
            ["search"],
            ["run"],
            ["run", run, "--ladder"],
            ["screen", run, "--targets"],
        ):
            ran = msls(*command, file, "--library", starter)
            assert (ran.status, file.name in ran.err, ADVICE in ran.err) == (1, True, True), ran.err


def test_a_read_only_file_is_not_blamed_on_another_program(msls, starter, file_of):
    os.chmod(file := file_of("as it was", "transcript.txt"), stat.S_IREAD)  # noqa: PTH101
    ran = msls("--transcript", file, "--library", starter)
    assert "Excel" not in ran.err
