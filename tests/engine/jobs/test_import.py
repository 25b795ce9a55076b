import gzip
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from engine.jobs import import_files
from tests.samples import ETHANOL, LABORATORIES, REFERENCES


@pytest.fixture
def held(msls):
    def call(library):
        records = msls("show", "--library", library, "--format=json").json
        return [each | {"came_from": None, "added_at": None} for each in records]

    return call


def test_massbank_imports_whole(massbank_import):
    assert (massbank_import.refused, massbank_import.added) == (0, 12_054)
    # Of "about 1,200" derivatives, 372 state a formula.
    assert 600 < massbank_import.unexplained < 1200


def test_a_dry_run_stores_nothing_and_a_second_import_adds_nothing(msls, tmp_path, held):
    new = tmp_path / "new"
    assert (
        "17 RECORDS WOULD BE ADDED" in msls("import", REFERENCES, "--library", new, "--dry-run").out
    )
    assert not new.exists()
    assert (
        "17 RECORDS ADDED"
        in msls("import", "-", "--library", new, typed=REFERENCES.read_bytes()).out
    )
    assert "17 SKIPPED" in msls("import", REFERENCES, "--library", new, "--dry-run").out
    assert "17 SKIPPED" in msls("import", REFERENCES, "--library", new).out
    assert len(held(new)) == 17


def test_bad_records_are_refused_and_good_ones_load(msls, starter, file_of, held):
    file = file_of(
        "Name: BAD\nFormula: C2Xx\n31 5\n\nName: GOOD\nFormula: CH4O\n31 5\n\nName: HEAVY\nFormula: C200\n31 5\n"
    )
    ran = msls("import", file, "--library", starter)
    assert f"{file}, line 1 (BAD): formula 'C2Xx': unknown element 'Xx'" in ran.err
    assert "line 9 (HEAVY): molecular weight 2400" in ran.err
    assert (ran.status, len(held(starter))) == (1, 18)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89PNG\r\n\0\0\0",
        b"Name: X\nNum Peaks: 0\n",
        pytest.param(gzip.compress(LABORATORIES.read_bytes())[:-30], id="cut gzip"),
    ],
)
def test_bad_files_leave_the_library_unchanged(msls, starter, file_of, content):
    before = (starter / "data.mdb").read_bytes()
    ran = msls("import", file_of(content), "--library", starter)
    assert (ran.status, "sample.txt" in ran.err, (starter / "data.mdb").read_bytes()) == (
        1,
        True,
        before,
    )


@pytest.mark.parametrize(
    "field",
    [
        "Spectrum_type: MS2",
        "Instrument_type: LC-ESI-QTOF",
        "IONIZATION: CI",
        "Precursor_type: [M+H]+",
        'Comments: "ms level=MS2"',
    ],
)
def test_spectra_that_are_not_ei_are_left_out_unless_the_user_insists(
    msls, starter, file_of, field
):
    file = file_of(f"Name: A\n{field}\n31 5\n")
    assert "1 LEFT OUT AS NOT EI" in msls("import", file, "--library", starter).out
    assert "1 RECORDS ADDED" in msls("import", file, "--library", starter, "--keep-non-ei").out


@pytest.mark.parametrize("file", ["all.msp", "all.jdx", "all.mgf.gz", "all.json", "all.csv"])
def test_export_and_import_keep_records_and_keys(msls, talk, starter, tmp_path, held, file):
    talk("3", "051EFFE7F000", "y", "2", ETHANOL, "5", "460 920", "7")  # allene keeps serial 1
    assert msls("export", "--library", starter, "-o", tmp_path / file).status == 0
    assert msls("import", tmp_path / file, "--library", tmp_path / "copy").status == 0
    assert held(tmp_path / "copy") == held(starter)


def test_convert_needs_no_library_and_keeps_peaks_as_they_are(msls, tmp_path):
    (record,) = msls(
        "convert", "-", "--format", "json", typed="Name: A\nRI: 900\n45.03 0\n31.02 2.5\n"
    ).json
    assert (
        record.items()
        >= {"name": "A", "formula": None, "cas": None, "inchikey": None, "ri": 900}.items()
    )
    assert (record["peaks"], (tmp_path / "home").exists()) == ([[45.03, 0], [31.02, 2.5]], False)


@pytest.fixture
def server(data, monkeypatch):
    """On loopback. Serves the sample release whole, cut short, damaged, or not at all."""
    whole = (data / "massbank/release-sample.tar.gz").read_bytes()
    bodies = {
        "/whole": whole,
        "/cut": whole[:300_000],
        "/damaged": whole[:-8] + bytes(8),
        "/page": b"<html>Log in</html>",
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = bodies.get(self.path, b"")
            self.send_response(200 if body else 302 if self.path == "/moved" else 404)
            self.send_header("Location", "/whole")
            self.send_header("Content-Length", str(len(whole if self.path == "/cut" else body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def test_fetch_keeps_the_ei_records_with_their_credits_once(
    msls, talk, server, starter, data, held
):
    ran = msls("fetch", "--from", f"{server}/moved", "--library", starter)
    assert (ran.status, "228 RECORDS ADDED" in ran.out, "CC BY-NC-SA" in ran.err) == (0, True, True)
    fields = [dict(each["fields"]) for each in held(starter) if each["source_id"]]
    assert len(fields) == 228 and all(
        each["Authors"] and each["License"].startswith("CC") for each in fields
    )
    assert "228 SKIPPED" in talk("8", "4", data / "massbank/release-sample.tar.gz")


@pytest.mark.parametrize(
    ("path", "message"),
    [("/cut", "--from FILE"), ("/gone", "404"), ("/damaged", "damaged"), ("/page", "no spectrum")],
)
def test_a_failed_download_changes_nothing(msls, server, tmp_path, path, message):
    ran = msls("fetch", "--from", server + path, "--library", tmp_path / "new")
    assert (ran.status, message in ran.err, (tmp_path / "new").exists()) == (1, True, False)


def test_a_dry_run_finds_a_library_under_a_tilde(starter, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(starter.parent))
    assert import_files(Path("~", starter.name), [REFERENCES], dry_run=True).already_held == 17


def test_peaks_above_the_weight_are_explained_to_the_user(msls, file_of, tmp_path):
    file = file_of("Name: SIMULATED\nFormula: C2H6O\nNum Peaks: 2\n73 999\n103 800\n")
    out = msls("import", file, "--library", tmp_path / "new").out
    assert "1   OF THEM WITH STRONG PEAKS ABOVE" in out and "usual in a derivative" in out
