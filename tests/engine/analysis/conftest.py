import pytest

from tests.engine.analysis.day import lay_out


@pytest.fixture
def day(tmp_path, monkeypatch):
    """The working folder, which holds a day's simulated files."""
    folder = lay_out(tmp_path / "day")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def rows(msls, starter):
    """The JSON of a command that must succeed."""

    def call(*arguments):
        ran = msls(*arguments, "--library", starter, "--format", "json")
        assert ran.status == 0, ran.err
        return ran.json

    return call
