import json
from hashlib import sha256

import pytest

from benchmarks import fits
from engine.search.best.model import coefficients
from engine.search.classes.network import THRESHOLDS, WEIGHTS

SOURCE = "LIMIT = 0\ndef twice(x):\n    return 2 * x\n"


def test_only_code_counts_in_a_digest():
    worded = '"""A."""\nLIMIT = 0\n"""B."""\n\ndef twice(\n x,\n):\n "C."\n return (2*x)  # D\n'
    assert fits.code_digest(worded) == fits.code_digest(SOURCE)
    for old, new in (("2", "3"), ("*", "+"), ("0", "None"), ("0", "False"), ("0", "''")):
        assert fits.code_digest(SOURCE.replace(old, new)) != fits.code_digest(SOURCE)


@pytest.mark.parametrize("script", fits.FITS)
def test_each_fit_names_its_command_and_sources_that_exist(script):
    record = json.loads(fits.FITS[script].file.read_bytes())["made_by"][script]
    assert record["command"] == f"python -m benchmarks.{script} --write"
    assert all((fits.ROOT / path).exists() for path in record["sources"])


def test_the_thresholds_belong_to_the_weights():
    record = json.loads(THRESHOLDS.read_bytes())["made_by"]["fit_classes"]
    assert record["wrote"] == {WEIGHTS.name: sha256(WEIGHTS.read_bytes()).hexdigest()}


def test_the_record_is_not_taken_for_a_model():
    assert "made_by" not in coefficients()


def test_a_fit_is_stale_once_its_code_its_data_or_an_earlier_fit_changes(tmp_path, monkeypatch):
    (tmp_path / "benchmarks").mkdir()
    for name in ("benchmarks/first.py", "benchmarks/second.py", "spectra"):
        (tmp_path / name).write_text(SOURCE)
    fit = fits.Fit(tmp_path / "fit.json", sources=(), data=("spectra",))
    monkeypatch.setattr(fits, "ROOT", tmp_path)
    monkeypatch.setattr(fits, "FITS", {"first": fit, "second": fit})
    monkeypatch.setenv("MSLS_TEST_DATA", str(tmp_path))
    for script in fits.FITS:
        fits.store(script, {"weights": [1]})
    assert [*map(fits.why_stale, fits.FITS)] == [None, None]

    (tmp_path / "benchmarks/first.py").write_text("LIMIT = 1")
    assert [*map(fits.why_stale, fits.FITS)] == ["benchmarks/first.py changed", None]
    fits.store("first", {"weights": [2]})
    assert [*map(fits.why_stale, fits.FITS)] == [None, "it has no record"]
    (tmp_path / "spectra").write_text("others")
    assert fits.why_stale("first") == "spectra changed"
