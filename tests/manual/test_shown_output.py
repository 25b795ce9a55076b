"""The manual's `console` boxes are run, and must show what msls prints.

A line that starts with `$` is a command, and a line after a lone `:` is typed. A box without a command
carries on the one before. `...` stands for any text.
"""

import doctest
import re
import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

from tests.samples import REFERENCES
from tui.dialogue.tours import tours

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


@pytest.fixture
def follow(msls, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def follow_page(name):
        boxes = "".join(re.findall(r"^```console\n(.*?)^```", page(name), re.M | re.S))
        steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", boxes, re.M)
        assert steps
        for command, shown in steps:
            program, *arguments = shlex.split(command)
            if program == "cd":
                monkeypatch.chdir(*arguments)
                continue
            assert program == "msls"
            answers = [line for above, line in pairwise(shown.splitlines()) if above == ":"]
            ran = msls(*arguments, typed="".join(f"{line}\n" for line in answers))
            assert ran.status == 0, ran.err
            printed = ran.out.replace("\\", "/")
            agrees = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
            assert agrees, f"{name} is out of date: `{command}` prints\n{printed}"

    return follow_page


def test_the_real_run_that_the_manual_shows(msls, massbank, data, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    library = shutil.copytree(massbank, tmp_path / "library")
    assert msls("import", REFERENCES, "--library", library).status == 0
    (shown,) = re.findall(r"^```text\n(.*?)^```", page("runs.md"), re.M | re.S)
    assert shown in msls("run", data / "runs/chem153-gasoline-1.cdf", "--library", library).out


@pytest.mark.parametrize(
    "name",
    sorted({p.name for p in DOCS.glob("*.md") if "```console" in page(p.name)}),
)
def test_a_page_shows_what_is_printed(follow, name):
    follow(name)


def test_the_examples_replace_no_file(msls, file_of):
    own = file_of("mine", "unknown.msp")
    ran = msls("demo", "--write-examples", own.parent)
    assert (ran.status, own.read_text()) == (1, "mine")
    assert "unknown.msp is there already" in ran.err
    assert not list(own.parent.glob("*.cdf"))


def test_the_presenter_is_told_of_every_walk_through():
    listed = re.findall(r"^\| `(\w\w+)` \|", page("teaching.md"), re.M)
    assert listed == [tour.name for tour in tours()]
