"""As after `| head`: the reader of the output is gone before msls has printed anything."""

import os
import shutil
import subprocess

import pytest

from tests.children import PATIENCE, PIPES, started
from tests.samples import BATCH, MSLS, REFERENCES


@pytest.fixture
def unread(starter, tmp_path):
    def call(*arguments, typed="", errors_too=False):
        reader, writer = os.pipe()
        os.close(reader)
        with started(
            [*MSLS, "--library", starter, *arguments],
            stdin=subprocess.PIPE,
            stdout=writer,
            stderr=writer if errors_too else subprocess.PIPE,
            cwd=tmp_path,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},  # so that the first line is enough
            text=True,
        ) as child:
            os.close(writer)
            errors = child.communicate(typed, timeout=PATIENCE)[1]
        return child.returncode, errors

    return call


@pytest.fixture
def example(msls, tmp_path):
    msls("demo", "--write-examples", tmp_path)
    return tmp_path / "simulated-run.cdf"


@pytest.mark.parametrize("arguments", [["export"], ["search", BATCH], ["--help"]])
def test_a_command_that_only_prints_ends_quietly(unread, arguments):
    assert unread(*arguments) == (141, "")


@pytest.mark.parametrize("errors_too", [False, True])
def test_a_run_writes_all_its_files(unread, msls, starter, example, tmp_path, errors_too):
    outputs = ("-o", "t.csv", "--spectra", "s.msp", "--report", "r.html")
    assert unread("run", example, *outputs, errors_too=errors_too)[0] == 141
    msls("run", example, "-o", tmp_path / "read.csv", "--library", starter)
    assert (tmp_path / "t.csv").read_bytes() == (tmp_path / "read.csv").read_bytes()
    assert "Num Peaks" in (tmp_path / "s.msp").read_text("utf-8")
    assert "</html>" in (tmp_path / "r.html").read_text("utf-8")


def test_a_search_reports_every_unknown(unread, tmp_path):
    assert unread("search", REFERENCES, "--report", "r.html") == (141, "")
    assert "CHOLESTEROL" in (tmp_path / "r.html").read_text("utf-8")


def test_a_screening_writes_its_list_and_its_table(unread, example, tmp_path):
    assert unread("screen", example, "--write-targets", "list.csv", errors_too=True)[0] == 141
    assert unread("screen", example, "--targets", "list.csv", "-o", "t.csv")[0] == 141
    listed, graded = ((tmp_path / name).read_text("utf-8") for name in ("list.csv", "t.csv"))
    assert listed.count("\n") == graded.count("\n") > 1


def test_the_library_is_written(unread, msls, starter):
    typed = "1\nNEW\nU\nC2H6O\n31 1000 45 500 /\n\n\n7\n"
    assert unread(typed=typed) == (141, "")
    assert unread("delete", "--name=anthracene", typed="Y\n", errors_too=True)[0] == 141
    names = {each["name"] for each in msls("show", "--library", starter, "--format=json").json}
    assert names & {"NEW", "ANTHRACENE"} == {"NEW"}


def test_a_watch_ends_and_leaves_the_file_to_the_next(unread, msls, starter, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    shutil.copy(BATCH, inbox)
    watch = ("watch", inbox, "--settle=0.01", "--ledger", tmp_path / "ledger")
    assert unread(*watch)[0] == 141
    assert "DIMETHYL ADIPATE" in msls(*watch, "--once", "--library", starter).out


@pytest.mark.skipif(os.name != "posix", reason="uses signals")
def test_a_closed_pipe_and_ctrl_c_end_quietly(starter):
    with started([*MSLS, "search", *[REFERENCES] * 20, "--library", starter], **PIPES) as search:
        search.stdout.readline()
        search.stdout.close()
        assert search.stderr.read() == ""
    with started([*MSLS, "--library", starter], **PIPES) as console:
        assert ":\n" in console.stdout
        console.send_signal(2)
        assert (console.stderr.read(), console.wait()) == ("", 130)
