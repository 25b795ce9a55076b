import gc
import io
import json
import os
import pickle
import shutil
import time
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

from engine.formats.reading import read_files
from engine.library.bulk import take_in
from engine.library.store import Library
from engine.runs.deconvolution.components import find_components
from engine.runs.readers.reading import read_run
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
    monkeypatch.delenv("COLUMNS", raising=False)  # which a worker process may have been given


@pytest.fixture(autouse=True)
def workers_only_if_asked(monkeypatch):
    """A worker takes longer to start than a simulated run takes to analyse."""
    monkeypatch.setattr("engine.runs.workers._MOST_WORKERS", 1)


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("MSLS_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs other people's spectra: set MSLS_TEST_DATA to their folder")
    return Path(folder).absolute()


def _fill(file, path):
    with Library(path, create=True) as library, mock.patch("engine.provenance.now", lambda: ADDED):
        return library.store(take_in(read_files([file])))


@pytest.fixture(scope="session")
def _starter(tmp_path_factory):
    _fill(REFERENCES, path := tmp_path_factory.mktemp("starter"))
    return path


@pytest.fixture
def starter(_starter, tmp_path):
    """The path of a starter library that the test may change."""
    return shutil.copytree(_starter, tmp_path / "library")


@pytest.fixture
def library(starter):
    with Library(starter) as opened:
        yield opened


@pytest.fixture(scope="session")
def _shared_folder(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def once(_shared_folder):
    """What takes long is worked out by the first worker that needs it. The others wait for it."""

    def call(name, work):
        done, claim = _shared_folder / f"{name}.pickle", _shared_folder / f"{name}.claim"
        while not done.exists():
            try:
                claim.touch(exist_ok=False)
            except FileExistsError:
                time.sleep(0.1)
                continue
            try:
                if not done.exists():
                    claim.write_bytes(pickle.dumps(work()))
                    claim.replace(done)
            finally:
                claim.unlink(missing_ok=True)
        return pickle.loads(done.read_bytes())

    return call


@pytest.fixture(scope="session")
def massbank_import(data, once, _shared_folder):
    file = data / "massbank/library.msp.gz"
    return once("massbank", lambda: _fill(file, _shared_folder / "massbank"))


@pytest.fixture(scope="session")
def massbank(massbank_import, _shared_folder):
    """The path of the MassBank library. Tests must not change it."""
    return _shared_folder / "massbank"


@pytest.fixture(scope="session")
def components_of(data, once):
    """Those of a real run, by its name."""
    return lambda name: once(name, lambda: find_components(read_run(data / "runs" / name)))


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


def pytest_collection_finish():
    """Or the collector would go over all that is imported again and again."""
    gc.set_threshold(50_000)
