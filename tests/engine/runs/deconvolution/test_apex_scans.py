"""The apex method shows its scans, and takes the operator's."""

import pytest

import msls as api
from tests.runs import AIR, run_of, write_andi
from tests.samples import flat


@pytest.fixture
def run(tmp_path):
    simulated = run_of(("ANTHRACENE", 0.3), ("DFTPP", 0.7), minutes=1)
    return simulated, write_andi(tmp_path / "run.cdf", simulated)


def test_the_spectrum_is_the_apex_less_the_background_scans(msls, starter, run):
    simulated, file = run

    def rows(*options):
        found = msls("run", file, "--library", starter, "--format=json", *options).json
        for row in found:
            apex, before, after = (
                simulated.intensity[row[name] - 1]
                for name in ("apex_scan", "scan_before", "scan_after")
            )
            left = dict(zip(simulated.mz.tolist(), apex - (before + after) / 2, strict=True))
            expected = {mz: height for mz, height in left.items() if height > 0}
            assert dict(row["peaks"]) == pytest.approx(expected, abs=0.06)
        return [(row["apex_scan"], row["scan_before"], row["scan_after"]) for row in found]

    (apex, before, after), other = rows("--extract=apex")
    assert apex - 1 == pytest.approx(simulated.scan_at(0.3), abs=1)
    assert rows(f"--scans={apex + 1}") == [(apex + 1, before, after), other]
    assert rows(f"--scans={apex}:2,{after + 3}") == [(apex, 2, after + 3), other]


def test_ranges_are_averaged_and_the_background_is_multiplied(msls, starter, tmp_path):
    simulated = run_of(("ANTHRACENE", 0.5), (AIR, 0.5), minutes=1, width_seconds=4)
    file, saved = write_andi(tmp_path / "run.cdf", simulated), tmp_path / "saved.msls"
    options = ("run", file, "--library", starter, "--scans=75-77:70-72,80-84*0.9")
    (row,) = msls(*options, "--format=json", "--save", saved).json
    sample, before, after = (
        simulated.intensity[first - 1 : last].mean(axis=0)
        for first, last in ((75, 77), (70, 72), (80, 84))
    )
    left = dict(zip(simulated.mz.tolist(), sample - 0.9 * (before + after) / 2, strict=True))
    expected = {mz: height for mz, height in left.items() if height > 0}
    assert dict(row["peaks"]) == pytest.approx(expected, abs=0.1)
    assert (row["scan_ranges"], row["background_coefficient"]) == (["75-77", "70-72", "80-84"], 0.9)
    assert "75-77 70-72 80-84 0.90 =" in flat(msls(*options).out)
    assert msls("open", saved, "--library", starter, "--format=json").json == [row]


def test_the_library_divides_no_apex_spectrum_and_says_when_it_divides_another(
    msls, starter, tmp_path
):
    both = run_of(("ANTHRACENE", 0.5), ("HEXACHLOROBENZENE", 0.5), minutes=1)
    options = ("run", write_andi(tmp_path / "run.cdf", both), "--library", starter)
    (whole,) = msls(*options, "--extract=apex", "--format=json").json
    assert {178, 284} <= dict(whole["peaks"]).keys() and not whole["shaped_by_library"]
    parts = msls(*options, "--format=json").json
    assert [each["shaped_by_library"] for each in parts] == [True, True]
    printout = flat(msls(*options).out)
    assert printout.count("*1.000") >= 2 and "SO ITS SCORES ARE TOO GOOD" in printout


@pytest.mark.parametrize(
    ("scans", "cause"),
    [
        ("9999", "no scan 9999"),
        ("2", "in no peak"),
        ("5:6,7", "between"),
        ("a", "120:110,131"),
        ("45-47:40-45,50", "between"),
        ("47-45", "backwards"),
        ("45:40,50-9999", "no scan 9999"),
        ("45*-1", "from 0 to 10"),
        ("45*", "from 0 to 10"),
    ],
)
def test_scans_that_cannot_be_taken(msls, starter, run, scans, cause):
    ran = msls("run", run[1], "--library", starter, f"--scans={scans}")
    assert ran.status and cause in " ".join(ran.err.split())


def test_scans_are_chosen_in_the_console_and_in_python(talk, library, run):
    simulated, file = run
    apex = simulated.scan_at(0.3) + 2
    (first, _) = api.analyse_run(library, file, extraction="apex", scans=[(apex, 2, apex + 20)])
    assert first.component.scans[:3] == (apex, 2, apex + 20)
    said = talk("10", "1", file, "15", "9999", "15", f"{apex} 2 {apex + 20}")
    assert "no scan 9999" in said and f"1{apex:6}{2:7}{apex + 20:6} =" in said
