"""A real server on loopback, and a visitor who speaks to it as the page does."""

import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import aiohttp

TOKEN = "a-token-only-for-these-tests"
_QUIET = "--disable-quic --disable-background-networking --disable-component-update --disable-sync"
_ESCAPES = re.compile(r"\x1b\[[0-9;?<>$]*[a-zA-Z]")


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    folder: Path
    """Where it keeps its files."""

    def url(self, path=""):
        return f"{self.address}/{path}{'&' if '?' in path else '?'}token={TOKEN}"

    def stop(self):
        """All that it has printed."""
        self.process.terminate()
        return "".join(self.process.communicate(timeout=30))


@contextmanager
def served(library, folder, *options):
    folder.mkdir()
    process = subprocess.Popen(
        [sys.executable, "-m", "tui", "serve", "--port=0", "--library", library, *options],
        env=os.environ | {"MSLS_TOKEN": TOKEN, "TMPDIR": str(folder)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    port = next(found for line in process.stderr if (found := re.search(r"port (\d+)", line)))[1]
    server = Server(process, f"http://127.0.0.1:{port}", folder)
    try:
        yield server
    finally:
        if process.returncode is None:
            server.stop()


class Visitor:
    def __init__(self, server, socket):
        self.server, self.socket, self.seen, self.told = server, socket, "", {}

    async def until(self, wanted, seconds=60):
        """A text on the screen, or the kind of a message."""
        try:
            async with asyncio.timeout(seconds):
                while wanted not in self.seen and wanted not in self.told:
                    message = await self.socket.receive()
                    if message.type == aiohttp.WSMsgType.TEXT:
                        self.told.update([json.loads(message.data)])
                    else:
                        assert message.type == aiohttp.WSMsgType.BINARY, self.seen[-2000:]
                        self.seen += _ESCAPES.sub("", message.data.decode(errors="replace"))
        except TimeoutError:
            raise AssertionError(self.seen[-1500:]) from None

    async def type(self, keys, wanted):
        self.seen = ""
        await self.socket.send_json(["stdin", keys])
        await self.until(wanted)

    def file(self, name):
        return self.server.url(f"files/{self.told['visitor']}/{name}")


@asynccontextmanager
async def visiting(server, client):
    async with client.ws_connect(server.url("ws?width=100&height=40")) as socket:
        visitor = Visitor(server, socket)
        await visitor.until("SELECT FUNCTION NUMBER")
        yield visitor


def chromium(downloads):
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for each in (
        "--headless",
        "--disable-gpu",
        "--window-size=1200,800",
        *_QUIET.split(),
        *as_root,
    ):
        options.add_argument(each)
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))
