"""How a run's table is laid out on the page."""

import re
from dataclasses import replace

import msls as api
from engine.library.store import Library
from tests.runs import SILOXANE, STRANGE, run_of, write_andi
from tests.samples import flat
from tui.reports.runs import run_printout


def test_a_near_reference_stands_under_name_and_no_ion_is_cut_short(massbank, data, monkeypatch):
    monkeypatch.chdir(data / "runs")  # a long path in the title would wrap and shift the lines
    with Library(massbank, read_only=True) as library:
        table = api.analyse_run(library, "chem153-gasoline-1.cdf")
    for width in (80, 110, 132):
        lines = run_printout(table, width, every_row=True)
        heading, *rows = "\n".join(lines).split("\n\n")[1].splitlines()
        near = [row for row in rows if "NEAR " in row]
        assert near and all(row.index("NEAR ") < heading.index("AREA%") for row in near)
        assert not [row for row in rows if re.search(r"M/Z[ \d]*…", row)]
        assert max(map(len, lines)) < width


def test_a_time_past_100_minutes_stands_apart_from_the_rows_number(msls, starter, tmp_path):
    run = run_of(("ANTHRACENE", 1))
    file = write_andi(tmp_path / "long.cdf", replace(run, times=run.times + 122))
    assert "   1 123.00  Anthracene" in msls("run", file, "--library", starter).out


def test_the_footer_says_what_a_minor_row_is(msls, write_run):
    peaks = [("ANTHRACENE", 0.3 + at / 4, 1e6) for at in range(11)]
    out = flat(msls("run", write_run("a.cdf", *peaks, (SILOXANE, 3.5, 2e4), minutes=4)).out)
    assert "1 OF THEM IS BLEED" in out and "0.2% IF UNKNOWN" in out


def test_a_name_that_its_source_broke_off_ends_in_an_ellipsis(msls, write_run, library):
    library.add(api.Entry(spectrum=STRANGE, names="5-METHYL-2-(1-M", formula="C8H17NS"))
    assert "5-Methyl-2-(1-M…" in msls("run", write_run("a.cdf", (STRANGE, 1))).out
