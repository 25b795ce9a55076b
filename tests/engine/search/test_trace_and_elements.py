"""What the operator may state of a search, and what it explains and sums up."""

import math
import random
from collections import Counter
from itertools import pairwise

import pytest
from rich.cells import cell_len

import msls as api
from engine.formats.msp import write as write_msp
from tests.samples import ADIPATE, ANTHRACENE, BATCH, LABORATORIES, entries, named, simulated
from tui.reports.search import summary_line

ALL = "nies,pbm,biemann,best,poisk"


@pytest.fixture
def unknown(file_of):
    return file_of("".join(write_msp([named("ANTHRACENE LAB 3")])))


def with_rivals():
    """A pure spectrum seldom has a second hit in so small a library, but a blend has."""
    some = random.Random(1).sample(list(entries(LABORATORIES)), 4)
    peaks = [Counter(each.spectrum.rounded()) for each in some]
    return [*some, named("DIMETHYL ADIPATE"), *(simulated(a + b) for a, b in pairwise(peaks))]


@pytest.mark.parametrize(
    "settings", [{}, {"popularity": False}, {"mode": "M2"}, {"mode": "M1", "first": ADIPATE}]
)
def test_a_trace_agrees_with_the_list_and_its_points_make_up_the_odds(library, settings):
    checked = 0
    for entry in with_rivals():
        hits = api.search_spectrum(library, entry, methods="best", **settings).best.hits
        for rank, hit in enumerate(hits[:3] if len(hits) > 1 else (), 1):
            found = api.search_spectrum(library, entry, methods="best", trace=hit.key, **settings)
            trace, rival = found.best_trace, hits[rank == 1]
            assert (trace.rank, trace.match, trace.reverse) == (rank, hit.match, hit.reverse)
            assert (trace.shortlisted, trace.listed, trace.rival) == (True, True, rival.record)
            assert trace.probability == pytest.approx(hit.probability, rel=0.01)
            odds = math.log(hit.probability / rival.probability)
            assert sum(point.log_odds for point in trace.points) == pytest.approx(odds, abs=0.01)
            checked += 1
    assert checked


def test_a_trace_names_the_peaks_that_were_taken_out_and_put_in(library):
    peaks = named("DIMETHYL ADIPATE").spectrum.rounded()
    spoilt = {mz: height for mz, height in peaks.items() if mz != 114} | {207: 400}
    trace = api.search_spectrum(library, simulated(spoilt), trace=ADIPATE).best_trace
    assert trace.missing == {114: pytest.approx(peaks[114], abs=1)}
    assert trace.foreign == {207: 400}


@pytest.mark.filterwarnings("error")
def test_a_record_or_an_unknown_may_lie_wholly_outside_the_scanned_range(library):
    """Ethanol ends at m/z 47."""

    def search(name, **settings):
        return api.search_spectrum(library, named(name), scanned=(50, 600), **settings)

    trace = search("DIMETHYL ADIPATE", trace="ETHANOL").best_trace
    assert (trace.shortlisted, trace.match) == (False, 0)
    beside = search("DIMETHYL ADIPATE", mode="M1", first="ETHANOL")
    assert beside.best.hits[0].record.name == "DIMETHYL ADIPATE"
    nothing_left = search("ETHANOL", trace=ADIPATE)
    assert (nothing_left.best.hits, nothing_left.best_trace.shortlist) == ((), 0)


def test_a_trace_opens_with_its_conclusion_except_in_classic(msls, starter, unknown):
    def traced(*options):
        out = msls("search", unknown, "--library", starter, "--trace", ANTHRACENE, *options).out
        return out.partition("** TRACE **")[2].splitlines()[2:]

    assert traced()[0].startswith("BEST MATCH: RANK 1.")
    assert traced("--method", "best")[0] == traced()[0]
    assert traced("--method", "nies")[0].startswith("NIES: ")
    classic = traced("--classic")
    assert classic[0].startswith("MOL-WT") and traced()[-len(classic) :] == classic
    assert "only compounds with Cl were searched" in traced("--has", "cl")[0]
    assert "outside the stated 200 to" in traced("--mw", "200-300")[0]
    assert "it is the first component" in traced("--first", ANTHRACENE)[0]


@pytest.mark.parametrize("method", ["best", "all"])
def test_the_json_has_the_trace_of_best(msls, starter, unknown, method):
    options = ("--trace", ADIPATE, "--method", method, "--format", "json")
    (found,) = msls("search", unknown, "--library", starter, *options).json
    best = found["trace"]["best"]
    assert (found["trace"]["key"], best["listed"]) == (ADIPATE, False)
    assert best["rival"]["key"] == found["best"][0]["key"]
    assert best["foreign"][0] == [178, 1000]


@pytest.mark.parametrize("mode", ["S1", "S2", "M1", "M2"])
def test_every_method_keeps_to_the_stated_elements(library, mode):
    def listed(**stated):
        first = ADIPATE if mode == "M1" else None
        for found in api.search_spectra(
            library, list(entries(LABORATORIES))[::9], mode=mode, first=first, methods=ALL, **stated
        ):
            searches = [each.search for each in found.second if each.search]
            for each in (found, *searches):
                yield from (hit.record for r in each.rankings.values() for hit in r.hits)
            for pair in found.mixture.pairs if found.mixture else ():
                yield from pair.components[mode == "M1" :]

    def fit(records):
        counts = [record.composition.elements for record in records]
        return {each["O"] >= 1 and not each["P"] and each["Cl"] < 6 for each in counts}

    assert fit(listed()) == {True, False}
    assert fit(listed(has="O", without=["p", "Cl6"])) == {True}


def test_elements_act_before_the_shortlist_is_cut(library):
    peaks = named("ANTHRACENE").spectrum.rounded()
    decoys = [
        api.Entry(spectrum=simulated(peaks).spectrum, names=(f"SIMULATED {n}",), formula=f"C14H{n}")
        for n in range(1, 46)
    ]
    wanted = simulated(peaks | {212: 500}).spectrum
    library.add_all([*decoys, api.Entry(spectrum=wanted, names=("SIMULATED",), formula="C14H9Cl")])
    free = api.search_spectrum(library, peaks, methods="best", trace="SIMULATED")
    assert not free.best_trace.shortlisted
    assert api.search_spectrum(library, peaks, has="Cl").best.hits[0].record.name == "SIMULATED"


def test_elements_that_leave_nothing_or_make_no_sense_are_explained(msls, starter, unknown):
    def searched(*options):
        return msls("search", unknown, "--library", starter, *options)

    assert "with I and without S" in " ".join(searched("--has", "I", "--without", "S").out.split())
    assert "both required and forbidden" in searched("--has", "Cl2", "--without", "Cl").err
    assert searched("--has", "Xx").status == 1


def test_several_unknowns_are_summed_up(msls, starter, unknown, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    only = msls("search", BATCH, "--library", starter, "--summary").out
    _, _, second = only.splitlines()
    assert second.split()[:4] == ["2", "TEST", "247", "IDENTIFIED"]
    assert second.endswith("DIMETHYL ADIPATE")
    assert msls("search", BATCH, "--library", starter).out.endswith(f"** SUMMARY **\n\n{only}")
    for others in ([BATCH, "--classic"], [unknown], [BATCH, "--format", "csv"]):
        assert "SUMMARY" not in msls("search", *others, "--library", starter).out
    assert msls("search", BATCH, "--summary", "--classic", "--library", starter).status == 2


def test_a_summary_line_fits_any_width(library):
    entry = api.Entry(
        spectrum=named("ANTHRACENE LAB 3").spectrum, names=("試料\x1b[2J\n" * 20 + "17",)
    )
    found = api.search_spectrum(library, entry)
    for width in range(140):
        line = summary_line(1234, found, width)
        assert cell_len(line) <= width and line.isprintable()
    assert "17  " in summary_line(1, found, 80)


def test_the_console_takes_elements_and_traces_best(talk):
    out = talk(7, 6, 6, "o", "O", "cl", 3, "TEST 247", 1, 5, ANTHRACENE, "<", 6)
    assert "O is both required and forbidden" in out
    assert "NOT SEARCHED, since only compounds with O and without Cl" in out
    classic = talk(f"!key {ADIPATE}", 7, 3, "TEST 247", 1, 5, ANTHRACENE, options=["--classic"])
    assert "** TRACE **" in classic and "BEST MATCH" not in classic


def test_nothing_is_named_from_nothing(msls, write_run, file_of):
    unknown = file_of("Name: HEAVY\nNum Peaks: 1\n9999 100\n", "u.msp")
    assert msls("search", unknown, "--summary").out.split()[-2:] == ["NO", "HIT"]
    assert msls("delete", "--mw", "1-2000", "--yes").status == 0
    assert "the library is empty" in msls("search", unknown).err
