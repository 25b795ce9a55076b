import pytest


@pytest.fixture
def table(msls, massbank, data):
    def call(file, *options):
        ran = msls("run", data / "runs" / file, "--library", massbank, "--format=json", *options)
        assert ran.status == 0
        return ran.json

    return call
