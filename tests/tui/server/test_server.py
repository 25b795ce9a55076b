import asyncio
import gzip
import os
import socket
import subprocess
import sys

import aiohttp
import pytest

from tests.samples import REFERENCES
from tests.tui.server.serving import TOKEN, served, visiting

psutil = pytest.importorskip("psutil", reason="a guest is confined only on POSIX")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="a guest is confined only on POSIX")
UNKNOWN = b"Name: X\nNum Peaks: 6\n31 999\n45 570\n46 240\n29 230\n27 200\n43 110\n"


@pytest.fixture(scope="module")
def server(_starter, tmp_path_factory):
    folder = tmp_path_factory.mktemp("server") / "files"
    with served(_starter, folder, "--upload-mb=1", "--disk-mb=2") as it:
        yield it


@pytest.fixture
def serve(starter, tmp_path):
    return lambda *options: served(starter, tmp_path / "files", *options)


@pytest.fixture
async def client():
    async with aiohttp.ClientSession() as it:
        yield it


async def answer(request):
    async with request as response:
        return response.status, await response.text()


@pytest.mark.parametrize("path", ["", "ws", "search", "static/page.js", "files/a/b", "nothing"])
async def test_every_address_needs_the_token(server, client, path):
    for method in ("GET", "POST", "PUT"):
        for given in ({}, {"token": ""}, {"token": TOKEN[:-1]}, {"token": "é"}):
            status, _ = await answer(
                client.request(method, f"{server.address}/{path}", params=given)
            )
            assert status == 401
    wrong = {"Authorization": "Bearer wrong"}
    with pytest.raises(aiohttp.WSServerHandshakeError, match="401"):
        await client.ws_connect(f"{server.address}/{path}", headers=wrong)


async def test_another_sites_name_or_page_is_refused(server, client):
    for headers in ({"Host": "evil.example"}, {"Host": "evil.example@localhost"}):
        assert (await answer(client.get(server.url(), headers=headers)))[0] == 403
    for origin in ("http://evil.example", "null", "http://127.0.0.1:1"):
        status, _ = await answer(client.post(server.url("search"), headers={"Origin": origin}))
        assert status == 403
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await client.ws_connect(server.url("ws"), origin=origin)
    own = {"Origin": server.address, "Authorization": f"Bearer {TOKEN}"}
    status, page = await answer(client.get(server.address, headers=own))
    assert status == 200 and "//" not in page
    assert (await answer(client.get(server.url("static/..%2Fsite.py"))))[0] == 404


async def test_a_search_gives_the_commands_json(
    server, client, msls, _starter, file_of, monkeypatch
):
    monkeypatch.chdir(file_of(UNKNOWN, "upload").parent)
    for parameters, flags in (
        ("", ()),
        ("mode=S2&method=best,nies&popularity=false&ignore_mz=43", ("--mode=S2", "--method=best,nies", "--no-popularity", "--ignore-mz=43")),
        ("first=ethanol&set=ks=0.5", ("--first=ethanol", "--set=ks=0.5")),
    ):  # fmt: skip
        expected = msls("search", "upload", "--library", _starter, "--format=json", *flags).json
        async with client.post(server.url(f"search?{parameters}"), data=UNKNOWN) as response:
            assert await response.json() == expected
    async with client.post(server.url("search"), data=gzip.compress(UNKNOWN)) as response:
        assert (await response.json())[0]["best"][0]["name"] == "ETHANOL"


@pytest.mark.parametrize(
    ("parameters", "body", "status", "said"),
    [
        ("", b"", 422, "upload: the file is empty"),
        ("name=a.msp", UNKNOWN + b"\nName: Y\nNum Peaks: 1\n31 x\n", 422, "a.msp, line "),
        ("", bytes(range(256)), 422, "upload"),
        ("mode=S3", UNKNOWN, 400, "'S3' is not one of"),
        ("library=/", UNKNOWN, 400, "there is no parameter 'library'"),
        ("report=a.html", UNKNOWN, 400, "there is no parameter 'report'"),
        ("name=../a", UNKNOWN, 400, "no slash"),
        ("", bytes(1 + (1 << 20)), 413, "past the limit of 1 MB"),
    ],
    ids=range(8),
)
async def test_bad_input_gets_the_usual_message(server, client, parameters, body, status, said):
    got, text = await answer(client.post(server.url(f"search?{parameters}"), data=iter_of(body)))
    assert got == status and said in text


async def iter_of(body):
    """So that its length is not stated beforehand."""
    yield body


async def test_visitors_have_only_their_own_files(server, client):
    async with visiting(server, client) as one, visiting(server, client) as other:
        assert (await answer(client.put(one.file("mine.msp"), data=UNKNOWN)))[0] == 201
        await one.type("7\r2\r", "ENTER FILE NAME")
        await one.type("mi\t", "mine.msp")
        await one.type("\r\r", "ETHANOL")
        await one.type("!export hits.csv\r", "WRITTEN")
        assert "ETHANOL" in (await answer(client.get(one.file("hits.csv"))))[1]
        (theirs,) = server.folder.rglob("mine.msp")
        for name in ("hits.csv", f"..%2F{theirs.parent.name}%2Fmine.msp", ".private"):
            assert (await answer(client.get(other.file(name))))[0] == 404
        assert (await answer(client.put(other.file("..%2Fx"), data=b"x")))[0] == 400
        await other.type("7\r2\r", "ENTER FILE NAME")
        await other.type(f"{theirs.parent}/\t", theirs.parent.name)
        await other.type("\r", "such")  # of "no such file", which may wrap at any word
        assert "mine" not in other.seen and other.told["files"] == []
        statuses = [
            (await answer(client.put(other.file(x), data=bytes(900_000))))[0] for x in "abc"
        ]
        assert statuses == [201, 201, 413]
        await one.socket.send_str("not JSON")
        await one.type("8\r6\r", "ended")
        assert (await answer(client.get(one.file("hits.csv"))))[0] == 404 and not theirs.exists()


async def test_past_a_limit_comes_a_refusal_and_the_others_carry_on(serve, client):
    with serve("--visitors=1", "--requests-per-minute=5", "--job-seconds=2") as server:
        async with visiting(server, client) as one:
            status, text = await answer(client.get(server.url()))
            assert status == 503 and "limit of visitors" in text
            with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
                await client.ws_connect(server.url("ws"))
            long = gzip.compress(REFERENCES.read_bytes() * 2000, 1)
            status, text = await answer(client.post(server.url("search?mode=M2"), data=long))
            assert status == 422 and "past the limit of 2 seconds" in text
            posts = (client.post(server.url("search"), data=UNKNOWN) for _ in range(12))
            statuses = [each for each, _ in await asyncio.gather(*map(answer, posts))]
            assert set(statuses) == {200, 429}
            assert (await answer(client.put(one.file("mine.msp"), data=UNKNOWN)))[0] == 201
            await one.type("!show ethanol\r", "C 2 H 6 O")


async def test_an_idle_visitor_is_told_why_the_session_ends(serve, client):
    with serve("--idle-minutes=0.05") as server:
        async with visiting(server, client) as one:
            await one.until("ended")
            assert "idle past the limit of 0.05 minutes" in one.told["ended"]


async def test_a_stop_leaves_no_process_no_file_and_no_token(serve, client):
    with serve() as server:
        await answer(client.post(server.url("search"), data=UNKNOWN))
        with socket.create_connection(("127.0.0.1", int(server.address.rpartition(":")[2]))) as raw:
            raw.sendall(f"GET /?token={TOKEN} HTTP/9\x01\r\n\r\n".encode())
            assert b"400" in raw.recv(100)
        async with visiting(server, client) as one:
            children = psutil.Process(server.process.pid).children(recursive=True)
            assert len(children) == 2 and not any(TOKEN in str(x.environ()) for x in children)
            printed = await asyncio.to_thread(server.stop)
            await one.until("ended")
    assert one.told["ended"] == "the host has stopped the server"
    assert server.process.returncode == 0 and TOKEN not in printed and "Traceback" not in printed
    assert not any(each.is_running() for each in children) and not [*server.folder.iterdir()]


async def test_behind_a_proxy_its_name_is_taken_and_plain_http_is_warned_of(serve, client):
    with serve("--public-url=https://msls.example.org/") as server:
        headers = {"Host": "msls.example.org", "Origin": "https://msls.example.org"}
        assert (await answer(client.get(server.url(), headers=headers)))[0] == 200
        assert "https://msls.example.org/?token=" in server.stop()


def test_it_makes_a_token_and_warns_of_a_network_without_tls(starter):
    command = [sys.executable, "-m", "tui", "serve", "--library", starter, "--port=0"]
    with subprocess.Popen(
        [*command, "--public-url=http://msls.example.org"],
        env={name: its for name, its in os.environ.items() if name != "MSLS_TOKEN"},
        **dict.fromkeys(("stdout", "stderr"), subprocess.PIPE),
    ) as process:
        assert len(process.stdout.readline().partition(b"?token=")[2]) > 30
        (listening,) = psutil.Process(process.pid).net_connections()
        process.terminate()
        assert listening.laddr.ip == "127.0.0.1" and b"without TLS" in process.stderr.read()
