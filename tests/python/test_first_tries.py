"""What a newcomer writes first either works or explains itself."""

import zipfile

import pytest

import msls as api
from tests.runs import run_of, write_andi

SPECTRUM = api.Spectrum([77, 78], [283, 999])


@pytest.fixture
def run(tmp_path):
    return write_andi(tmp_path / "run.cdf", run_of(("ANTHRACENE", 0.5), ("DFTPP", 1)))


@pytest.mark.parametrize("one", [SPECTRUM, [SPECTRUM], api.Entry(spectrum=SPECTRUM)])
def test_writing_one_spectrum(tmp_path, one):
    api.write_spectra(one, tmp_path / "one.msp")
    assert [e.spectrum.peaks for e in api.read_spectra(tmp_path / "one.msp")] == [SPECTRUM.peaks]


def test_targets_as_dicts(library, run):
    (found,) = api.screen(library, run, [{"name": "anthracene", "rt_min": 0.5}])
    assert found.target.minutes == 0.5
    with pytest.raises(api.InputError, match="row 1"):
        api.screen(library, run, [{"name": "anthracene", "rt_min": "soon"}])
    with pytest.raises(api.InputError, match="dicts such as"):
        api.screen(library, run, ["anthracene"])


def test_targets_as_a_data_frame(library, run):
    rows = [{"name": "anthracene", "rt_min": 0.5, "loq": 1.234}, {"name": "DFTPP", "rt_min": 1}]
    frame = pytest.importorskip("pandas").DataFrame(rows)
    assert [each.target.loq for each in api.screen(library, run, frame)] == [1.234, None]


def test_a_ladder_as_a_dict(library, run):
    rows = api.to_rows(api.analyse_run(library, run, ladder={11: 0.25, 12: 0.75}))
    assert rows[0]["ri"] == pytest.approx(1150, abs=3)
    with pytest.raises(api.InputError, match="by carbon number"):
        api.analyse_run(library, run, ladder=[4.5, 5.3])


def test_a_ladder_from_an_archive_says_which_run_it_read(tmp_path, run):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.write(run, "a.cdf")
        archive.write(run, "b.cdf")
    with pytest.raises(api.InputError, match=r"only its first run.*b\.cdf"):
        api.read_ladder(tmp_path / "two.zip")


@pytest.mark.parametrize("words", [("run", "--spectra"), ("screen", "--write-targets")])
def test_an_ending_is_refused_before_the_run_is_read(msls, starter, words):
    ran = msls(*words, "out.pdf", "absent.cdf", "--library", starter)
    assert "not .pdf" in ran.err
    assert "absent.cdf" not in ran.err


def test_made_targets_as_json(msls, starter, run, tmp_path):
    ran = msls(
        "screen", run, "--write-targets", tmp_path / "t.csv", "--format=json", "--library", starter
    )
    assert [each["rt_min"] for each in ran.json] == pytest.approx([0.5, 1], abs=0.01)


def test_adding_one_entry_or_a_file_name(library):
    entry = api.Entry(spectrum=SPECTRUM, names="made up", formula="C6H6", cas="108-88-3")
    assert library.add_all(entry).added == 1
    assert "made up" in [each.name for each in library.find(cas=108883)]
    with pytest.raises(api.InputError, match="low to high"):
        library.find(mw=(200, 100))
    with pytest.raises(api.InputError, match="import_files"):
        library.add_all("file.msp")


def test_an_unknown_keyword_names_the_nearest(library):
    for nearest, call in {
        "methods": lambda: api.search_spectrum(library, SPECTRUM, method="best"),
        "names": lambda: api.Entry(spectrum=SPECTRUM, name="benzene"),
        "formula": lambda: library.find(formulas="C6H6"),
        "time_unit": lambda: api.screen(library, "run.cdf", [], timeunit="s"),
        "encoding": lambda: api.read_spectra("a.msp", encodng="utf-8"),
    }.items():
        with pytest.raises(api.MslsError, match=f"did you mean '{nearest}'"):
            call()
