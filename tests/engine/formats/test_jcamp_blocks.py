"""JCAMP-DX's peak assignments and LINK blocks."""

import re

import pytest

import msls as api
from tests.engine.formats.test_laboratory_files import converted
from tests.engine.formats.test_reading import only, problem
from tests.samples import REFERENCES, entries

ETHANOL = [(31, 999), (45, 450), (46, 180)]
HEAD = "##TITLE=a\n##DATA TYPE=MASS SPECTRUM\n"
TABLE = "##PEAK TABLE=(XY..XY)\n31,999 45,450 46,180\n"
ONE_ASSIGNED = "##PEAK ASSIGNMENTS=(XYA)\n(46,180,<M>)\n"


def test_assignments_are_a_spectrum(msls):
    ran = converted(msls, "jcamp-assignments.jdx")
    assert ([list(map(tuple, each["peaks"])) for each in ran.json], ran.err) == ([ETHANOL], "")


@pytest.mark.parametrize(
    "body",
    [
        "##PEAK ASSIGNMENTS=(XYWA)\n(31.0, 999, 0.5, <CH2(OH), 1>) (45, 450, , <two\nlines>)\n( 46,\n180,1,<>)\n",
        "##NPOINTS=4\n##PEAK ASSIGNMENTS=(XYA)\n(31,999,<1>)\n(31,999,<2>)\n(45,450,<3>)\n(46,180,<4>)\n",
        TABLE + ONE_ASSIGNED,
        ONE_ASSIGNED + TABLE,
    ],
)
def test_assignments_give_each_peak_once(body):
    text = f"{HEAD}{body}##END=\n"
    assert (only(text).spectrum.peaks, problem(text)) == (ETHANOL, "")


def test_a_linked_block_of_assignments_is_no_second_spectrum():
    text = (
        f"##TITLE=all\n##DATA TYPE=LINK\n{HEAD}{TABLE}##END=\n{HEAD}{ONE_ASSIGNED}##END=\n##END=\n"
    )
    assert only(text).spectrum.peaks == ETHANOL
    assert "only assigns peaks" in problem(text)


@pytest.mark.parametrize(
    ("body", "said"),
    [("(XA)\n(31,<a>)", "no intensities"), ("(XYA)\n(31,9,<a>)\n(45,,<b>)", "line 5"), ("(XYA)\n(31,9,<a>\n(45,4,<b>)", "line 4")],
)  # fmt: skip
def test_faulty_assignments_are_refused(body, said):
    assert said in problem(f"{HEAD}##PEAK ASSIGNMENTS={body}\n##END=\n")


def test_the_jcamp_package_reads_all_that_we_write(tmp_path):
    jcamp = pytest.importorskip("jcamp", reason="jcamp is in the 'test' extra")
    written = entries(REFERENCES)
    api.write_spectra(written, tmp_path / "all.jdx")
    api.write_spectra(written[0], tmp_path / "one.jdx")
    link = jcamp.readfile(tmp_path / "all.jdx")
    blocks = [*link["children"], jcamp.readfile(tmp_path / "one.jdx")]
    assert link["blocks"] == 17
    assert [(each["title"], list(zip(each["x"], each["y"], strict=True))) for each in blocks] == [
        (each.name, each.spectrum.peaks) for each in [*written, written[0]]
    ]


def test_our_blocks_are_read_with_or_without_their_link(tmp_path, file_of):
    written = entries(REFERENCES)
    api.write_spectra(written, tmp_path / "all.jdx")
    link, *blocks = (
        (tmp_path / "all.jdx").read_text().removesuffix("##END=\n").split("##TITLE=")[1:]
    )
    assert "##DATA TYPE=LINK\n##BLOCKS=17\n" in link
    bare = re.sub(r"##BLOCK_ID=\d+\n", "", "".join(f"##TITLE={each}" for each in blocks))
    assert entries(tmp_path / "all.jdx") == entries(file_of(bare)) == written
