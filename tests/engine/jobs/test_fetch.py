"""Fetching: what is sifted out, certificates and proxies. Every server is on the loopback."""

import os
import shutil
import socket
import ssl
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from engine.errors import InputError
from engine.jobs.fetching import fetch_release
from tests.samples import FAULTS

RELEASE = FAULTS / "release"
EI, FAB = ((RELEASE / name).read_text() for name in ("ei.txt", "fab.txt"))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(407 if "://" in self.path else 200)
        self.end_headers()
        self.wfile.write((FAB + EI).encode())

    def do_CONNECT(self):
        self.send_error(407)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(context=None):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "unused.invalid")  # so that the system's proxy is not asked for


def test_faults_of_records_that_are_left_out_are_not_reported(msls, tmp_path):
    ran = msls("fetch", "--from", RELEASE, "--library", tmp_path / "new", "--format=json")
    assert (ran.status, "fab" in ran.err) == (0, False)
    assert (ran.json[0]["added"], ran.json[0]["not_ei"]) == (1, 1)


def test_a_source_without_ei_records_is_no_fault():
    intake = fetch_release(str(RELEASE / "fab.txt")).intake
    assert (intake.problems, intake.not_ei) == ([], 1)


def test_a_faulty_ei_record_is_still_reported(file_of):
    intake = fetch_release(str(file_of(FAB + EI + FAB.replace("FAB-EBEB", "GC-EI-TOF")))).intake
    assert (len(intake.ready), intake.not_ei) == (1, 1)
    assert [each.refused for each in intake.problems] == [True]


@pytest.mark.parametrize(
    ("proxy", "said"),
    [
        ("socks5://me:sesame@{}", "SOCKS proxy"),
        ("gopher://me:sesame@{}", "proxy setting"),
        ("http://me:sesame/open@{}", "proxy setting"),
        ("http://me:sesame@{}", "the proxy 127.0.0.1.*407"),
    ],
)
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_cannot_be_used(monkeypatch, scheme, proxy, said):
    monkeypatch.setitem(sys.modules, "socksio", None)
    with serving() as address:
        monkeypatch.setenv("all_proxy", proxy.format(address))
        with pytest.raises(InputError, match=said) as caught:
            fetch_release(f"{scheme}://{address}/release")
    assert "sesame" not in str(caught.value)


def test_a_proxy_that_is_not_there(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = "{}:{}".format(*deaf.getsockname())
        monkeypatch.setenv("https_proxy", f"me:sesame@{address}")
        with pytest.raises(InputError, match=f"through the proxy {address}"):
            fetch_release(f"https://{address}/release")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_certificate_is_trusted_only_once_it_is_named(monkeypatch, tmp_path):
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -days 2 -subj /CN=test"
    extensions = "-addext subjectAltName=IP:127.0.0.1 -addext extendedKeyUsage=serverAuth"
    (tmp_path / "settings").touch()  # since not every openssl finds its own
    command = ["openssl", *request.split(), *extensions.split(), "-config", "settings"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=60)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    with serving(context) as address:
        with pytest.raises(InputError, match="certificate is not trusted"):
            fetch_release(f"https://{address}/")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "lost"))
        with pytest.raises(InputError, match="SSL_CERT_FILE names"):
            fetch_release(f"https://{address}/")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))
        assert len(fetch_release(f"https://{address}/").intake.ready) == 1
