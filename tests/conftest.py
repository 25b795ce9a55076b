import io
import json
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

from engine.formats.reading import read_files
from engine.library.bulk import take_in
from engine.library.store import Library
from tests.runs import run_of, write_andi
from tests.samples import REFERENCES
from tui.commands.root import run

ADDED = datetime(2026, 3, 2, 9, 30).astimezone()
"""When the shared libraries were filled. It is printed alike in every time zone."""

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test may touch the real user's library."""
    monkeypatch.setattr("platformdirs.user_data_path", lambda *a, **k: tmp_path / "home" / "msls")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("MSLS_LIBRARY", raising=False)
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("MSLS_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs other people's spectra: set MSLS_TEST_DATA to their folder")
    return Path(folder).absolute()


def _library_of(file, path):
    with Library(path, create=True) as library, mock.patch("engine.provenance.now", lambda: ADDED):
        library.store(take_in(read_files([file])))
    return path


@pytest.fixture(scope="session")
def _starter(tmp_path_factory):
    return _library_of(REFERENCES, tmp_path_factory.mktemp("starter"))


@pytest.fixture
def starter(_starter, tmp_path):
    """The path of a starter library that the test may change."""
    return shutil.copytree(_starter, tmp_path / "library")


@pytest.fixture
def library(starter):
    with Library(starter) as opened:
        yield opened


@pytest.fixture(scope="session")
def massbank(data, tmp_path_factory):
    """The path of the MassBank library. Tests must not change it."""
    base = tmp_path_factory.getbasetemp()
    shared = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "massbank"
    if not shared.exists():  # the first worker to finish one lets the others use it
        own = _library_of(data / "massbank/library.msp.gz", tmp_path_factory.mktemp("own"))
        with suppress(OSError):
            own.rename(shared)
    return shared


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def msls(capsys, monkeypatch):
    """Runs the command line in this process. `typed` is its standard input."""

    def call(*arguments, typed=""):
        raw = typed if isinstance(typed, bytes) else typed.encode()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(raw), encoding="utf-8"))
        status = run([str(each) for each in arguments])
        return Ran(status, *capsys.readouterr())

    return call


@pytest.fixture
def talk(msls, starter):
    """Pipes lines into the console on the starter library, and returns the transcript."""

    def call(*lines, options=()):
        ran = msls("--library", starter, *options, typed="".join(f"{line}\n" for line in lines))
        assert (ran.status, ran.err) == (0, "")
        return ran.out

    return call


@pytest.fixture
def file_of(tmp_path):
    def write(content, name="sample.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def write_run(tmp_path, monkeypatch, starter):
    """Writes simulated runs into the working folder, where commands use the starter library."""
    monkeypatch.setenv("MSLS_LIBRARY", str(starter))
    monkeypatch.chdir(tmp_path)
    return lambda name, *peaks, **options: write_andi(tmp_path / name, run_of(*peaks, **options))


@pytest.fixture
def two_runs(tmp_path):
    return [
        write_andi(tmp_path / f"{name.split()[0].lower()}.cdf", run_of((name, 0.6)))
        for name in ("ANTHRACENE", "DIMETHYL ADIPATE")
    ]


def pytest_xdist_auto_num_workers():
    """One more than the cores, since the console's tests spend much of their time waiting."""
    return min(8, (os.cpu_count() or 1) + 1)
