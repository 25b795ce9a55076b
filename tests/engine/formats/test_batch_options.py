"""Each sample's MW range, first key, beta and key to trace, on their way to the search."""

import pytest

from msls import write_spectra
from tests.samples import ADIPATE, ANTHRACENE, BATCH, ETHANOL, LABORATORIES, flat, named

PEAKS = "MIX      266 300 264 190 268 190 1781000 176 180  89 170 /\n"
OPTIONS = f" 100 2047 {ANTHRACENE} 0.55\n {ETHANOL}\n"


def test_convert_keeps_the_options_or_says_that_they_are_lost(msls, file_of, tmp_path):
    file = file_of(f"{PEAKS}{OPTIONS}END\n", "in.dat")
    assert msls("convert", file, "--format=batch").out.endswith(f"{OPTIONS}END\n")
    msls("convert", file, "-o", out := tmp_path / "out.dat", "--beta=0,7", f"--trace={ADIPATE}")
    assert out.read_text().endswith(f" 100 2047 {ANTHRACENE} 0.7\n {ADIPATE}\nEND\n")
    assert "options of 1 sample are left out" in flat(msls("convert", file).err)
    assert not msls("convert", BATCH).err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--mw=100-200",), "goes with --format batch"),
        (("--format=batch", "--beta=rho-min"), "beta is a number"),
        (("--format=batch", "--first=ANTHRACENE"), "hex digits"),
    ],
)
def test_options_that_cannot_be_written(msls, options, cause):
    ran = msls("convert", BATCH, *options)
    assert ran.status == 2 and cause in flat(ran.err)


def test_a_beta_with_no_key_selects_m2(msls, starter, tmp_path):
    write_spectra(named("ANTHRACENE LAB 7"), mixture := tmp_path / "mixture.msp")
    msls("convert", mixture, "--beta=0.5", "-o", file := tmp_path / "mixture.dat")
    mixed, alone, _ = msls("search", file, BATCH, "--library", starter, "--format=json").json
    assert (mixed["mode"], alone["mode"]) == ("M2", "S1")
    assert {each["beta"] for each in mixed["second"]} == {0.5}
    assert "does nothing in mode S1" in msls("search", BATCH, "--library", starter, "--beta=1").err


def test_the_conversion_section_sets_each_samples_options(msls, talk, starter, tmp_path):
    out = tmp_path / "mw=1.dat"
    lines = ("MW=100-300", "9 BETA=1", "3 BETA=x", "3 first=ethyl dichloroacetate beta=0,5")
    said = talk("10", "3", "2", LABORATORIES, "2-4", *lines, f"4 MW=0 TRACE={ADIPATE}", out)
    assert "from 2 to 4" in said and "beta is a number" in said and "3 SAMPLES WRITTEN" in said
    options = [flat(each) for each in out.read_text().split("/")[1:]]
    assert options[0].startswith("100 300 0 0 0 ")
    assert options[1].startswith("100 300 139E7FDFD000 0.5 0 ")
    assert options[2] == f"0 0 0 0 {ADIPATE} END"
    results = msls("search", out, "--library", starter, "--format=json").json
    assert [each["mode"] for each in results] == ["S1", "M1", "S1"]
    assert results[2]["trace"]["key"] == ADIPATE
