"""What a newcomer writes first either works or explains itself."""

import zipfile

import pytest

import msls as api
from tests.runs import run_of, write_andi
from tests.samples import FAULTS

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


def test_a_cluster_and_a_sim_run_become_rows_too(library, run):
    rows = api.to_rows(api.compare_cluster(SPECTRUM, "C6H6"))
    assert [(row["mz"], row["measured"]) for row in rows[:2]] == [(78, 1), (79, 0)]
    with pytest.warns(api.MslsWarning):
        table = api.analyse_run(library, FAULTS / "sim-two-windows.cdf")
    assert [row["mz"] for row in api.to_rows(table)] == [it.mz for it in table.selected_ions] != []


def test_two_lists_that_share_a_target_and_values_that_cannot_be(library, run):
    targets = api.targets_from_standards(library, run)
    with pytest.raises(api.InputError, match="two targets called 'ANTHRACENE'"):
        api.screen(library, run, targets + targets[:1])
    for window in (-6, float("nan"), "six"):
        with pytest.raises(api.InputError, match="window_seconds must be a number"):
            api.screen(library, run, targets, window_seconds=window)
    with pytest.raises(api.InputError, match="amount of anthracene must be above 0"):
        api.targets_from_standards(library, run, amounts={"anthracene": 0})
    with pytest.raises(api.InputError, match="one file"):
        api.targets_from_standards(library, [run, run])


def test_a_list_is_saved_under_the_home_folder(library, run, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    api.save_targets(api.targets_from_standards(library, run), "~/targets.csv")
    assert "ANTHRACENE" in (tmp_path / "targets.csv").read_text("utf-8")


def test_the_column_goes_with_the_indices_as_on_the_command_line(library, run):
    table = api.analyse_run(library, run, ladder={10: 0.2, 20: 1.5}, column="DB-WAX")
    assert {it.column for each in table for it in each.entry.retention} == {"DB-WAX"}


def test_what_a_target_list_leaves_unused_or_guesses_is_said(library, run):
    listed = [{"name": "anthracene", "rt_min": 0.5, "Quant mass": 176, "plain": "FALSCH"}]
    with pytest.warns(api.MslsWarning) as caught:
        api.screen(library, run, listed)
    said = " ".join(str(each.message) for each in caught)
    assert "not used: 'Quant mass'" in said and "'FALSCH' under plain was taken for yes" in said


@pytest.mark.parametrize("keyword", ["blank", "blanks"])
def test_python_takes_blank_and_blanks(write_run, library, keyword):
    file = write_run("a.cdf", ("ANTHRACENE", 1))
    assert api.analyse_run(library, file, **{keyword: file})[0].origin == "blank"
    targets = [{"name": "anthracene", "rt_min": 1}]
    (plain,), (blanked,) = (
        api.screen(library, file, targets, **it) for it in ({}, {keyword: file})
    )
    assert len(blanked.flags) > len(plain.flags)
    with pytest.raises(api.KeywordError):
        api.analyse_run(library, file, blanc=file)
