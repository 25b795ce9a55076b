"""A file is what its ending says, and a run is known for one."""

import gzip
import os
import stat
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from engine.errors import InputError
from engine.formats.reading import read_files, read_spectra
from engine.formats.writing import write_spectra
from engine.hints import Hint
from engine.io.output_file import whole_file
from engine.io.table_output import write_table
from tests.samples import REFERENCES


@pytest.mark.parametrize("name", ["a.xlsx", "a.XLSX.gz", "a.tsv", "a.txt", "a.msl", "a", "a.v2"])
def test_spectra_read_back(tmp_path, name):
    written = list(read_spectra(REFERENCES))
    written[0] = replace(written[0], names=("=1+1",))
    write_spectra(written, tmp_path / name)
    assert list(read_spectra(tmp_path / name)) == written


@pytest.mark.parametrize(
    "arguments",
    [
        ["a.pdf"],
        ["a.svg"],
        ["a.mol"],
        ["a.xls"],
        ["a.xlsx", "--format=msp"],
        ["a.csv", "--format=xlsx"],
    ],
)
def test_an_ending_that_would_lie_is_refused(msls, tmp_path, arguments):
    ran = msls("convert", REFERENCES, "-o", tmp_path / arguments[0], *arguments[1:])
    assert (ran.status, arguments[0] in ran.err, list(tmp_path.glob("a.*"))) == (1, True, [])


def test_tables(tmp_path):
    rows = [["=1+1", "é", 1.5, None, "#N/A"]]
    for ending in ("csv", "tsv", "xlsx"):
        write_table(rows, tmp_path / f"a.{ending}")
    assert (tmp_path / "a.csv").read_bytes() == "\ufeff'=1+1,é,1.5,,#N/A\n".encode()
    assert (tmp_path / "a.tsv").read_text("utf-8-sig") == "'=1+1\té\t1.5\t\t#N/A\n"
    cells = load_workbook(tmp_path / "a.xlsx").active[1]
    assert [each.value for each in cells] == rows[0]
    assert "".join(each.data_type for each in cells) == "ssnns"
    for name, cell in (("b.pdf", ""), ("b.xlsx", "x" * 40_000)):
        with pytest.raises(InputError, match=name):
            write_table([[cell]], tmp_path / name)
    assert not list(tmp_path.glob("b.*"))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_a_replaced_file_keeps_its_permissions(file_of, mode):
    path = file_of("old")
    path.chmod(mode)
    with whole_file(path) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) & ~mode == 0
        file.write(b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("run.cdf", b"CDF\x01\0\0\0\0"),
        ("run.cdf.gz", gzip.compress(b"CDF\x01\0\0\0\0", mtime=0)),
        ("data.ms", b"\x012\0\0"),
        ("run.D/DATA.MS", b"\x012\0\0"),
        ("folder/run.cdf", b"CDF\x01\0\0\0\0"),
        ("run.mzML", b'<?xml version="1.0"?>\n<mzML>'),
    ],
)
def test_a_run_is_known_for_one(file_of, tmp_path, name, start):
    file_of(start, name)
    file_of("1 2\n3 4\n", "run.D/report.txt")
    refusals = [each for each in read_files([tmp_path / name.split("/")[0]]) if each.refused]
    assert [each.hint for each in refusals] == [Hint.ANALYSE_RUN]


def test_only_a_workbook_is_called_one(file_of):
    [problem] = read_files([file_of(b"\x89PNG\r\n\x1a\n\0\0\0\r")])
    assert problem.refused and "workbook" not in problem.cause


@pytest.mark.parametrize("words", [("run", "--spectra"), ("screen", "--write-targets")])
def test_an_ending_is_refused_before_the_run_is_read(msls, starter, words):
    ran = msls(*words, "out.pdf", "absent.cdf", "--library", starter)
    assert "not .pdf" in ran.err
    assert "absent.cdf" not in ran.err
