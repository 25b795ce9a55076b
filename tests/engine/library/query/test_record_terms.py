"""The filter's terms about a record. The spectra made here are simulated."""

import shutil

import pytest

from engine.errors import InputError
from tests.engine.library.storage.test_stored_format import RELEASED
from tests.samples import simulated


@pytest.fixture
def shelf(library):
    """Without a formula, a weight of 28 calls for five peaks, so each is worth a fifth."""
    for count, fields in (
        (1, {"Instrument": "Leco Pegasus IV", "Instrument_type": "GC-EI-TOF"}),
        (2, {"INSTRUMENT": "Agilent 5977"}),
        (3, {"Authors": "Agilent"}),
    ):
        peaks = dict.fromkeys(range(28, 28 - count, -1), 100)
        entry = simulated(peaks, None, f"S{count}", stated_mw=28, fields=fields)
        library.add(entry, came_from=f"shelf {count}.msp")
    return library


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("instrument:agilent", "S2"),
        ("instrument:tof", "S1"),
        ('instrument:"pegasus  iv" s1', "S1"),
        ("instrument:tof s2", ""),
        ("from:shelf", "S1 S2 S3"),
        ('FROM:"shelf 2"', "S2"),
        ("from:shelf quality:<0.4", "S1"),
        ("from:shelf quality:<=0.4", "S1 S2"),
        ("from:shelf quality: > .4", "S3"),
        ("from:shelf quality:>=0,4", "S2 S3"),
        ("quality:0.3 - 0.6 from:shelf", "S2 S3"),
        ("from:shelf quality:0.6", "S3"),
    ],
)
def test_what_is_selected(shelf, text, names):
    assert [each.name for each in shelf.find(text)] == names.split()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("quality:good", "write it like <0.5"),
        ("quality:<50", "runs from 0 to 1"),
        ("quality:0.9-0.1", "backwards"),
        ('from:""', "needs a value"),
        ("instrument:", "needs a value"),
        ("import:first", "write import:last"),
    ],
)
def test_a_faulty_term_is_refused(library, text, said):
    with pytest.raises(InputError, match=said):
        library.find(text)


def test_plain_lines_list_and_delete_by_them(shelf, talk):
    assert "2 RECORDS" in talk("8", "1", "from:shelf quality:<0.5")
    assert "1 RECORD DELETED" in talk("8", "9", "instrument:tof", "y")
    assert [each.name for each in shelf.find("from:shelf")] == ["S2", "S3"]


def test_format_1_read_as_it_is_has_no_qualities_to_select_by(msls, tmp_path):
    old = shutil.copytree(RELEASED / "format-1", tmp_path / "old")
    out = msls("--library", old, "--read-only", typed="8\n1\nquality:>0.5\nfrom:recorded\n").out
    assert "has no qualities" in out and "ANTHRACENE" in out
