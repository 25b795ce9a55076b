import pytest


@pytest.fixture
def table(msls, massbank, data):
    def call(file, *options):
        ran = msls("run", data / "runs" / file, "--library", massbank, "--format=json", *options)
        assert ran.status == 0
        return ran.json

    return call


@pytest.fixture(autouse=True)
def workers_only_if_asked(monkeypatch):
    """A worker takes longer to start than a simulated run takes to analyse."""
    monkeypatch.setattr("engine.runs.workers._MOST_WORKERS", 1)
