"""`import msls`, as a scripting chemist first tries it."""

import inspect
import json
import re
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import version

import pytest

import engine
import msls
from engine.hints import Hint
from tests.runs import run_of, write_andi
from tests.samples import ADIPATE, BATCH, ETHANOL, REFERENCES, ROOT, named

MANUAL = (ROOT / "docs/python.md").read_text("utf-8")


@pytest.fixture
def run_file(tmp_path):
    return write_andi(tmp_path / "run.cdf", run_of(("DIMETHYL ADIPATE", 0.6), ("ANTHRACENE", 1.4)))


def test_the_names_of_engine_are_the_same_objects():
    assert all(getattr(msls, name) is getattr(engine, name) for name in engine.__all__)
    assert msls.__version__ == version("msls")


@pytest.mark.parametrize("name", msls.__all__)
def test_each_public_name_is_in_the_manual_and_documents_its_parameters(name):
    public = getattr(msls, name)
    assert f"`{name}" in MANUAL
    if inspect.isfunction(public):
        for parameter in inspect.signature(public).parameters:
            assert re.search(rf"\b{parameter}:", public.__doc__), parameter


def test_a_notebook_cell_runs_twice(tmp_path):
    opened = []
    for expected in (17, 0):
        opened.append(library := msls.Library(tmp_path / "mine", create=True))
        assert library.add_all(msls.read_spectra(REFERENCES)).added == expected
        assert len(library) == 17
    for library in opened:
        library.close()


def test_ones_own_library_opens_without_a_path(starter, monkeypatch):
    with msls.Library() as own:
        assert len(own) == 17 and own.path != starter
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    with msls.Library() as named_one:
        assert named_one.path == starter


def test_the_natural_ways_to_reach_a_record(library):
    record = library[ADIPATE]
    assert record.name == "DIMETHYL ADIPATE"
    assert all(each in library for each in (ADIPATE, record.key, record, named(record.name)))
    assert "15DC7FBFB0FF" not in library and replace(record, comment="other") not in library
    assert [each.name for each in library.find(mw=174)] == ["DIMETHYL ADIPATE"]
    library.delete(ETHANOL)
    assert ETHANOL not in library


def test_a_verdict_is_a_member_that_passes_for_its_words(library):
    result = msls.search_spectrum(library, library[ADIPATE])
    verdict = result.best.verdict
    assert verdict is msls.Verdict.IDENTIFIED and verdict in {"identified"}
    assert (
        f"{verdict} {[verdict]} {json.dumps(verdict)}"
        == """identified ['identified'] "identified\""""
    )
    assert type(msls.to_rows(result)[0]["verdict"]) is str
    assert all(f"| `{each.name}` | {each} |" in MANUAL for each in msls.Verdict)


def test_a_bare_spectrum_and_one_methods_name(library):
    spectrum = library[ADIPATE].spectrum
    for result in (
        msls.search_spectrum(library, spectrum, methods="best"),
        msls.search_spectrum(library, dict(spectrum.peaks), msls.SearchSettings(methods="best")),
    ):
        assert result.classic is None and str(result.best.hits[0].record.key) == ADIPATE
    with pytest.raises(msls.InputError, match="read_spectra"):
        msls.search_spectrum(library, "unknown.msp")
    with pytest.raises(msls.InputError, match="open Library"):
        msls.search_spectrum(spectrum, library)


def test_an_entry_takes_single_values():
    entry = msls.Entry(
        spectrum=[(78, 9)], names="benzene", cas="71432", retention=654, fields={"Lab": "A"}
    )
    assert (entry.names, entry.cas, entry.ri) == (("benzene",), "71-43-2", 654)
    assert entry.field("lab") == "A"


@pytest.mark.parametrize(
    "items",
    [
        {"names": [3]},
        {"cas": "benzene"},
        {"inchikey": "71-43-2"},
        {"stated_mw": "78"},
        {"stated_mw": float("nan")},
        {"retention": "654"},
        {"fields": "Lab"},
        {"formula": 78},
        {"spectrum": "78 999"},
        {"spectrum": [(78, 999, 1), (77, 5, 1)]},
    ],
)
def test_an_entry_refuses_what_it_cannot_mean(items):
    with pytest.raises(msls.InputError):
        msls.Entry(**{"spectrum": {78: 999}} | items)


def test_a_faulty_entry_stops_the_whole_bulk(library):
    good = msls.Entry(spectrum={78: 999}, names="simulated", formula="C6H6")
    with pytest.raises(msls.InputError, match="entry 2"):
        library.add_all([good, replace(good, formula="C6Xx")])
    assert len(library) == 17


def test_reading_options_settle_a_file_and_are_named_as_python_gives_them(library, file_of):
    file = file_of("31,5,9\n45,7,2\n")
    with pytest.raises(msls.InputError, match=r"columns=\("):
        msls.search_files(library, file)
    (result,) = msls.search_files(library, file, columns=(1, 3), methods="best")
    assert result.unknown.spectrum.peaks == [(31, 9), (45, 2)]
    assert msls.import_files(library, file, columns=(1, 3)).added == 1


def test_every_result_has_rows_and_a_short_repr_that_names_the_compound(library, run_file):
    unknown = named("DIMETHYL ADIPATE")
    targets = msls.targets_from_standards(library, run_file, amounts={"DIMETHYL ADIPATE": 5})
    graded = msls.screen(library, run_file, targets)
    searched = msls.search_files(library, BATCH)[1]
    for result in (
        library[ADIPATE],
        searched,
        searched.best,
        searched.rankings["nies"],
        msls.poisk(library, unknown, mw=(100, 300)),
        msls.analyse_run(library, run_file)[0],
        targets[0],
        graded[0],
    ):
        assert "DIMETHYL ADIPATE" in repr(result) and len(repr(result)) < 160
        assert "DIMETHYL ADIPATE" in msls.to_rows(result)[0].values()
    assert graded[0].amount == pytest.approx(5)
    formulas = msls.find_formulas(named("HEXACHLOROBENZENE"), 282, ["C", "H", "Cl"])
    assert msls.to_rows(formulas)[0]["formula"] == "C6Cl6"
    assert len(msls.to_rows(library)) == 17


def test_to_and_from_matchms(library):
    pytest.importorskip("matchms")
    entry = replace(named("DIMETHYL ADIPATE"), retention=1243)
    theirs = msls.to_matchms(entry)
    assert (theirs.get("compound_name"), theirs.get("retention_index")) == (entry.name, 1243)
    back = msls.from_matchms(theirs)
    assert (back.names, back.formula, back.cas, back.ri) == (
        entry.names,
        "C8H14O4",
        "627-93-0",
        1243,
    )
    assert back.spectrum.peaks == sorted(entry.spectrum.peaks)


def test_the_documented_example_runs_and_the_page_names_the_whole_interface(tmp_path):
    page = (ROOT / "docs/python.md").read_text("utf-8")
    code, printed = re.findall(r"```(?:python|text)\n(.*?)```", page, re.S)[:2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == printed
    assert [name for name in engine.__all__ if f"`{name}" not in page] == []


def test_a_hint_names_only_functions_that_there_are():
    named = {word for hint in Hint for word in re.findall(r"\b[a-z]+_[a-z_]+\b(?!=)", hint.value)}
    assert named and named <= set(msls.__all__)
