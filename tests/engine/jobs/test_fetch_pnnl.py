"""Fetching PNNL's metabolites, from a copy or from a server on the loopback."""

import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from msls import InputError, Library, fetch_pnnl
from tests.samples import REFERENCES, flat

FILE = "pnnl-metabolites.msp"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture
def served(data, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(Quiet, directory=data / "spectra")) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_it_arrives_whole_with_its_scale_and_its_derivatives(msls, served, tmp_path):
    path = tmp_path / "new"
    ran = msls("fetch", "pnnl", "--from", served + FILE, "--library", path, "--format=json")
    assert (ran.status, ran.json[0]["added"] + ran.json[0]["already_held"]) == (0, 1284)
    assert "BSD-2-Clause" in ran.err and "it is taken as 'reagent artefact'" in flat(ran.err)
    with Library(path) as library:
        records = list(library)
        assert library.last_action() and library.undo().removed == len(records)
    assert {index.scale for each in records for index in each.retention} == {"fame"}
    assert {each.came_from for each in records} == {"PNNL metabolites 2019-10-15"}

    def groups(name):
        return {each.compound.derivative for each in records if each.name == name}

    assert groups("alpha ketoglutaric acid") == {"1 MEOX 2 TMS"}  # by its comment
    assert groups("benzoic acid") | groups("docosahexaenoic acid, FA 22:6") <= {"TMS", "1 TMS"}
    assert groups("1,4-cyclohexanedione") <= {"MEOX", "2 MEOX"}
    assert groups("naphthalene") == groups("Methyl Caprylate") == {None}
    assert groups("nicotinamide") == {None, "TMS"}  # it reacts only in part


def test_the_console_takes_a_copy_with_windows_line_ends(talk, data, file_of):
    copy = file_of((data / "spectra" / FILE).read_bytes().replace(b"\n", b"\r\n"))
    assert "1283 RECORDS ADDED" in talk("8", "12", copy)


def test_any_other_content_is_refused(msls, data, file_of, library, tmp_path):
    whole = (data / "spectra" / FILE).read_bytes()
    with pytest.raises(InputError, match="digest differs"):
        fetch_pnnl(library, file_of(whole.replace(b"73 1000", b"73 100", 1)))
    assert len(library) == 17
    for source, said in ((REFERENCES, "digest differs"), (tmp_path / "gone", "no such file")):
        ran = msls("fetch", "pnnl", "--from", source, "--library", tmp_path / "new")
        assert (ran.status, said in flat(ran.err), source.name in ran.err) == (1, True, True)
    assert not (tmp_path / "new").exists()


def test_a_failed_download_tells_the_way_round(library, served):
    with pytest.raises(InputError, match=r"answered 404.*fetch PNNL's library from the copy"):
        fetch_pnnl(library, served + "gone.msp")
